/**
 * The sensitive commands. REST, SPI, SCF and the console are faces on these. Each is applied whole or not at all,
 * waits its turn behind other commands on the same line, and becomes an event that says who gave it.
 */
import { ERROR, Refusal } from "../base/errors.ts";
import { CommandRefusal, messageOf } from "../base/refusal.ts";
import { validate } from "../base/validate.ts";
import type { AttributeName, Definition } from "../lines/config/attribute.ts";
import { canonicalName } from "../lines/config/names.ts";
import { type Profile, TEMPLATES } from "../lines/config/profiles.ts";
import { applyChanges, attributesSchema, changesSchema, parseDefinition } from "../lines/config/schema.ts";
import { attributesInForce, checkProfileKeys } from "../lines/config/settings.ts";
import { portRefusal } from "../lines/connection.ts";
import type { GatewayLine } from "./gateway-line.ts";
import type { StatisticsReport } from "../lines/monitor/statistics.ts";
import { captureOptionsSchema } from "../lines/monitor/trace.ts";
import { type Catalogue, checkSound, MOST_PROFILES } from "./catalogue.ts";
import type { Cluster } from "./cluster/cluster.ts";
import type { Host } from "./cluster/member.ts";
import { NotHere } from "./cluster/refusals.ts";
import {
  announceChanges,
  announceNotices,
  checkClosed,
  GRACE_MS,
  redefine,
  sameJson,
  startOrSuspend,
} from "./redefine.ts";

/** Whether a command did anything. SPI reports `already` as warning -16. */
export type Effect = "done" | "already";

/** What only the stored definition can say. */
// deno-fmt-ignore
const DEVICE_ONLY: readonly AttributeName[] = [
  "protocol", "profile", "autostart", "nodes", "multi", "nasdaq", "burroughsMultipoint", "mailbox",
];
/** Commands on profiles take turns with each other under this name, which no line can have. */
const PROFILES = "#profiles";

export class Operator {
  readonly #catalogue: Catalogue;

  constructor(
    private readonly gateway: Host & { readonly cluster?: Cluster },
    private readonly who: string,
    private readonly via?: string,
  ) {
    this.#catalogue = gateway.catalogue;
  }

  async #command<T>(
    command: string,
    givenName: string,
    action: (name: string) => T | Promise<T>,
    also?: unknown,
  ): Promise<T> {
    const name = canonicalName(givenName);
    const isProfile = command.endsWith("PROFILE");
    const partners = this.#catalogue.find(name)?.units.map((unit) => unit.name) ?? [];
    const named = typeof also === "string" ? [also.replace("$", "").toUpperCase()] : [];
    const announce = (outcome: string) => {
      const [message, data] = [`${command} ${name} by ${this.who}: ${outcome}`, { command, by: this.who, outcome }];
      const line = isProfile ? undefined : this.#catalogue.find(name);
      if (line) line.raise("command", message, data);
      else this.gateway.events.raise("command", isProfile ? undefined : { name }, message, data);
    };
    const { commandQueue, cluster } = this.gateway;
    const names = isProfile ? [PROFILES] : [name, ...partners, ...named];
    try {
      const run = () => action(name);
      const result = await commandQueue.take(
        names,
        cluster && !isProfile ? () => cluster.commands.run(names, run) : run,
      );
      announce("done");
      return result;
    } catch (error) {
      // The node that carries it out announces it.
      if (!(error instanceof NotHere)) announce(`refused: ${messageOf(error)}`);
      throw error;
    }
  }

  #onLine<T>(command: string, name: string, action: (line: GatewayLine) => T | Promise<T>, also?: unknown): Promise<T> {
    return this.#command(command, name, (name) => action(this.#catalogue.line(name)), also);
  }

  async #redefine(name: string, definition: Definition, running: boolean): Promise<GatewayLine> {
    const commands = this.gateway.cluster?.commands;
    if (commands) await commands.direct(name, definition, this.via);
    const layers = this.#catalogue.resolve(definition);
    this.#catalogue.check(name, layers);
    const existing = this.#catalogue.find(name);
    const line = existing ?? this.#catalogue.create(name, layers);
    if (!existing) await line.mailbox.load(await commands?.claim(name, this.via));
    await redefine(this.#catalogue, line, layers, running);
    return line;
  }

  /** ADD DEVICE, START DEVICE and START LINE in one; or, unless `onlyNew`, the same for a closed line that exists. */
  define(name: string, input: unknown, onlyNew = false): Promise<{ line: GatewayLine; created: boolean }> {
    return this.#command("DEFINE LINE", name, async (name) => {
      const definition = parseDefinition(input);
      const running = definition.autostart ?? true;
      const existing = this.#catalogue.find(name);
      if (existing && onlyNew) throw new CommandRefusal("exists", `there is a line ${name} already`);
      if (!existing || !sameJson(existing.definition, definition)) {
        const line = await this.#redefine(name, definition, running);
        this.#catalogue.startDevice(line);
        return { line, created: !existing };
      }
      if (running && existing.state === "STOPPED") {
        await startOrSuspend(this.#catalogue, existing);
        for (const unit of existing.units) unit.mailbox.resume();
      }
      return { line: existing, created: false };
    }, multiOf(input));
  }

  /** Changes keys of the stored definition of a closed line, which stays running or stopped. Null removes a key. */
  patch(name: string, changes: unknown): Promise<GatewayLine> {
    return this.#onLine("ALTER DEVICE", name, (line) => this.#alterDefinition(line, changes), multiOf(changes));
  }

  async #alterDefinition(line: GatewayLine, changes: unknown): Promise<GatewayLine> {
    const definition = parseDefinition(applyChanges(line.definition, validate(changesSchema, changes)));
    checkClosed(line.units);
    if (sameJson(line.definition, definition)) return line;
    return await this.#redefine(line.name, definition, line.state !== "STOPPED");
  }

  /** Removes a line in any state. Without `force`, not one that is open or whose mailbox holds messages. */
  remove(name: string, force: boolean): Promise<void> {
    return this.#onLine("DELETE DEVICE", name, (line) => this.#remove(line, force));
  }

  async #remove(line: GatewayLine, force: boolean): Promise<void> {
    if (line.reader) throw new CommandRefusal("in-use", `delete its read unit, line ${line.reader.name}, first`);
    const checkEmpty = () => {
      const { held } = line.mailbox;
      if (held > 0) throw new CommandRefusal("in-use", `its mailbox holds ${held} messages, which only force deletes`);
    };
    if (!force) {
      checkClosed([line]);
      checkEmpty();
    }
    line.changing = true;
    try {
      await line.mailbox.pause(force ? 0 : GRACE_MS);
      if (!force) checkEmpty();
      await line.mailbox.eraseWithLine();
    } catch (error) {
      line.changing = false;
      line.mailbox.resume();
      throw error;
    }
    if (line.writer) line.opens.abort("the line was deleted");
    else await line.stop("the line was deleted", 0);
    this.#catalogue.remove(line);
  }

  addDevice(name: string, input: unknown): Promise<GatewayLine> {
    return this.#command("ADD DEVICE", name, (name) => {
      if (this.#catalogue.find(name)) throw new CommandRefusal("exists", `there is a line ${name} already`);
      return this.#redefine(name, parseDefinition(input), false);
    }, multiOf(input));
  }

  /** As `patch`, but the DEVICE must be stopped. */
  alterDevice(name: string, changes: unknown): Promise<GatewayLine> {
    return this.#onLine(
      "ALTER DEVICE",
      name,
      (line) => this.#alterDefinition(stoppedDevice(line), changes),
      multiOf(changes),
    );
  }

  deleteDevice(name: string): Promise<void> {
    return this.#onLine("DELETE DEVICE", name, (line) => this.#remove(stoppedDevice(line), false));
  }

  /** Creates the PROCESS and the LINE, which is STOPPED. */
  startDevice(name: string): Promise<Effect> {
    return this.#onLine("START DEVICE", name, (line) => {
      if (line.ldev) return "already";
      this.#catalogue.startDevice(line);
      return "done";
    });
  }

  /** Aborts the line, then removes the PROCESS and the LINE with what ALTER LINE gave it. */
  stopDevice(name: string): Promise<Effect> {
    return this.#onLine("STOP DEVICE", name, async (line) => {
      if (!line.ldev) return "already";
      await abort(line);
      for (const unit of line.units) {
        unit.ldev = undefined;
        unit.layers = this.#catalogue.resolve(unit.definition);
        unit.resetPath();
      }
      return "done";
    });
  }

  /** Takes the port, or leaves the state as it was. Starts the DEVICE too if that is stopped. */
  start(name: string): Promise<Effect> {
    return this.#onLine("START LINE", name, async (line) => {
      if (line.state === "STARTED") return "already";
      this.#catalogue.checkPortIsFree(line);
      this.#catalogue.startDevice(line);
      await line.start().catch((error) => Promise.reject(portRefusal(error)));
      for (const unit of line.units) unit.mailbox.resume();
      return "done";
    });
  }

  stop(name: string): Promise<Effect> {
    return this.#onLine("STOP LINE", name, async (line) => {
      if (line.state === "STOPPED") return "already";
      checkClosed(line.units);
      await line.stop("the line was stopped", GRACE_MS);
      return "done";
    });
  }

  abort(name: string): Promise<Effect> {
    return this.#onLine("ABORT LINE", name, abort);
  }

  /** Changes a STOPPED line until its DEVICE stops or the gateway does. Nothing is stored. */
  alterLine(name: string, changes: unknown): Promise<GatewayLine> {
    return this.#onLine("ALTER LINE", name, (line) => {
      if (line.state !== "STOPPED") {
        throw new CommandRefusal("wrong-state", `line ${line.name} is ${line.state}: stop it first`);
      }
      const given = validate(changesSchema, changes);
      const stored = DEVICE_ONLY.find((key) => key in given);
      if (stored) throw new CommandRefusal("unknown-key", "belongs to the DEVICE", stored);
      const layers = this.#catalogue.resolve(line.definition, applyChanges(line.layers.alterations, given));
      this.#catalogue.check(line.name, layers);
      const before = attributesInForce(line.settings);
      line.layers = layers;
      if (!layers.settings.backupPort) line.resetPath();
      announceChanges(line, before, attributesInForce(line.settings));
      announceNotices(line);
      return line;
    });
  }

  /** PRIMARY: moves the line to `path`, or to the port that it is not using. */
  switchPath(name: string, path?: "primary" | "backup"): Promise<Effect> {
    return this.#onLine("PRIMARY PROCESS", name, async (line) => {
      if (path === line.path) return "already";
      if (!line.units[0].settings.backupPort) {
        throw new CommandRefusal("missing-key", "the line has none", "backupPort");
      }
      const key = line.path === "primary" ? "backupPort" : "port";
      await line.switchPath().catch((error) => Promise.reject(portRefusal(error, key)));
      return "done";
    });
  }

  /** Hands the line to another node, between messages. */
  move(name: string, node: string, waitMs: number): Promise<Effect> {
    return this.#onLine("MOVE LINE", name, async (line) => {
      const { cluster } = this.gateway;
      if (!cluster) throw new Refusal(ERROR.NOT_OFFERED, "this gateway stands alone: nodes share a --store");
      return await cluster.commands.move(line, node, waitMs) ? "done" : "already";
    });
  }

  /** Gives the counters, then zeroes them. */
  resetStatistics(name: string): Promise<StatisticsReport> {
    return this.#onLine("RESET STATS", name, (line) => line.statistics.reset());
  }

  trace(name: string, action: "start" | "modify" | "stop", options: unknown = {}): Promise<void> {
    return this.#onLine(`${action.toUpperCase()} TRACE`, name, (line) => {
      line.trace[action](validate(captureOptionsSchema, options));
    });
  }

  /** `like` is a template or another profile, whose attributes the new one starts from. */
  addProfile(name: string, like: string, input: unknown): Promise<Profile> {
    return this.#command("ADD PROFILE", name, async (name) => {
      if (this.#catalogue.findProfile(name)) throw new CommandRefusal("exists", `there is a profile ${name} already`);
      if (this.#catalogue.profiles.length >= MOST_PROFILES) {
        throw new CommandRefusal("limit", `at most ${MOST_PROFILES} profiles`);
      }
      const { template, attributes: inherited } = checkSound(this.#catalogue.profile(like));
      const own = validate(attributesSchema, input);
      const ofDevice = [...DEVICE_ONLY, "port", "backupPort", "synchronous"].find((key) => key in own);
      if (ofDevice) throw new CommandRefusal("unknown-key", "belongs to the DEVICE", ofDevice);
      checkProfileKeys(own, template);
      const profile = { name, template, attributes: { ...inherited, ...own } };
      await this.gateway.store.addProfile(profile);
      this.#catalogue.addProfile(profile);
      return profile;
    });
  }

  deleteProfile(name: string): Promise<void> {
    return this.#command("DELETE PROFILE", name, async (name) => {
      const profile = this.#catalogue.profile(name);
      if (name in TEMPLATES) throw new CommandRefusal("in-use", `${name} is built in`);
      // It goes first, so that no definition can take it up meanwhile; then those under way are waited for.
      this.#catalogue.removeProfile(profile);
      try {
        await this.gateway.commandQueue.allBut(PROFILES);
        const usesIt = ({ definition }: { definition: Definition }) => definition.profile === name;
        const user = this.#catalogue.lines.find(usesIt)?.name ??
          this.gateway.cluster?.directory.lines.find(usesIt)?.line;
        if (user) throw new CommandRefusal("in-use", `line ${user} uses profile ${name}`);
        await this.gateway.store.removeProfile(name);
      } catch (error) {
        this.#catalogue.addProfile(profile);
        throw error;
      }
    });
  }
}

function multiOf(input: unknown): unknown {
  return (input as { multi?: unknown } | null)?.multi;
}

function stoppedDevice(line: GatewayLine): GatewayLine {
  if (line.ldev) throw new CommandRefusal("wrong-state", `device ${line.name} is started: stop it first`);
  return line;
}

async function abort(line: GatewayLine): Promise<Effect> {
  if (line.state === "STOPPED") return "already";
  await line.stop("the line was aborted", 0);
  for (const unit of line.units) unit.statistics.report("ABORT");
  return "done";
}
