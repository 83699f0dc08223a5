import type { z } from "zod";
import { CommandRefusal, quote } from "./refusal.ts";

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
    throw new CommandRefusal("unknown-key", `this key is unknown${also}`, [...path, key.slice(0, 80)].join("."));
  }
  const given = path.reduce((value, key) => (value as Record<string, unknown> | undefined)?.[key], input);
  if (given === undefined && path.length > 0) throw new CommandRefusal("missing-key", "is required", path.join("."));
  const reason = issue.message.replace(/^Invalid (input|option): /, "").replace(
    /^[A-Z](?=[a-z])/,
    (c) => c.toLowerCase(),
  );
  throw new CommandRefusal("bad-value", reason, path.join(".") || undefined);
}
