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
