/** The one interface to bytes and modem signals. Real and simulated ports pass the same contract tests. */
import type { Clock } from "../base/clock.ts";

export interface PortFormat {
  /** Bit/s; any rate, 134.5 included. */
  readonly speed: number;
  readonly dataBits: 5 | 6 | 7 | 8;
  readonly parity: "none" | "odd" | "even";
  readonly stopBits: 1 | 2;
  readonly flowControl: "none" | "rtscts" | "xonxoff";
  /** The line is byte-synchronous, so a paced virtual wire takes 8 bits for a byte. */
  readonly synchronous: boolean;
  /**
   * What a clocked port needs to carry a synchronous line; other ports ignore it. With `synchronous` false the port
   * takes a modem's commands, and changes between the two without moving DTR.
   */
  readonly clocking?: {
    /** SYN as it is on the wire. */
    readonly syn: number;
    readonly clock: "modem" | "internal";
    /** Receive only while DCD is up. */
    readonly receiveNeedsCarrier: boolean;
    /** A write that takes this much longer than its wire time has no clock. */
    readonly timeoutMs: number;
  };
  /** The signal levels of a port that can choose them. The default is `rs232`. */
  readonly electrical?: "rs232" | "rs422" | "v35";
  /** Let the kernel turn an RS-485 transceiver around. */
  readonly rs485?: { readonly rtsOnSend: boolean; readonly delayBeforeMs: number; readonly delayAfterMs: number };
  /** Half-duplex keying, on ports that have modem signals. Without it RTS stays up. */
  readonly keying?: {
    /** Wait for the far end's carrier to drop before raising RTS. */
    readonly awaitCarrierDrop: boolean;
    /** A carrier that has never been seen down is taken for a cable's steady one after this long. */
    readonly steadyCarrierMs?: number;
    /** Wait for CTS before sending, and fail the write if it drops. */
    readonly senseCts: boolean;
    /** Drop RTS once the last bit has left. */
    readonly dropRts: boolean;
    /** The limit of each of those waits. */
    readonly timeoutMs: number;
  };
}

export interface ModemSignals {
  readonly dsr: boolean;
  readonly cts: boolean;
  readonly dcd: boolean;
}

export type InputFault = "parity" | "framing" | "overrun" | "break";

/** In place of the damaged character of a fault, when that comes among the data and the port cannot tell where. */
export const UNKNOWN_BYTE = -1;

export const CALL_STATES = [
  "idle",
  "preparing",
  "dialling",
  "awaiting-ring",
  "answering",
  "connected",
  "hanging-up",
] as const;
export type CallState = typeof CALL_STATES[number];

export interface CallFailure {
  /** `modem`: it did not take its commands. `call`: it dialled or answered, and got no connection. */
  readonly of: "modem" | "call";
  readonly reason: string;
}

/** The telephone call of a port that has a modem. */
export interface ModemCall {
  readonly state: CallState;
  /** A call has been asked for, and has neither come about nor failed. */
  readonly isCalling: boolean;
  /** Why the last call, or try at one, has ended. */
  readonly reason: string | undefined;
  /** The latest, until the modem has shown that it is past. */
  readonly failure: CallFailure | undefined;
  /** The clock's time at which data last came in this call. */
  readonly heardAt: number;
  /** Dials, or waits to answer, once. Harmless while there is a call or a try at one. */
  connect(): void;
}

/** Something is wrong that does not stop the port. `detail` says what to try. */
export interface PortWarning {
  readonly code: "telnet-server" | "no-modem-control";
  readonly detail: string;
}

/**
 * Never called from inside a method of the port (but `drainInput`), nor before `openPort` has resolved, nor after
 * `close` or `lost`. All of a far end's input comes before its `callerLeft` or `lost`.
 */
export interface PortListener {
  /** `bytes` is only valid during the call. */
  data(bytes: Uint8Array): void;
  /** A damaged character or a break, in its place among the data. */
  fault(fault: InputFault, byte: number): void;
  /** A clocked port has heard something as long as a block, and found no SYN SYN before it. */
  missedFrame?(): void;
  signalsChanged(): void;
  /** Once for each code. */
  warned?(warning: PortWarning): void;
  /** The caller of a listening port has gone, with any unsent output. The port goes on listening. */
  callerLeft(reason: string): void;
  /** The port is gone and has released what it held. */
  lost(reason: string): void;
}

export interface Port {
  /** The path that the other end of a `pty://` opens, or the address that a `tcp-listen://` has bound. */
  readonly farEnd?: string;
  /** All up while connected, on a port that has none. */
  readonly signals: ModemSignals;
  /** A listening port has no caller: its signals are down, and it holds output until one comes. */
  readonly awaitingCaller: boolean;
  readonly canBreak: boolean;
  /** Its `signals` are read from real leads. */
  readonly hasSignals?: boolean;
  /** It puts start and stop bits on a real wire, here or in a terminal server. */
  readonly isUart?: boolean;
  /** On a port that has a modem. `hangUp` ends the call. */
  readonly call?: ModemCall;
  /** The port can carry a synchronous line as it is: no start or stop bits, and a clock beside the data. */
  readonly isClocked?: boolean;
  /**
   * On a clocked port: the frame has ended, so give no more `data` until SYN SYN has been found again. It takes effect
   * at the next bit, also from inside `data`.
   */
  hunt?(): void;
  /** Those that have been given since the port was opened. */
  readonly warnings?: readonly PortWarning[];
  /** The bytes go on to a wire that the port cannot see, so `left` comes before they have crossed it. */
  readonly hidesWire: boolean;
  /** A long `pauseInput` makes the sender wait. Where it does not, the pause ends in an `overrun`. */
  readonly holdsSenderBack: boolean;
  /**
   * The clock's time since which input has been passed on as it came. Infinity while it is paused, or the port is
   * resting from a flood or has a backlog: silence then is not the sender's.
   */
  readonly readingSince: number;
  /** The sender goes on while the port is closed, so the first bytes may be the tail of a record. */
  readonly joinsMidStream: boolean;
  /** Bytes that a tty had when it was opened, and that were not kept: see `keepWaitingInput`. */
  readonly droppedAtOpen: number;
  /** No `data`, `fault`, `callerLeft` or `lost` comes from now until `resumeInput`. Both are harmless when repeated. */
  pauseInput(): void;
  resumeInput(): void;
  /**
   * Gives the listener, inside this call and paused or not, all input that has arrived, and any `callerLeft` or `lost`
   * that waits behind it. `close` would drop them.
   */
  drainInput(): void;
  /**
   * Queues `bytes`, which the caller must not change. `left` is called once the last bit has left, perhaps before
   * this returns; or with the reason why they cannot go (a full queue, no CTS). It is not called after
   * `discardOutput`, `close`, `callerLeft` or `lost`.
   */
  write(bytes: Uint8Array, left: (failure?: string) => void): void;
  discardOutput(): void;
  /** Rejects with a `PortError` that names the setting, and keeps the old format, if the port does not take it. */
  configure(format: PortFormat): Promise<void>;
  setDtr(up: boolean): void;
  setBreak(on: boolean): void;
  /**
   * On a listening port: disconnects the caller, if there is one, and drops its undelivered input and the output that
   * has not left. The port awaits a caller at once; `signalsChanged` follows, and no `callerLeft`.
   */
  hangUp?(): void;
  /** Resolves when the device or address is free again. Harmless when repeated. */
  close(): Promise<void>;
}

export interface PortOptions {
  readonly format: PortFormat;
  readonly listener: PortListener;
  /** The source of every timer, so that a virtual wire can run on virtual time. */
  readonly clock: Clock;
  /** Who is opening it, for the message that the next opener gets. */
  readonly owner: string;
  /**
   * Deliver what a tty has when it is opened. Without this it is dropped, since an old reply must not pass for a new
   * one. What came under other settings is always dropped; with this, an `overrun` stands in its place.
   */
  readonly keepWaitingInput?: boolean;
  /** Why the try before this one failed, if this is a try that nobody asked for. */
  readonly lastFailure?: unknown;
  /** Gives up an attempt that is still connecting. */
  readonly signal?: AbortSignal;
}

/** `OpenPort("/dev/ttyUSB0", options)`. Ends within a bounded time, and rejects only with a `PortError`. */
export type OpenPort = (address: string, options: PortOptions) => Promise<Port>;

/**
 * `absent`: it may work later (unplugged, nobody listening, no permission, no descriptors), so try again.
 * `held`: another line or program has it. `unusable`: the address or a setting is wrong, and always will be.
 */
export class PortError extends Error {
  override readonly name = "PortError";

  constructor(readonly kind: "absent" | "held" | "unusable", message: string) {
    super(message);
  }
}
