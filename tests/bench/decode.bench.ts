/** Each iteration decodes 1 MB of wire bytes in 4 KiB reads, so iterations a second are MB/s. */
import { concat } from "../../base/bytes.ts";
import { Decoder } from "../../protocols/bisync/decoder.ts";
import { encodeBlock } from "../../protocols/bisync/encoder.ts";
import { formatOf } from "../../protocols/bisync/format.ts";
import { settingsFor } from "../support/settings.ts";

const WIRE_BYTES = 1_000_000;
const READ_BYTES = 4096;

const format = formatOf(settingsFor({ protocol: "bisync-point-to-point" }));
const text = (length: number) => concat(2, Array.from({ length }, (_, i) => 0x20 + i % 95), 3);
const data = (length: number) => concat(0x10, 2, Array.from({ length }, (_, i) => i * 7 % 256), 3);

const CASES = {
  "text, 4,000-byte blocks": text(4000),
  "text, 256-byte blocks": text(256),
  "text, 80-byte blocks": text(80),
  "transparent data, 4,000-byte blocks": data(4000),
};

for (const [name, message] of Object.entries(CASES)) {
  const block = encodeBlock(format, message);
  const wire = Uint8Array.from({ length: WIRE_BYTES }, (_, i) => block[i % block.length]);
  Deno.bench(`decode 1 MB of EBCDIC with CRC-16: ${name}`, () => {
    const decoder = new Decoder(format);
    let blocks = 0;
    for (let from = 0; from < wire.length; from += READ_BYTES) {
      const piece = wire.subarray(from, from + READ_BYTES);
      for (let at = 0; at < piece.length;) {
        at = decoder.decode(piece, at);
        if (decoder.frame?.kind === "block") blocks++;
      }
    }
    if (blocks < Math.floor(WIRE_BYTES / block.length)) throw new Error(`only ${blocks} good blocks`);
  });
}
