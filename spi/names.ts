/** Object names as SPI and SCF write them: `$ENV1` for a line or process, `$ZZWAN.#ENV1` for a device or profile. */
import { quote } from "../base/refusal.ts";
import { NAME_PATTERN, NODE_NAME_PATTERN, NODE_NAME_RULE } from "../lines/config/names.ts";
import { SpiFault } from "./buffer.ts";
import { FULL_WORDS, type ObjectType } from "./numbers.ts";

const WAN_PREFIX = /^(\$?ZZWAN\.#?|#)/i;

export interface NamePattern {
  /** In upper case, without a prefix. */
  readonly text: string;
  readonly isWild: boolean;
  /** Whose objects its prefix says that it names. */
  readonly owner?: "wan" | "envoy";
}

export function isWanType(type: ObjectType): boolean {
  return type === "DEV" || type === "PROFILE";
}

/** A device, its process and its line are three faces of one line. */
export function isOfLine(type: ObjectType): boolean {
  return type === "DEV" || type === "PROC" || type === "LINE";
}

/** An object type as SCF spells it. */
export function typeWord(type: ObjectType): string {
  return type === "NULL" ? "SUBSYS" : FULL_WORDS[type] ?? type;
}

export function displayName(type: ObjectType, name: string): string {
  if (type === "NODE") return name;
  return isWanType(type) ? `$ZZWAN.#${name}` : `$${name}`;
}

export function withoutPrefix(name: string): string {
  return name.replace(WAN_PREFIX, "").replace(/^\$/, "");
}

function parseNodePattern(text: string): NamePattern {
  if (NODE_NAME_PATTERN.test(text.replace(/[*?]/g, "A"))) return { text, isWild: /[*?]/.test(text) };
  const message = `${quote(text)} is no node's name: ${NODE_NAME_RULE}; patterns may have * and ?`;
  throw new SpiFault("OBJNAME-INV", message, { token: "ZCOM-TKN-OBJNAME" });
}

export function parsePattern(given: string, type: ObjectType): NamePattern {
  // Tandem's tools pad names with blanks.
  const name = given.trim();
  if (type === "NODE") return parseNodePattern(name);
  if (type === "NULL" && name.toUpperCase() === "$ZZWAN") return { text: "*", isWild: true, owner: "wan" };
  const owner = WAN_PREFIX.test(name) ? "wan" : name.startsWith("$") ? "envoy" : undefined;
  const text = withoutPrefix(name).replace(/\*+/g, "*");
  const refuse = (advice: string) =>
    new SpiFault("OBJNAME-INV", `${quote(given)} is no name: ${advice}`, { token: "ZCOM-TKN-OBJNAME" });
  // A star may stand for nothing, so it does not count towards the length.
  const shortest = text.replace(/(?<!^)\*/g, "").replace(/^\*[^$]?|\?/g, "A");
  if (!NAME_PATTERN.test(`$${shortest}`) || /[^\w*?-]/.test(text)) {
    throw refuse("use a letter and up to 31 letters, digits, - or _; patterns may have * and ?");
  }
  if (owner === "wan" && (type === "LINE" || type === "PROC")) throw refuse(`the line of that device is $${text}`);
  return { text: text.toUpperCase(), isWild: /[*?]/.test(text), owner };
}

/** Goes back to the last star only, so that no pattern takes long, as it could in a regular expression. */
export function matches(pattern: string, name: string): boolean {
  let [inPattern, inName, star, afterStar] = [0, 0, -1, 0];
  while (inName < name.length) {
    if (pattern[inPattern] === "*") [star, afterStar] = [inPattern++, inName];
    else if (pattern[inPattern] === "?" || pattern[inPattern] === name[inName]) {
      inPattern++;
      inName++;
    } else if (star >= 0) [inPattern, inName] = [star + 1, ++afterStar];
    else return false;
  }
  return /^\**$/.test(pattern.slice(inPattern));
}
