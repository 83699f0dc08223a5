/** The address list of a multipoint line: poll entries first, then select entries, numbered through from 0. */
import { ERROR, Refusal } from "../base/errors.ts";
import type { Payload } from "./payload.ts";
import type { ListChange, ListDefinition, ListEntryStatus } from "./protocol.ts";

/** Where an MCW, and the parameter of a specific poll, hold an entry number. */
export const ENTRY_MASK = 0x00ff;
const MOST_ENTRIES = ENTRY_MASK + 1;
/** The bit that disables an entry of Envoy's table, in the entry's first byte. */
const DISABLED = 0x80;

export type EntryKind = ListEntryStatus["kind"];

/** How one protocol spells its entries. `field` is the request's field that a refusal names. */
export interface EntryFormat {
  /** The only address size that Envoy's table may have, in words, if the protocol fixes it. */
  readonly words?: number;
  /** The bytes to send for a bare address. */
  fromAddress(address: string, kind: EntryKind, field: string): Uint8Array;
  /** The bytes to send for an entry of Envoy's table. It gets a copy, with the flag cleared. */
  fromTable(entry: Uint8Array, field: string): Uint8Array;
  /** The bare address in those bytes, for display. */
  addressOf(bytes: Uint8Array, kind: EntryKind): string;
}

export interface Entry {
  readonly kind: EntryKind;
  readonly bytes: Uint8Array;
  readonly active: boolean;
}

/** Refuses with 590 anything but a whole number from `least` to `most`. */
export function checkRange(field: string, value: number, least: number, most: number): number {
  if (Number.isInteger(value) && value >= least && value <= most) return value;
  throw new Refusal(ERROR.BAD_PARAMETER, `${field}: must be ${least} to ${most}, not ${value}`);
}

/** The MCW of a payload that may give `entry`, `mcw`, or both if they agree. */
export function mcwOf({ entry, mcw }: Payload): number | undefined {
  if (entry === undefined) return mcw;
  checkRange("entry", entry, 0, ENTRY_MASK);
  if (mcw !== undefined && (mcw & ENTRY_MASK) !== entry) {
    throw new Refusal(ERROR.BAD_PARAMETER, "entry: differs from the entry in mcw");
  }
  return mcw ?? entry;
}

function fromAddresses(definition: Extract<ListDefinition, { poll: unknown }>, format: EntryFormat): Entry[] {
  const { poll, select, inactive } = definition;
  const count = checkRange("the number of poll and select addresses", poll.length + select.length, 1, MOST_ENTRIES);
  for (const entry of inactive) checkRange("inactive", entry, 0, count - 1);
  const build = (kind: EntryKind, first: number) =>
    definition[kind].map((address, index) => ({
      kind,
      bytes: format.fromAddress(address, kind, `${kind}[${index}]`),
      active: !inactive.includes(first + index),
    }));
  return [...build("poll", 0), ...build("select", poll.length)];
}

function fromTable(definition: Extract<ListDefinition, { list: unknown }>, format: EntryFormat): Entry[] {
  const { list, addressSize, entries, pollCount } = definition;
  const size = 2 * checkRange("addressSize", addressSize, 1, 0x7fff);
  checkRange("entries", entries, 1, MOST_ENTRIES);
  if (list.length !== size * entries) {
    throw new Refusal(
      ERROR.BAD_COUNT,
      `list: has ${list.length} bytes, and 2 x addressSize x entries is ${size * entries}`,
    );
  }
  checkRange("pollCount", pollCount, 0, entries);
  if (addressSize !== (format.words ?? addressSize)) {
    throw new Refusal(ERROR.BAD_PARAMETER, `addressSize: an entry of this protocol has ${format.words} words`);
  }
  return Array.from({ length: entries }, (_, entry) => {
    const bytes = Uint8Array.from(list.subarray(entry * size, (entry + 1) * size));
    const active = !(bytes[0] & DISABLED);
    bytes[0] &= ~DISABLED;
    return {
      kind: entry < pollCount ? "poll" : "select",
      bytes: format.fromTable(bytes, `list entry ${entry}`),
      active,
    };
  });
}

/** A tributary uses this class as it is, and changes act at once. A supervisor uses its subclass `PollList`. */
export class AddressList {
  pollingType = 0;
  #entries: Entry[] = [];

  constructor(private readonly format: EntryFormat, private readonly highestPollingType: number) {}

  /** A refused definition leaves the old list in place. */
  define(definition: ListDefinition): void {
    const entries = "list" in definition ? fromTable(definition, this.format) : fromAddresses(definition, this.format);
    this.pollingType = this.checkPollingType(definition.pollingType);
    this.#entries = entries;
  }

  change(change: ListChange): void {
    if (!("entry" in change)) {
      throw new Refusal(ERROR.NOT_OFFERED, "only a supervisor has passes and nonresponding stations");
    }
    this.#entries[change.entry] = { ...this.entry(change.entry), active: change.active };
  }

  status(): ListEntryStatus[] {
    return this.#entries.map(({ kind, bytes, active }, entry) => (
      { entry, kind, address: this.format.addressOf(bytes, kind), active, nonresponding: false }
    ));
  }

  requireDefined(): void {
    if (this.#entries.length === 0) {
      throw new Refusal(ERROR.NO_ADDRESS_LIST, "the line has no address list: call DEFINELIST first");
    }
  }

  /** Refuses with 178 while there is no list. */
  entries(): readonly Entry[] {
    this.requireDefined();
    return this.#entries;
  }

  /** Refuses with 178 while there is no list, and with 590 a number beyond it. */
  entry(number: number, field = "entry"): Entry {
    return this.#entries[checkRange(field, number, 0, this.entries().length - 1)];
  }

  protected checkPollingType(pollingType: number): number {
    return checkRange("pollingType", pollingType, 0, this.highestPollingType);
  }
}
