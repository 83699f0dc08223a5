import type { ErrorNumber } from "../../base/errors.ts";
import type { DropCause } from "../protocol.ts";
import type { Settings } from "../settings.ts";

/** What a READ gets: a block, or an error in its turn among the blocks. */
export type Input = { readonly bytes: Uint8Array; readonly isIncomplete: boolean } | ErrorNumber;

/** Keeps the input of an asynchronous line for READs. It tells its station whenever a block or an error is waiting. */
export interface Receiver {
  /** A block or an error is waiting. */
  readonly hasInput: boolean;
  readonly partialLength: number;
  configure(settings: Settings): void;
  /** `room` is that of the waiting READ. */
  feed(bytes: Uint8Array, room?: number): void;
  /** A damaged character, an overrun or a break drops the partial block, and `error` waits its turn. */
  feedFault(error: ErrorNumber, isOneCharacter: boolean): void;
  /** A READ or WRITEREAD turns Envoy's receiver on. */
  beginRead(readCount: number): void;
  /** A READ that has asked for less than a block need not wait for the block to end. */
  closeIfEnoughFor(room: number): void;
  /** The oldest input. */
  take(room: number): Input;
  /** A timeout or HALTPOLL makes a block of the partial one. */
  closePartial(): void;
  /** A WRITE or a hang-up turns Envoy's receiver off. A WRITE also drops its blocks. */
  turnOff(dropsBlocks: boolean): void;
  /** HALTPOLL. */
  halt(): void;
  /** WRITEREAD drops older input. */
  dropAll(): void;
  /** CLOSE: drops the partial block and stops the timers, while the port goes on. */
  close(): void;
  /** Input has broken off: drops the partial block. `error`, if given, then waits for the next READ. */
  breakOff(cause: DropCause, error?: ErrorNumber): void;
}
