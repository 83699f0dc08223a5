telemetry: off
extends: [recommended]
apis:
  linegate:
    root: openapi/openapi.json
rules:
  # No licence has been chosen.
  info-license: off
  info-license-strict: off
  no-invalid-media-type-examples: error
  no-invalid-parameter-examples: error
  no-invalid-schema-examples: error
