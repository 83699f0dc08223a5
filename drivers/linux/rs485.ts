/** The kernel's RS-485 mode. A board sets some of it by its own wiring, such as bus termination, and that must stay. */
import type { PortFormat } from "../port.ts";
import { C, Struct, STRUCTS } from "./abi.ts";
import type { Tty } from "./tty.ts";

const RS485 = STRUCTS.serial_rs485;
const OUR_FLAGS = C.SER_RS485_ENABLED | C.SER_RS485_RTS_ON_SEND | C.SER_RS485_RTS_AFTER_SEND;

type Rs485 = NonNullable<PortFormat["rs485"]>;

/** The board's own settings, with the line's on top. */
export function rs485Struct(rs485: Rs485, board = new Struct(RS485)): Struct {
  const direction = rs485.rtsOnSend ? C.SER_RS485_RTS_ON_SEND : C.SER_RS485_RTS_AFTER_SEND;
  return board.copy()
    .set(RS485.flags, board.get(RS485.flags) & ~OUR_FLAGS | C.SER_RS485_ENABLED | direction)
    .set(RS485.delay_rts_before_send, rs485.delayBeforeMs)
    .set(RS485.delay_rts_after_send, rs485.delayAfterMs);
}

/** TIOCSRS485 hands back what it has set. Names the first setting that differs. */
export function rs485SettingNotTaken(rs485: Rs485, taken: Struct): string | undefined {
  const wanted = rs485Struct(rs485);
  const changed = (offset: number) => wanted.get(offset) ^ taken.get(offset);
  if (changed(RS485.flags) & C.SER_RS485_ENABLED) return "rs485";
  if (changed(RS485.flags) & C.SER_RS485_RTS_ON_SEND) return `rs485RtsOnSend ${rs485.rtsOnSend}`;
  if (changed(RS485.delay_rts_before_send)) return `rs485DelayBeforeMs ${rs485.delayBeforeMs}`;
  if (changed(RS485.delay_rts_after_send)) return `rs485DelayAfterMs ${rs485.delayAfterMs}`;
}

export class Rs485Mode {
  /** What the tty had, while it has the line's settings. */
  #board: Struct | undefined;

  constructor(private readonly tty: Tty) {}

  /** Names the setting that the tty does not take. */
  async set(rs485: Rs485): Promise<string | undefined> {
    if (!this.#board) {
      const board = new Struct(RS485);
      if (await this.tty.control(C.TIOCGRS485, board)) return "rs485";
      this.#board = board;
    }
    const struct = rs485Struct(rs485, this.#board);
    return await this.tty.control(C.TIOCSRS485, struct) ? "rs485" : rs485SettingNotTaken(rs485, struct);
  }

  /** Does nothing to a tty that no line has put in this mode. */
  async restore(): Promise<void> {
    const board = this.#board;
    this.#board = undefined;
    if (board) await this.tty.control(C.TIOCSRS485, board);
  }
}
