import type { z } from "zod";
import { CommandRefusal, quote } from "./refusal.ts";
import { suggestKey } from "./suggest.ts";

/** The keys of the object that `path` leads to. */
function keysAt(schema: z.core.$ZodType | undefined, path: readonly string[]): string[] {
  const definition = (schema as z.core.$ZodTypes | undefined)?._zod.def;
  switch (definition?.type) {
    case "object":
      return path.length === 0 ? Object.keys(definition.shape) : keysAt(definition.shape[path[0]], path.slice(1));
    case "array":
      return keysAt(definition.element, path.slice(1));
    case "pipe":
      return [definition.in, definition.out].flatMap((end) => keysAt(end, path));
    default:
      return definition && "innerType" in definition ? keysAt(definition.innerType, path) : [];
  }
}

/** Checks a user's input. The refusal names the first key at fault and the cause. */
export function validate<Schema extends z.ZodType>(schema: Schema, input: unknown): z.output<Schema> {
  const result = schema.safeParse(input);
  if (result.success) return result.data;
  const { issues } = result.error;
  // A misspelt key is the likelier cause of a missing one.
  const issue = issues.find(({ code }) => code === "unrecognized_keys") ?? issues[0];
  const path = issue.path.map(String);
  if (issue.code === "unrecognized_keys") {
    const [key, ...others] = issue.keys;
    const also = others.length > 0 ? `, and so is ${others.slice(0, 5).map(quote).join(", ")}` : "";
    const meant = suggestKey(key, keysAt(schema, path));
    const advice = meant === undefined ? "" : `; did you mean ${meant}${also && ` for ${key}`}?`;
    throw new CommandRefusal(
      "unknown-key",
      `this key is unknown${also}${advice}`,
      [...path, key.slice(0, 80)].join("."),
    );
  }
  const given = path.reduce((value, key) => (value as Record<string, unknown> | undefined)?.[key], input);
  if (given === undefined && path.length > 0) throw new CommandRefusal("missing-key", "is required", path.join("."));
  if (path.length === 0 && issue.code === "invalid_type" && issue.expected === "object") {
    throw new CommandRefusal(
      "bad-value",
      `it must be a JSON object, with keys such as ${keysAt(schema, []).slice(0, 2).join(" and ")}`,
    );
  }
  const reason = issue.message.replace(/^Invalid (input|option): /, "").replace(
    /^[A-Z](?=[a-z])/,
    (c) => c.toLowerCase(),
  );
  throw new CommandRefusal("bad-value", reason, path.join(".") || undefined);
}
