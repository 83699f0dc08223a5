/** Buffers to wire bytes. Each function returns one whole transmission, in its envelope. */
import { concat } from "../../base/bytes.ts";
import { DLE, EOT, ITB, STX, SYN } from "../ascii.ts";
import { addByte } from "../block-check.ts";
import type { Link } from "../protocol.ts";
import { type Settings, wireTimeMs } from "../settings.ts";
import { ByteBuffer } from "./byte-buffer.ts";
import type { Format } from "./format.ts";
import { PAD, type Sequence } from "./frame.ts";
import { dataStart } from "./message.ts";

const FILL_EVERY_MS = 1000;
const LEAST_BYTES_PER_FILL = 8;

function envelop(format: Format, body: Uint8Array): Uint8Array {
  if (!format.enveloped) return body;
  const wire = new Uint8Array(format.leadingSyns + body.length + 1).fill(format.code.syn, 0, format.leadingSyns);
  wire.set(body, format.leadingSyns);
  wire[wire.length - 1] = PAD;
  return wire;
}

function translate(format: Format, characters: Uint8Array): Uint8Array {
  return characters.map((character) => format.code.toWire[character]);
}

/** A control sequence, with an ID before it if one is given. */
export function encodeSequence(format: Format, sequence: Sequence, id?: Uint8Array): Uint8Array {
  const bare = format.code.sequences[sequence];
  if (id) return envelop(format, concat(translate(format, id), bare));
  return format.wires.getOrInsertComputed(bare, () => envelop(format, bare));
}

/** A poll or select. `entry` runs up to and including its ENQ; an EOT of its own counts as the leading one. */
export function encodeAddress(format: Format, entry: Uint8Array): Uint8Array {
  return format.wires.getOrInsertComputed(entry, () => {
    const characters = entry.filter((character) => character !== EOT && (format.enveloped || character !== SYN));
    const address = envelop(format, translate(format, characters));
    return format.leadEot || entry.includes(EOT) ? concat(encodeSequence(format, "EOT"), address) : address;
  });
}

/** The wire bytes of a block, and the running check over those that count. */
class BlockWriter {
  readonly wire = new ByteBuffer();
  #sum = 0;
  #filledAt = 0;

  constructor(private readonly format: Format, private readonly bytesPerFill: number) {}

  /** SYN SYN in normal text, DLE SYN in transparent text. */
  fillIfDue(first: typeof SYN | typeof DLE): void {
    if (this.wire.length - this.#filledAt < this.bytesPerFill) return;
    this.uncovered(first);
    this.uncovered(SYN);
    this.#filledAt = this.wire.length;
  }

  uncovered(character: number): void {
    this.wire.push(this.format.code.toWire[character]);
  }

  covered(character: number): void {
    this.data(this.format.code.toWire[character]);
  }

  data(byte: number): void {
    this.wire.push(byte);
    this.#sum = addByte(this.format.check, this.#sum, byte);
  }

  /** ITB, ETB or ETX, and what follows it. */
  close(character: number): void {
    const { check, code, enveloped } = this.format;
    this.covered(character);
    const value = check.finish(this.#sum);
    this.#sum = 0;
    if (!enveloped) return;
    for (let i = 0; i < check.length; i++) this.wire.push(value >>> 8 * i & 0xff);
    if (character === ITB) this.wire.append(Uint8Array.of(code.syn, code.syn));
  }
}

/** A clocked line has fill once a second, which keeps the far end's receiver from timing out. Others have none. */
export function bytesPerFill(settings: Settings, link: Pick<Link, "isClocked">): number {
  return link.isClocked ? Math.max(FILL_EVERY_MS / wireTimeMs(settings, 1), LEAST_BYTES_PER_FILL) : Infinity;
}

/** `message` has passed `checkBlock`. */
export function encodeBlock(format: Format, message: Uint8Array, bytesPerFill = Infinity): Uint8Array {
  const writer = new BlockWriter(format, bytesPerFill);
  writer.wire.reserve(message.length + 8);
  const last = message.length - 1;
  const firstData = dataStart(message);
  const opening = message[0] === DLE ? 2 : message[0] === STX && format.coversOpeningStx ? 0 : 1;
  for (let i = 0; i < (firstData ?? last); i++) {
    if (message[i - 1] !== DLE) writer.fillIfDue(SYN);
    if (i < opening || message[i] === SYN) writer.uncovered(message[i]);
    else if (message[i] === ITB) writer.close(ITB);
    else writer.covered(message[i]);
  }
  if (firstData !== undefined) {
    for (let i = firstData, cutAt = firstData + format.subBlockBytes; i < last; i++) {
      writer.fillIfDue(DLE);
      if (i === cutAt) {
        writer.uncovered(DLE);
        writer.close(ITB);
        writer.covered(DLE);
        writer.covered(STX);
        cutAt += format.subBlockBytes;
      }
      if (message[i] === format.code.dle) writer.uncovered(DLE);
      writer.data(message[i]);
    }
    writer.uncovered(DLE);
  }
  writer.close(message[last]);
  return envelop(format, writer.wire.view());
}
