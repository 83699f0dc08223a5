import { CommandRefusal, quote } from "../../base/refusal.ts";

export const NAME_PATTERN = /^\$?[A-Za-z][A-Za-z0-9_-]{0,31}$/;

/** A line's or a profile's name as it is stored and shown: upper case, without a leading `$`. */
export function canonicalName(name: string): string {
  if (!NAME_PATTERN.test(name)) {
    throw new CommandRefusal(
      "bad-name",
      `${quote(name)} is no name: use a letter and up to 31 letters, digits, - or _`,
    );
  }
  return (name[0] === "$" ? name.slice(1) : name).toUpperCase();
}

/** Unlike a line's, a node's name keeps its case, since it is often a host's. */
export const NODE_NAME_PATTERN = /^[A-Za-z0-9][\w.-]{0,63}$/;
export const NODE_NAME_RULE = "use up to 64 letters, digits, and . _ -";
