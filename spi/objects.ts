/** The objects that a caller can see, and which of them a command's names select. */
import type { Catalogue } from "../gateway/catalogue.ts";
import { maySee, type Principal } from "../gateway/tokens.ts";
import type { GatewayLine } from "../gateway/gateway-line.ts";
import { SpiFault, type Token, tokenIf } from "./buffer.ts";
import { displayName, isWanType, matches, type NamePattern, typeWord } from "./names.ts";
import type { ObjectType } from "./numbers.ts";
import type { Subject } from "./records.ts";

const ALL_TYPES: readonly ObjectType[] = ["PROC", "LINE", "DEV", "PROFILE"];

/** Objects are taken in the order of their keys, which is that of their names. */
export function keyOf({ name, type }: Subject): string {
  return `${name} ${ALL_TYPES.indexOf(type)}`;
}

export class Objects {
  constructor(private readonly catalogue: Catalogue, private readonly principal: Principal) {}

  /** A PROCESS and its LINE exist only while their DEVICE is started. */
  #has(type: ObjectType, line: GatewayLine | undefined): boolean {
    return line !== undefined && maySee(this.principal, line.name) && (type === "DEV" || line.ldev !== undefined);
  }

  #namesOf(type: ObjectType): string[] {
    const { catalogue, principal: { lines } } = this;
    if (type !== "PROFILE") return catalogue.lines.filter((line) => this.#has(type, line)).map(({ name }) => name);
    const used = lines?.map((name) => catalogue.find(name)?.definition.profile);
    return catalogue.profiles.filter(({ name, template }) => !used || name === template || used.includes(name))
      .map(({ name }) => name);
  }

  /** In order. A plain name is included although it may name nothing. NULL stands for every type. */
  select(type: ObjectType, patterns: readonly NamePattern[]): Subject[] {
    const subjects = (type === "NULL" ? ALL_TYPES : [type]).flatMap((each) => {
      const foreign = isWanType(each) ? "envoy" : "wan";
      const own = patterns.filter(({ owner }) => type !== "NULL" || owner !== foreign);
      const plain = own.filter(({ isWild }) => !isWild && type !== "NULL").map(({ text }) => text);
      const searched = own.filter(({ isWild }) => isWild || type === "NULL");
      const found = searched.length === 0
        ? []
        : this.#namesOf(each).filter((name) => searched.some(({ text }) => matches(text, name)));
      return [...new Set([...plain, ...found])].map((name) => ({ type: each, name }));
    });
    return subjects.sort((a, b) => keyOf(a) < keyOf(b) ? -1 : 1);
  }

  checkExists({ type, name }: Subject): void {
    if (type === "NULL") return;
    const line = this.catalogue.find(name);
    if (type === "PROFILE" ? this.#namesOf(type).includes(name) : this.#has(type, line)) return;
    const hint = type !== "PROFILE" && this.#has("DEV", line) ? `: START DEVICE ${displayName("DEV", name)} first` : "";
    const kind = typeWord(type).toLowerCase();
    throw new SpiFault("OBJ-NOT-FOUND", `there is no ${kind} ${displayName(type, name)}${hint}`);
  }

  /** The OBJSTATE token of an object that has a state. */
  stateOf({ type, name }: Subject): Token[] {
    const line = type === "PROFILE" || type === "NULL" ? undefined : this.catalogue.find(name);
    if (!line) return [];
    if (type === "DEV") return tokenIf("ZCOM-TKN-OBJSTATE", line.ldev ? "STARTED" : "STOPPED");
    return tokenIf("ZCOM-TKN-OBJSTATE", line.state === "SUSPENDED" ? "SUSP" : line.state);
  }
}
