/**
 * A station is its address. An entry is only its place in the line's lists, which an alteration can change, so a
 * stored message is joined to an entry each time that it is shown or sent.
 */
import { ERROR, Refusal } from "../base/errors.ts";
import { CommandRefusal } from "../base/refusal.ts";
import type { LineSettings } from "../lines/config/attribute.ts";
import type { EntryKind } from "../protocols/address-list.ts";
import { PROTOCOLS } from "../protocols/registry.ts";

/** Stands for the far end of a line that has no address list. */
export const NO_ADDRESS = "";

/** Where a message came from or is going. Empty on a line that has no address list. */
export interface Addressed {
  readonly address?: string;
  readonly addressKind?: EntryKind;
  /** The entry at the time, which tells two apart where a list has an address twice. */
  readonly entry?: number;
}

type Lists = Pick<LineSettings, "protocol" | "mailbox">;

function listOf({ mailbox }: Lists, kind: EntryKind): { first: number; addresses: readonly string[] } {
  return { first: kind === "poll" ? 0 : mailbox?.poll?.length ?? 0, addresses: mailbox?.[kind] ?? [] };
}

function sendingKind({ protocol }: Lists): EntryKind {
  return PROTOCOLS[protocol].discipline === "tributary" ? "poll" : "select";
}

/** The specific polls follow the select addresses in the station's list. No user sees their entries. */
export function firstSpecificPoll({ mailbox }: Lists): number {
  return (mailbox?.poll?.length ?? 0) + (mailbox?.select?.length ?? 0);
}

export function isSpecificPoll(lists: Lists, entry: number): boolean {
  return lists.mailbox?.specificPoll !== undefined && entry >= firstSpecificPoll(lists);
}

export function addressAt(lists: Lists, entry: number | undefined): Addressed {
  if (entry === undefined) return {};
  if (isSpecificPoll(lists, entry)) {
    return { address: lists.mailbox!.specificPoll![entry - firstSpecificPoll(lists)], addressKind: "poll", entry };
  }
  const addressKind = entry < listOf(lists, "select").first ? "poll" : "select";
  const { first, addresses } = listOf(lists, addressKind);
  return { address: addresses[entry - first], addressKind, entry };
}

/** The entry that a message's address has in these lists, if it has one. */
export function entryIn(lists: Lists, { address, addressKind, entry }: Addressed): number | undefined {
  if (address === undefined || addressKind === undefined) return;
  const { first, addresses } = listOf(lists, addressKind);
  if (entry !== undefined && addresses[entry - first] === address) return entry;
  return addresses.includes(address) ? first + addresses.indexOf(address) : undefined;
}

/** Why a line with these lists cannot send a stored message to its station, if it cannot. */
export function whyUnreachable(lists: Lists, station: Addressed): string | undefined {
  const { address, addressKind, entry } = station;
  if (!lists.mailbox) return "the line has no mailbox";
  const { multipoint } = PROTOCOLS[lists.protocol];
  if (entry === undefined) return multipoint ? `it has no address, and ${lists.protocol} lines need one` : undefined;
  if (address === undefined) return `it was for entry ${entry} of an address list that the line does not have any more`;
  const named = `${addressKind} address ${JSON.stringify(address)}`;
  if (entryIn(lists, station) === undefined) return `the line has no ${named}`;
  if (addressKind !== sendingKind(lists)) return `${lists.protocol} lines do not send by their ${named}`;
}

/** The station that a new message names. It may name none where there is only one that it could be. */
export function chooseStation(lists: Lists, { address, entry }: Addressed): Addressed {
  const refuse = (key: string, reason: string) => new CommandRefusal("bad-value", reason, key);
  if (!PROTOCOLS[lists.protocol].multipoint) {
    if (address === undefined && entry === undefined) return {};
    throw refuse(entry === undefined ? "address" : "entry", `${lists.protocol} lines have no address list`);
  }
  const kind = sendingKind(lists);
  const { first, addresses } = listOf(lists, kind);
  if (addresses.length === 0) {
    throw new Refusal(ERROR.NOT_OFFERED, `this mailbox has no ${kind} address, so it cannot send`);
  }
  const range = `a ${kind} entry, ${first} to ${first + addresses.length - 1}`;
  const byEntry = entry === undefined ? undefined : sendingStation(lists, addressAt(lists, entry));
  if (entry !== undefined && !byEntry) throw refuse("entry", `must be ${range}`);
  if (address === undefined) {
    if (byEntry || addresses.length === 1) return byEntry ?? addressAt(lists, first);
    throw new CommandRefusal("missing-key", `is required, unless address is given: ${range}`, "entry");
  }
  const addressKind = addresses.includes(address) ? kind : "poll";
  const byAddress = sendingStation(lists, addressAt(lists, entryIn(lists, { address, addressKind })));
  if (!byAddress) {
    throw refuse("address", `must be a ${kind} address: ${addresses.map((it) => JSON.stringify(it)).join(", ")}`);
  }
  if (byEntry && byEntry.address !== byAddress.address) {
    throw refuse("entry", `is that of ${JSON.stringify(byEntry.address)}, and not of the address that is given`);
  }
  return byEntry ?? byAddress;
}

/** The entry by which the line sends to a listed address. A terminal is also known by the address that polls it. */
function sendingStation(lists: Lists, listed: Addressed): Addressed | undefined {
  if (listed.address === undefined) return;
  if (listed.addressKind === sendingKind(lists)) return listed;
  const address = PROTOCOLS[lists.protocol].selectAddressOf?.(listed.address);
  const entry = entryIn(lists, { address, addressKind: "select" });
  return entry === undefined ? undefined : addressAt(lists, entry);
}
