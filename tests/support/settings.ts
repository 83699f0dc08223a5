import type { Definition, LineSettings } from "../../lines/config/attribute.ts";
import { BUILT_IN_PROFILES } from "../../lines/config/profiles.ts";
import { parseDefinition } from "../../lines/config/schema.ts";
import { resolveSettings } from "../../lines/config/settings.ts";

/** The settings of a line with this definition; `port` may be left out. */
export function settingsFor(definition: Definition): LineSettings {
  const parsed = parseDefinition({ port: "virtual://test", ...definition });
  return resolveSettings(parsed, BUILT_IN_PROFILES.find(({ name }) => name === parsed.profile));
}
