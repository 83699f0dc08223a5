/** Plays the remote end of any protocol, on any port. */
import type { Clock } from "../base/clock.ts";
import { CommandRefusal, messageOf, quote } from "../base/refusal.ts";
import { type OpenPort, PortError } from "../drivers/port.ts";
import { checkPortAddress, openPort as openRealPort } from "../drivers/registry.ts";
import type { LineSettings } from "../lines/config/attribute.ts";
import { BUILT_IN_PROFILES } from "../lines/config/profiles.ts";
import { parseDefinition } from "../lines/config/schema.ts";
import { resolveSettings } from "../lines/config/settings.ts";
import { portRefusal } from "../lines/connection.ts";
import { PROTOCOL_NAMES, PROTOCOLS } from "../protocols/registry.ts";
import type { ProtocolName } from "../protocols/settings.ts";
import { addressCharacter } from "../protocols/terminal-line/address.ts";
import { behindModem } from "./behind-modem.ts";
import type { FarEnd, Faults, SimulatedMessage, StationAddress } from "./far-end.ts";
import { slowPort } from "./faulty-port.ts";
import { MirrorStation } from "./mirror-station.ts";
import { Terminals } from "./terminals.ts";

export type { FarEnd, Faults, SimulatedMessage } from "./far-end.ts";

export interface SimulatorOptions {
  /** The definition of the gateway's line, but with the port that the simulator is to use. */
  readonly definition: unknown;
  readonly poll?: readonly string[];
  /** BISYNC: one for each poll address. Default: those in lower case. */
  readonly select?: readonly string[];
  /** Each message is sent back from the station that got it. */
  readonly echo: boolean;
  readonly faults?: Faults;
  readonly clock: Clock;
  /** In place of the definition's port, for one whose path changes. Undefined while it is absent. */
  readonly findPort?: () => string | undefined;
  readonly received?: (message: SimulatedMessage) => void;
  readonly tell?: (news: string) => void;
}

/** The stations that are played on each kind of multidrop, unless others are named. */
export const DEFAULT_POLL: Partial<Record<ProtocolName, readonly string[]>> = Object.fromEntries(
  PROTOCOL_NAMES.map((name) => [name, PROTOCOLS[name].farEnd?.pollAddresses]),
);

export function selectAddressOf(protocol: ProtocolName, poll: string): string {
  return PROTOCOLS[protocol].selectAddressOf?.(poll) ?? poll.toLowerCase();
}

function hasTerminals(protocol: ProtocolName): boolean {
  return PROTOCOLS[protocol].farEnd?.createTerminals !== undefined;
}

function refuseIf(isBad: unknown, key: string, reason: string): void {
  if (isBad) throw new CommandRefusal("bad-value", reason, key);
}

function stationsOf(
  { protocol }: LineSettings,
  { poll = DEFAULT_POLL[protocol] ?? [], select }: SimulatorOptions,
): StationAddress[] {
  refuseIf(!PROTOCOLS[protocol].multipoint && poll.length > 0, "poll", `${protocol} has no addresses`);
  refuseIf(PROTOCOLS[protocol].multipoint && poll.length === 0, "poll", "give at least one address");
  const twice = poll.find((address, index) => poll.indexOf(address) < index);
  refuseIf(twice !== undefined, "poll", `${quote(String(twice))} is given twice`);
  if (hasTerminals(protocol)) poll.forEach((address) => addressCharacter(address, "poll"));
  const choosesSelect = PROTOCOLS[protocol].multipoint && !PROTOCOLS[protocol].selectAddressOf;
  refuseIf(select && !choosesSelect, "select", "only a BISYNC station's select address can be chosen");
  refuseIf(select && select.length !== poll.length, "select", "give one for each poll address");
  const stations = poll.map((address, index) => ({
    poll: address,
    select: select?.[index] ?? selectAddressOf(protocol, address),
  }));
  const clash = choosesSelect && stations.find(({ select }) => poll.includes(select));
  refuseIf(clash, "select", "must differ from the poll addresses");
  return stations;
}

function checkFaults(
  { silent, badChecks, naks, dialResults, dropCallMs }: Faults,
  settings: LineSettings,
  stations: readonly StationAddress[],
): void {
  const { protocol, envelope } = settings;
  const { discipline, lacksBlockCheck } = PROTOCOLS[protocol];
  const unknownAddress = typeof silent === "object" &&
    silent.find((address) => !stations.some(({ poll }) => poll === address));
  refuseIf(typeof unknownAddress === "string", "silent", `${quote(String(unknownAddress))} is not a poll address`);
  refuseIf(badChecks && (lacksBlockCheck || envelope === "hercules"), "badChecks", "this line has no block check");
  refuseIf(naks && discipline === "unacknowledged", "naks", `${protocol} has no NAK`);
  refuseIf(dialResults && !settings.modem?.dial, "dialResults", "this line has no modem that dials");
  refuseIf(dropCallMs !== undefined && !settings.modem, "dropCallMs", "this line has no modem");
}

function portFinder(find: () => string | undefined): OpenPort {
  return (_, options) => {
    const address = find();
    return address ? openRealPort(address, options) : Promise.reject(new PortError("absent", "the line has no port"));
  };
}

/** The far end of a line that answers: it calls at its start, and whenever it is given a message between calls. */
function calling(farEnd: FarEnd, call: () => void): FarEnd {
  call();
  return {
    get farEnd() {
      return farEnd.farEnd;
    },
    send: (message) => farEnd.send(message).then(call),
    stop: () => farEnd.stop(),
  };
}

export async function startSimulator(options: SimulatorOptions): Promise<FarEnd> {
  const { clock, faults = {}, findPort, tell = () => {} } = options;
  const definition = parseDefinition(options.definition);
  const settings = resolveSettings(definition, BUILT_IN_PROFILES.find(({ name }) => name === definition.profile));
  refuseIf(settings.multi, "multi", "one simulator serves both units of a pair: give it a port");
  const objection = PROTOCOLS[settings.protocol].needsApplication?.(settings);
  if (objection) throw new CommandRefusal("bad-value", "the simulator cannot play it", objection.key);
  try {
    checkPortAddress(settings.port!);
  } catch (error) {
    throw portRefusal(error);
  }
  const stations = stationsOf(settings, options);
  checkFaults(faults, settings, stations);
  const started = Promise.withResolvers<FarEnd>();
  const Kind = hasTerminals(settings.protocol) ? Terminals : MirrorStation;
  const openPort = findPort ? portFinder(findPort) : openRealPort;
  const modem = settings.modem && behindModem(openPort, faults, tell);
  const played = await Kind.start({
    // The modem is the gateway's. Behind it the far end has a line that is simply there.
    settings: modem ? { ...settings, modem: null, switched: false } : settings,
    stations,
    faults,
    clock,
    tell,
    openPort: slowPort(modem?.openPort ?? openPort, faults.slowMs, clock),
    received(message) {
      options.received?.(message);
      if (!options.echo) return;
      started.promise.then((farEnd) => farEnd.send(message)).catch((error) => tell(`no echo: ${messageOf(error)}`));
    },
  });
  const farEnd = modem && settings.modem?.dial === undefined ? calling(played, modem.call) : played;
  started.resolve(farEnd);
  return farEnd;
}
