/** The lines and profiles that a gateway has, and the checks that a definition must pass to join them. */
import { ERROR, Refusal } from "../base/errors.ts";
import { CommandRefusal, messageOf } from "../base/refusal.ts";
import { checkPortAddress, portIdentity } from "../drivers/registry.ts";
import type { Attributes, Definition } from "../lines/config/attribute.ts";
import { canonicalName } from "../lines/config/names.ts";
import { BUILT_IN_PROFILES, type Profile } from "../lines/config/profiles.ts";
import { resolveSettings } from "../lines/config/settings.ts";
import { portRefusal } from "../lines/connection.ts";
import { GatewayLine, type LineServices } from "./gateway-line.ts";
import { type Layers } from "../lines/line.ts";
import { checkAddresses } from "../mailbox/probe.ts";
import { checkSignOn } from "../mailbox/sign-on.ts";
import { PROTOCOLS } from "../protocols/registry.ts";
import type { PortPolicy } from "./port-policy.ts";

export const MOST_LINES = 10_000;
export const MOST_PROFILES = 1000;

function byName<Named extends { name: string }>(objects: Iterable<Named>): Named[] {
  return [...objects].sort((a, b) => a.name < b.name ? -1 : 1);
}

export function checkSound(profile: Profile): Profile {
  if (profile.isDamaged) throw new CommandRefusal("bad-value", `${profile.name} is damaged in the store`, "profile");
  return profile;
}

export class Catalogue {
  readonly #lines = new Map<string, GatewayLine>();
  readonly #profiles = new Map<string, Profile>(BUILT_IN_PROFILES.map((profile) => [profile.name, profile]));
  /** Why each line that was set aside cannot be used. */
  readonly #unusable = new Map<string, string>();
  #lastLdev = 0;

  constructor(private readonly services: LineServices, private readonly policy: PortPolicy) {}

  /** With these profiles and no lines, to try definitions in. */
  emptyCopy(): Catalogue {
    const copy = new Catalogue(this.services, this.policy);
    copy.replaceProfiles(this.profiles);
    return copy;
  }

  /** In name order. */
  get lines(): GatewayLine[] {
    return byName(this.#lines.values());
  }

  /** In name order. */
  get profiles(): Profile[] {
    return byName(this.#profiles.values());
  }

  find(name: string): GatewayLine | undefined {
    return this.#lines.get(name) ?? this.#lines.get(canonicalName(name));
  }

  line(name: string): GatewayLine {
    const line = this.find(name);
    if (line) return line;
    const reason = this.#unusable.get(canonicalName(name));
    if (reason) throw new Refusal(ERROR.STORE_FAILED, reason);
    throw new CommandRefusal("not-found", `there is no line ${canonicalName(name)}`);
  }

  /** Leaves out a stored line that cannot be made, until it is defined again. Its messages stay in the store. */
  setAside(name: string, cause: unknown): void {
    const reason = `line ${name} cannot be used: ${messageOf(cause)}. Define it again, and it has its messages back`;
    this.#lines.delete(name);
    this.#unusable.set(name, reason);
    this.services.events.raise("storeFailed", { name }, reason, { cause: "damaged" });
  }

  findProfile(name: string): Profile | undefined {
    return this.#profiles.get(canonicalName(name));
  }

  profile(name: string): Profile {
    const profile = this.findProfile(name);
    if (!profile) throw new CommandRefusal("not-found", `there is no profile ${canonicalName(name)}`);
    return profile;
  }

  addProfile(profile: Profile): void {
    this.#profiles.set(profile.name, profile);
  }

  /** All but those that are built in. */
  replaceProfiles(profiles: readonly Profile[]): void {
    this.#profiles.clear();
    for (const profile of [...BUILT_IN_PROFILES, ...profiles]) this.addProfile(profile);
  }

  removeProfile(profile: Profile): void {
    this.#profiles.delete(profile.name);
  }

  /** The settings that these layers come to. */
  resolve(definition: Definition, alterations: Attributes = {}): Layers {
    const profile = definition.profile ? this.findProfile(definition.profile) : undefined;
    if (definition.profile && !profile) {
      throw new CommandRefusal("bad-value", `there is no profile ${definition.profile}`, "profile");
    }
    if (profile) checkSound(profile);
    return { definition, alterations, settings: resolveSettings({ ...definition, ...alterations }, profile) };
  }

  /** Refuses what line `name` cannot become, short of trying its port. */
  check(name: string, { settings }: Layers): void {
    for (const key of ["port", "backupPort"] as const) {
      const address = settings[key];
      if (address === null) continue;
      try {
        checkPortAddress(address);
      } catch (error) {
        throw portRefusal(error, key);
      }
      this.policy.check(address, key);
    }
    checkAddresses(settings);
    checkSignOn(settings);
    const line = this.#lines.get(name);
    if (!line && this.#lines.size >= MOST_LINES) throw new CommandRefusal("limit", `at most ${MOST_LINES} lines`);
    line?.mailbox.checkRedefinition(settings);
    const reader = line?.reader;
    if (
      reader && (!PROTOCOLS[settings.protocol].hasUnits || settings.multi || settings.nasdaq !== reader.settings.nasdaq)
    ) {
      throw new CommandRefusal("in-use", `line ${reader.name} is its read unit, and would no longer fit it`);
    }
    if (settings.multi) this.checkWriter(name, settings.multi, settings.nasdaq);
  }

  checkWriter(name: string, writerName: string, nasdaq: boolean): void {
    const refuse = (reason: string) => new CommandRefusal("bad-value", reason, "multi");
    const writer = writerName === name ? undefined : this.#lines.get(writerName);
    if (!writer || !PROTOCOLS[writer.settings.protocol].hasUnits || writer.settings.multi) {
      throw refuse(`${writerName} is no full-duplex line with a port`);
    }
    if (writer.reader && writer.reader.name !== name) throw refuse(`${writer.reader.name} is its read unit already`);
    if (writer.settings.nasdaq !== nasdaq) throw refuse(`both units must be NASDAQ, or neither`);
  }

  /**
   * Refuses a port that a suspended line is waiting for. The driver refuses one that is held, but it cannot know of
   * a line that has let go only because its device is unplugged.
   */
  checkPortIsFree(line: GatewayLine): void {
    const waiting = [...this.#lines.values()].filter((other) =>
      other.state === "SUSPENDED" && !line.units.includes(other)
    );
    const address = line.path === "backup" ? line.settings.backupPort : line.settings.port;
    const identity = waiting.length > 0 && address && portIdentity(address);
    const holder = identity && waiting.find(({ connection }) => portIdentity(connection!.address) === identity);
    if (holder) throw new CommandRefusal("port-held", `${address} is held by line ${holder.name}`, "port");
  }

  create(name: string, layers: Layers): GatewayLine {
    return new GatewayLine(name, layers, this.services);
  }

  add(line: GatewayLine): void {
    this.#lines.set(line.name, line);
    this.#unusable.delete(line.name);
  }

  remove(line: GatewayLine): void {
    this.#lines.delete(line.name);
    this.#unpair(line);
    line.close();
  }

  #unpair(line: GatewayLine): void {
    if (line.writer) line.writer.reader = undefined;
    line.writer = undefined;
  }

  /** Joins a read unit to the line that it names, and parts it from any other. */
  pair(line: GatewayLine): void {
    this.#unpair(line);
    const writer = line.settings.multi ? this.#lines.get(line.settings.multi) : undefined;
    if (!writer) return;
    writer.reader = line;
    line.writer = writer;
  }

  /** START DEVICE: gives the line, and its partner, a logical device number. */
  startDevice(line: GatewayLine): void {
    for (const unit of line.units) unit.ldev ??= ++this.#lastLdev;
  }
}
