/** The seam between a line, which owns the port and the callers, and a protocol, which owns the dialogue. */
import type { Clock } from "../base/clock.ts";
import type { ErrorNumber } from "../base/errors.ts";
import type { Framing } from "./async/boundaries.ts";
import type { Payload } from "./payload.ts";
import type { Settings } from "./settings.ts";

export const LINE_STATES = ["CONTROL", "READ", "WRITE", "DISCONNECT", "CONVERSATIONAL"] as const;
export type LineState = typeof LINE_STATES[number];

/** Every count includes the message control word. */
export const MCW_BYTES = 2;

export type Counter =
  | "messagesSent"
  | "messagesReceived"
  | "naksReceived"
  | "bccErrors"
  | "formatErrors"
  | "retries"
  | "textErrors"
  | "noBuffer"
  | "droppedBytes"
  | "echoErrors";

export type CharacterFault = "parity" | "framing" | "overrun" | "break";

/** Why bytes were dropped. `unwanted` is the user's own doing, such as a WRITEREAD or a line that nobody has open. */
export type DropCause = "damage" | "no room" | "cut off" | "unwanted";

/** What a line's readers share. It outlives them, so that one can begin inside a record that another has left. */
export interface SharedInput {
  /** The record that is arriving has lost a part, or had one delivered already. */
  isTail: boolean;
  /** Async: how far the record that is arriving has got. */
  framing?: Framing;
  dropped(bytes: number, cause: DropCause): void;
  /** How long the port has been read without a pause. Only silence within that time is the sender's. */
  readingMs(): number;
}

/** All that a station can see and do of the world. */
export interface Link {
  readonly clock: Clock;
  readonly signals: { readonly dsr: boolean; readonly cts: boolean; readonly dcd: boolean };
  /** The port listens and nobody has called: the signals are down, and output waits for a caller. */
  readonly awaitingCaller: boolean;
  readonly canBreak: boolean;
  /** On a line with a modem. DSR is up only during a call; a call that fails or is lost comes as `interrupt`. */
  readonly call?: { readonly isCalling: boolean; readonly reason: string | undefined };
  /** Has the modem dial or answer, unless a mailbox sees to that. */
  requestCall?(): void;
  /** The port carries a synchronous line as it is, so a long block needs fill, and the receiver must call `hunt`. */
  readonly isClocked?: boolean;
  /** No frame is under way: a clocked port looks for SYN SYN again, from the next bit. */
  hunt?(): void;
  readonly input: SharedInput;
  /** Sends and traces one transmission. `left` may run before this returns; its argument says why sending failed. */
  send(wire: Uint8Array, left: (failure?: string) => void): void;
  /** Drops what has not left yet. Its `left` is never called. */
  discardOutput(): void;
  /** How much longer the bytes that have left still need on the wire behind a terminal server. */
  lagMs(): number;
  /** How much of `settleMs` is left. Nothing may be sent until it is over. */
  settlingMs?(): number;
  setDtr(up: boolean): void;
  /** Disconnects the caller of a listening port, which has no DTR to do that. True if there was one. */
  disconnectCaller(): boolean;
  setBreak(on: boolean): void;
  /** Changes settings as SETMODE would, for the rest of the open. */
  changeSettings(changes: Partial<Settings>): void;
  /** Traces one received transmission, or a run of noise. The bytes are copied at once. */
  heard(wire: Uint8Array): void;
  count(counter: Counter): void;
  buffersInUse(count: number): void;
}

/** Envoy's buffer. `mcw` is absent when the caller named no entry. */
export interface Outgoing {
  readonly mcw?: number;
  readonly message: Uint8Array;
}

/** Counts are in range by the time that a station sees a call. */
export type Call =
  /** `refuses`: where a protocol can, it answers NAK to the block just read, or else to every bid. */
  | { readonly kind: "read"; readonly readCount: number; readonly refuses?: boolean }
  | { readonly kind: "write"; readonly buffer: Outgoing }
  | { readonly kind: "writeread"; readonly buffer: Outgoing; readonly readCount: number }
  | { readonly kind: "control"; readonly operation: number; readonly parameter?: number };

export type CallOf<Kind extends Call["kind"]> = Extract<Call, { kind: Kind }>;

/**
 * Whether the far end has a written block. `yes`: it accepted it (or, with no acknowledgments, the last byte left).
 * `no`: it surely does not, so sending it again cannot double it. `unknown`: anything else.
 */
export type Delivery = "yes" | "no" | "unknown";

export interface Completion {
  readonly error: ErrorNumber;
  readonly mcw: number;
  readonly count: number;
  /** What was received, after the MCW. */
  readonly message?: Uint8Array;
  /** On every WRITE and WRITEREAD, however it ended. */
  readonly delivery?: Delivery;
  /** The call began by acknowledging a received block, and the far end's prompt answer showed that it heard that. */
  readonly acknowledgmentHeard?: true;
  /** BISYNC: the sender's EOT or DLE EOT followed this call's acknowledgment, with no NAK between them. */
  readonly endedInOrder?: true;
  /** BISYNC: before this block, ENQ fetched our ACK0. That is also how a new bid looks when its EOT was lost. */
  readonly mayFollowBid?: true;
  /** On a line that repeats nothing: this is not a whole record, or belongs to a message that has lost a block. */
  readonly incomplete?: true;
  /** The cause in words, where the number does not tell it. */
  readonly detail?: string;
}

export interface Running {
  /** Ends the call with 40, at once. */
  cancel(): void;
}

/** DEFINELIST's arguments: bare addresses, or Envoy's own table. */
export type ListDefinition =
  | {
    readonly poll: readonly string[];
    readonly select: readonly string[];
    readonly inactive: readonly number[];
    readonly pollingType: number;
  }
  | {
    readonly list: Uint8Array;
    readonly addressSize: number;
    readonly entries: number;
    readonly pollCount: number;
    readonly pollingType: number;
  };

export type ListChange =
  | { readonly entry: number; readonly active: boolean }
  | { readonly pollingType: number }
  | { readonly restoreNonresponding: true };

/** One entry of the address list, for display. */
export interface ListEntryStatus {
  readonly entry: number;
  readonly kind: "poll" | "select";
  readonly address: string;
  readonly active: boolean;
  readonly nonresponding: boolean;
}

/**
 * Our end of one line, from the first OPEN to the last CLOSE. A method that turns its call down throws a `Refusal`.
 * The line lets one call run at a time (on full-duplex, one READ and one WRITE).
 */
export interface Station {
  readonly state: LineState;
  /** The far end has bid while no call was pending, and has had no answer. */
  readonly hasKeptBid?: boolean;
  /** How long a WRITE would wait before its bid, where the protocol forbids one for a time. */
  readonly bidDelayMs?: number;
  open(): void;
  /** Drops pending calls without a completion, and leaves no timer running. */
  close(): void;
  /** Builds Envoy's buffer. Refuses a named field that the protocol lacks, or a character it cannot carry. */
  compose(payload: Payload): Outgoing;
  /** `done` runs once, perhaps before this returns; `state` is then the state after the call. */
  start(call: Call, done: (completion: Completion) => void): Running;
  haltPoll(): void;
  defineList(definition: ListDefinition): void;
  changeList(change: ListChange): void;
  listStatus(): ListEntryStatus[];
  /** `source` is the SETMODE function that was used, if one was. */
  configure(settings: Settings, source?: number): void;
  /** `bytes` is only valid during the call. */
  receive(bytes: Uint8Array): void;
  /** `byte` is negative if the damaged character has come, or will come, as data. */
  receiveFault(fault: CharacterFault, byte: number): void;
  signalsChanged(): void;
  /** The port or the path is gone: pending calls end with `error`, partial input is dropped, the state is CONTROL. */
  interrupt(error: ErrorNumber, detail: string): void;
}

export type CallName = Call["kind"] | "haltpoll" | "definelist" | "changelist";

/** The settings that say how a character is spelled on the wire. */
export type CodeSettings = Pick<Settings, "code" | "codePage" | "parity">;

/** The most that RSIZE lets one call transfer. */
export function maxTransfer(settings: Settings): number {
  return Math.min(settings.recordSize, 4095);
}

/** CONTROL operations that every protocol has. */
export const MODEM_CONTROLS = { connect: 11, dtr: 17 } as const;
