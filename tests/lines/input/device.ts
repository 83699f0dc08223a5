/** A device that sends numbered records and never repeats one, behind a port that the test can break. */
import { encodeBlock } from "../../../protocols/bisync/encoder.ts";
import { formatOf } from "../../../protocols/bisync/format.ts";
import { FakePort } from "../../support/fake-port.ts";
import { settingsFor } from "../../support/settings.ts";

const encoder = new TextEncoder();
const FULL_DUPLEX = { protocol: "full-duplex", code: "ascii", parity: "none", timeoutMs: 80_000 };
const BLOCK_CHARACTERS = 900;

/** For each kind of framing: a line's definition, what a record is as a message, and its bytes on the wire. */
export const FRAMINGS = {
  "a terminator": {
    definition: { protocol: "async", terminators: [10], idleGapMs: 0 },
    message: (body) => `${body}\n`,
  },
  /** The check bytes are chosen to look like delimiters. */
  "two bytes after ETX": {
    definition: { protocol: "async", terminators: [4], bytesAfterEtx: 2, idleGapMs: 0 },
    message: (body, number) => `${body}\x03${["\x03\x03", "\x04a", "b\x03", "cd"][number % 4]}`,
  },
  "frames with an end and a trailer": {
    definition: { protocol: "async", frames: [{ end: "0D0A", trailer: 1 }] },
    message: (body, number) => `${body}\r\n${"\r\nx"[number % 3]}`,
  },
  "full-duplex blocks": {
    definition: FULL_DUPLEX,
    message: (body) => body,
    wire(message) {
      const format = formatOf(settingsFor(FULL_DUPLEX));
      const blocks = message.match(new RegExp(`.{1,${BLOCK_CHARACTERS}}`, "g"));
      return blocks.flatMap((text, index) => {
        const end = index === blocks.length - 1 ? "\x03" : "\x17";
        return [...encodeBlock(format, encoder.encode(`\x02${text}${end}`))];
      });
    },
  },
};

export class Device {
  /** Every record that it has begun or will send, as a message. */
  records = [];
  /** The bytes that a port has delivered, damaged ones too. */
  delivered = 0;
  ports = new Map();
  #pending = [];
  #at = 0;
  #pendingBytes = 0;

  constructor(framing, holdsSenderBack) {
    this.framing = framing;
    this.holdsSenderBack = holdsSenderBack;
  }

  openPort = (address, options) => {
    const port = new FakePort();
    port.holdsSenderBack = this.holdsSenderBack;
    this.ports.set(address, port);
    return port.open(address, options);
  };

  get port() {
    return [...this.ports.values()].find((port) => port.listener);
  }

  get pendingBytes() {
    return this.#pendingBytes;
  }

  make(size) {
    const number = this.records.length;
    const message = this.framing.message(`<${number}:${`${number},`.repeat(size).slice(0, size)}>`, number);
    const wire = this.framing.wire ? Uint8Array.from(this.framing.wire(message)) : encoder.encode(message);
    this.records.push(message);
    this.#pending.push(wire);
    this.#pendingBytes += wire.length;
  }

  #next(most) {
    const piece = new Uint8Array(Math.min(most, this.#pendingBytes));
    for (let filled = 0; filled < piece.length;) {
      const part = this.#pending[0].subarray(this.#at, this.#at + piece.length - filled);
      piece.set(part, filled);
      filled += part.length;
      this.#at += part.length;
      if (this.#at === this.#pending[0].length) [this.#at] = [0, this.#pending.shift()];
    }
    this.#pendingBytes -= piece.length;
    this.delivered += piece.length;
    return piece;
  }

  get canSend() {
    return this.#pendingBytes > 0 && this.port && !this.port.inputPaused;
  }

  send(most) {
    if (this.canSend) this.port.listener.data(this.#next(most));
  }

  sendDamaged() {
    if (this.canSend) this.port.listener.fault("framing", this.#next(1)[0] ^ 0x40);
  }
}
