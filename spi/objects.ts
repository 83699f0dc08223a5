/** The objects that a caller can see, and which of them a command's names select. */
import type { Catalogue } from "../gateway/catalogue.ts";
import type { Member } from "../gateway/cluster/member.ts";
import { nodesOf, type NodeStatus } from "../gateway/cluster/status.ts";
import { maySee, type Principal } from "../gateway/tokens.ts";
import { SpiFault, type Token, tokenIf } from "./buffer.ts";
import { displayName, isOfLine, isWanType, matches, type NamePattern, typeWord } from "./names.ts";
import type { ObjectType } from "./numbers.ts";
import type { Subject } from "./records.ts";

const ALL_TYPES: readonly ObjectType[] = ["PROC", "LINE", "DEV", "PROFILE"];

/** Objects are taken in the order of their keys, which is that of their names. */
export function keyOf({ name, type }: Subject): string {
  return `${name} ${ALL_TYPES.indexOf(type)}`;
}

export class Objects {
  constructor(
    private readonly catalogue: Catalogue,
    private readonly principal: Principal,
    private readonly cluster?: Member,
  ) {}

  /** From this gateway's own line, or from what the store says of another node's. */
  #deviceOf(name: string): { profile?: string | null; isStarted: boolean } | undefined {
    if (!maySee(this.principal, name)) return;
    const line = this.catalogue.find(name);
    if (line) return { profile: line.definition.profile, isStarted: line.ldev !== undefined };
    const { definition, startAs } = this.cluster?.directory.entry(name) ?? {};
    return definition && { profile: definition.profile, isStarted: startAs !== "device-stopped" };
  }

  /** A PROCESS and its LINE exist only while their DEVICE is started. */
  #has(type: ObjectType, name: string): boolean {
    const device = this.#deviceOf(name);
    return device !== undefined && (type === "DEV" || device.isStarted);
  }

  /** An application sees none. */
  get #nodes(): NodeStatus[] {
    return this.cluster && !this.principal.lines ? nodesOf(this.cluster) : [];
  }

  node(name: string): NodeStatus | undefined {
    return this.#nodes.find((node) => node.name === name);
  }

  #namesOf(type: ObjectType): string[] {
    const { catalogue, cluster, principal: { lines } } = this;
    if (type === "NODE") return this.#nodes.map(({ name }) => name);
    if (type !== "PROFILE") {
      const names = cluster?.directory.lines.map(({ line }) => line) ?? catalogue.lines.map(({ name }) => name);
      return names.filter((name) => this.#has(type, name));
    }
    const used = lines?.map((name) => this.#deviceOf(name)?.profile);
    return catalogue.profiles.filter(({ name, template }) => !used || name === template || used.includes(name))
      .map(({ name }) => name);
  }

  /** In order. A plain name is included although it may name nothing. NULL stands for every type but NODE. */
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
    if (isOfLine(type) ? this.#has(type, name) : this.#namesOf(type).includes(name)) return;
    const hint = isOfLine(type) && this.#has("DEV", name) ? `: START DEVICE ${displayName("DEV", name)} first` : "";
    const kind = typeWord(type).toLowerCase();
    throw new SpiFault("OBJ-NOT-FOUND", `there is no ${kind} ${displayName(type, name)}${hint}`);
  }

  /** The OBJSTATE token of an object that has a state. */
  stateOf({ type, name }: Subject): Token[] {
    const line = isOfLine(type) ? this.catalogue.find(name) : undefined;
    if (!line) return [];
    if (type === "DEV") return tokenIf("ZCOM-TKN-OBJSTATE", line.ldev ? "STARTED" : "STOPPED");
    return tokenIf("ZCOM-TKN-OBJSTATE", line.state === "SUSPENDED" ? "SUSP" : line.state);
  }
}
