/** Holds answers against the OpenAPI document: the status, the media type, and the body with no key left over. */
import assert from "node:assert/strict";
import { z } from "zod";
import type { Answer } from "../support/gateway-process.ts";

export function operationsOf(document) {
  return Object.entries(document.paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, operation]) => ({ ...operation, method: method.toUpperCase(), path }))
  );
}

/** The document leaves objects open so that a later release can add keys. Today's must all be in it. */
function closed(schema) {
  return JSON.parse(JSON.stringify(schema).replaceAll("#/components/schemas/", "#/$defs/"), (_, value) => {
    return value?.type === "object" && value.properties ? { additionalProperties: false, ...value } : value;
  });
}

export function contractOf(document) {
  const $defs = closed(document.components.schemas);
  const checkers = new Map();
  const operations = operationsOf(document).map((operation) => ({
    ...operation,
    pattern: new RegExp(`^${operation.path.replace(/\{\w+\}/g, "[^/?]+")}(\\?|$)`),
  }));

  function checkValue(schema, value, what: string) {
    if (!checkers.has(schema)) checkers.set(schema, z.fromJSONSchema({ ...closed(schema), $defs }));
    const { error } = checkers.get(schema).safeParse(value);
    assert.ok(!error, error && `${what} breaks the document: ${z.prettifyError(error)}`);
  }

  /** Gives the id of the operation, if the document has it. */
  function checkAnswer(method: string, path: string, { status, headers, text, body }: Answer) {
    const operation = operations.find((operation) => operation.method === method && operation.pattern.test(path));
    if (!operation) return;
    const what = `${method} ${path}: ${status} ${text.slice(0, 300)}`;
    const response = operation.responses[status];
    assert.ok(response, `${what} has an undocumented status`);
    for (const name of Object.keys(response.headers ?? {})) assert.ok(headers.has(name), `${what} lacks ${name}`);
    if (response.content) {
      const media = response.content[headers.get("content-type")?.split(";")[0]];
      assert.ok(media, `${what} has an undocumented media type`);
      if (body !== undefined) checkValue(media.schema, body, what);
    } else {
      assert.equal(text, "", what);
    }
    return operation.operationId;
  }

  return { document, operations, checkValue, checkAnswer };
}
