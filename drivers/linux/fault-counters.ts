import type { InputFault } from "../port.ts";
import { C, Struct, STRUCTS } from "./abi.ts";
import { libc } from "./libc.ts";

const COUNTERS = STRUCTS.serial_icounter_struct;

type Counts = Record<InputFault, number>;

/** A mark in the input does not say which fault it was, and an overrun leaves none. The driver's counters tell. */
export class FaultCounters {
  readonly #struct = new Struct(COUNTERS);
  readonly #reported: Counts;

  constructor(private readonly descriptor: number) {
    this.#reported = this.#read();
  }

  /** All zero on a driver that keeps none. The call only copies memory, so it never waits. */
  #read(): Counts {
    const struct = this.#struct;
    libc().ioctl(this.descriptor, BigInt(C.TIOCGICOUNT), struct.bytes);
    return {
      parity: struct.get(COUNTERS.parity),
      framing: struct.get(COUNTERS.frame),
      break: struct.get(COUNTERS.brk),
      overrun: struct.get(COUNTERS.overrun) + struct.get(COUNTERS.buf_overrun),
    };
  }

  /** Whether characters have been lost since this was last asked. */
  overran(): boolean {
    const before = this.#reported.overrun;
    return (this.#reported.overrun = this.#read().overrun) !== before;
  }

  nameDamage(byte: number, hasParity: boolean): InputFault {
    const counts = this.#read();
    const possible: InputFault[] = [
      ...byte === 0 ? ["break" as const] : [],
      ...hasParity ? ["parity" as const] : [],
      "framing",
    ];
    const counted = possible.find((fault) => counts[fault] > this.#reported[fault]);
    if (counted) this.#reported[counted]++;
    return counted ?? possible[0];
  }
}
