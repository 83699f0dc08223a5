/** The SyncLink of the guest, and the far end of its line, which the card model plays on our orders. */
import { Buffer } from "node:buffer";
import { openSync, readSync, writeSync } from "node:fs";
import { DOOR, PINS, SENT, STATE } from "../card-door.ts";
import { until } from "./bench.ts";

export const SYNCLINK = "/dev/ttySLG0";

const door = openSync("/sys/bus/pci/devices/0000:00:05.0/config", "r+");

function read(address: number) {
  const word = Buffer.alloc(4);
  readSync(door, word, 0, 4, address);
  return word.readUInt32LE();
}

function write(address: number, value: number) {
  writeSync(door, new Uint8Array(Uint32Array.of(value).buffer), 0, 4, address);
}

export const bytesOf = (hex: string) => [...Uint8Array.fromHex(hex.replaceAll(" ", ""))];

export const card = {
  /** `+3` among the hex bytes stands for three idle bits. The first bit comes `offset` bits into a received byte. */
  hear(wire: string, offset = 0) {
    for (const word of wire.split(" ")) {
      if (word.startsWith("+")) write(DOOR.bits, Number(word) << 8 | 0xff);
      else for (const byte of bytesOf(word)) write(DOOR.bits, 8 << 8 | byte);
    }
    write(DOOR.send, offset);
  },

  /** What has gone out and was not taken, each byte with the flags of `SENT`. */
  sentSoFar(most = Infinity) {
    const words = [];
    for (let word; words.length < most && (word = read(DOOR.sent)) & SENT.isThere;) words.push(word);
    return words;
  },

  /** The next `count` bytes that go out, and whether all had RTS up and were clocked. */
  async take(count: number) {
    const words = [];
    await until(() => words.push(...card.sentSoFar(count - words.length)) >= count);
    const allHave = (flag) => words.every((word) => word & flag);
    return {
      bytes: words.map((word) => word & 0xff),
      withRts: allHave(SENT.withRts),
      synchronous: allHave(SENT.synchronous),
    };
  },

  setClock: (bitsPerSecond: number) => write(DOOR.clock, bitsPerSecond),
  setPins: (pins: number) => write(DOOR.pins, pins),
  dtrChanges: () => read(DOOR.dtrChanges),

  state() {
    const state = read(DOOR.state);
    return {
      dtr: (state & STATE.dtr) !== 0,
      rts: (state & STATE.rts) !== 0,
      electrical: { 2: "rs232", 14: "v35", 4: "rs422" }[state >> STATE.electricalShift & 15],
      mode: state >> STATE.modeShift & 7,
      divisor: (state >>> STATE.divisorShift) + 1,
    };
  },

  /** A modem with a clock of 2400 bit/s and no carrier, and nothing left of an earlier test. */
  reset() {
    card.setClock(2400);
    card.setPins(PINS.dsr);
    card.sentSoFar();
  },
};
