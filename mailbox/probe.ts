/** A station that is joined to nothing, for asking a protocol whether it would take something. */
import { Refusal } from "../base/errors.ts";
import { CommandRefusal } from "../base/refusal.ts";
import type { LineSettings } from "../lines/config/attribute.ts";
import type { Link, ListDefinition, Station } from "../protocols/protocol.ts";
import { noInput } from "../protocols/records.ts";
import { PROTOCOLS } from "../protocols/registry.ts";

const nothing = () => {};

const DEAD_LINK: Link = {
  clock: { now: () => 0, after: () => ({ cancel: nothing }) },
  signals: { dsr: true, cts: true, dcd: true },
  awaitingCaller: false,
  canBreak: false,
  input: noInput(),
  send: (_wire, left) => left(),
  lagMs: () => 0,
  discardOutput: nothing,
  setDtr: nothing,
  disconnectCaller: () => false,
  setBreak: nothing,
  changeSettings: nothing,
  heard: nothing,
  count: nothing,
  buffersInUse: nothing,
};

/** A tributary's polling type that answers the select of an inactive address with WACK. */
const REFUSE_WITH_WACK = 1;

export function addressListOf({ protocol, mailbox }: LineSettings): ListDefinition {
  const pollingType = PROTOCOLS[protocol].discipline === "tributary" ? REFUSE_WITH_WACK : 0;
  const { poll = [], select = [], specificPoll = [] } = mailbox ?? {};
  // Any entry can be polled by itself, and as select entries these stay out of the passes.
  return { poll, select: [...select, ...specificPoll], inactive: [], pollingType };
}

export function probeStation(settings: LineSettings): Station {
  const protocol = PROTOCOLS[settings.protocol];
  const station = protocol.createStation(settings, DEAD_LINK);
  if (protocol.multipoint) station.defineList(addressListOf(settings));
  return station;
}

function checkList(settings: LineSettings, key: string): void {
  try {
    probeStation(settings);
  } catch (error) {
    throw error instanceof Refusal ? new CommandRefusal("bad-value", error.message, key) : error;
  }
}

/** Refuses a mailbox whose addresses the protocol would not take. */
export function checkAddresses(settings: LineSettings): void {
  if (!settings.mailbox) return;
  const { specificPoll, ...mailbox } = settings.mailbox;
  checkList({ ...settings, mailbox }, "mailbox");
  if (!specificPoll?.length) return;
  // By themselves first, so that a bad one is named by its own place.
  checkList({ ...settings, mailbox: { poll: specificPoll } }, "mailbox.specificPoll");
  checkList(settings, "mailbox.specificPoll");
}
