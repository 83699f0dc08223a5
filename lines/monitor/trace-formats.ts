/** A trace as text for people, and as pcapng for Wireshark. */
import { concat } from "../../base/bytes.ts";
import { hex } from "../../protocols/ascii.ts";
import type { TraceRecord } from "./trace.ts";

export function hexOf(bytes: Uint8Array): string {
  return Array.from(bytes, hex).join(" ");
}

const ARROWS = { out: ">", in: "<", note: "#" };

/** One line a record. `>` is sent and `<` received. */
export function traceAsText(records: readonly TraceRecord[]): string {
  return records.map(({ time, direction, decoded, bytes }) => {
    const wire = direction === "note" ? "" : `  [${hexOf(bytes)}]`;
    return `${new Date(time).toISOString()} ${ARROWS[direction]} ${decoded.replace(/\p{Cc}/gu, " ")}${wire}\n`;
  }).join("");
}

const BLOCK = { section: 0x0a0d0d0a, interface: 1, packet: 6 };
const OPTION = { end: 0, comment: 1, interfaceName: 2, packetFlags: 2 };
const BYTE_ORDER_MAGIC = 0x1a2b3c4d;
const VERSION_1_0 = 1;
const UNKNOWN_LENGTH = 0xffffffff;
/** LINKTYPE_USER0: there is no registered link type for these protocols. */
const LINK_TYPE = 147;
const DIRECTION_FLAGS = { note: 0, in: 1, out: 2 };
const LONGEST_COMMENT = 8000;

function words(...values: number[]): Uint8Array {
  const view = new DataView(new ArrayBuffer(4 * values.length));
  values.forEach((value, index) => view.setUint32(4 * index, value, true));
  return new Uint8Array(view.buffer);
}

function padded(bytes: Uint8Array): Uint8Array {
  return concat(bytes, new Uint8Array(-bytes.length & 3));
}

function option(code: number, value: Uint8Array | string): Uint8Array {
  const bytes = typeof value === "string"
    ? new TextEncoder().encode(value.slice(0, LONGEST_COMMENT).toWellFormed())
    : value;
  return concat(words(code | bytes.length << 16), padded(bytes));
}

function block(type: number, ...parts: Uint8Array[]): Uint8Array {
  const body = concat(...parts);
  return concat(words(type, body.length + 12), body, words(body.length + 12));
}

/** Each record is a packet with its direction, and its decoded form as the packet's comment. */
export function traceAsPcapng(lineName: string, records: readonly TraceRecord[]): Uint8Array {
  const packets = records.map(({ time, direction, decoded, bytes, length }) => {
    const microseconds = Math.round(time * 1000);
    return block(
      BLOCK.packet,
      words(0, Math.floor(microseconds / 2 ** 32), microseconds % 2 ** 32, bytes.length, length),
      padded(bytes),
      option(OPTION.comment, decoded),
      option(OPTION.packetFlags, words(DIRECTION_FLAGS[direction])),
      words(OPTION.end),
    );
  });
  return concat(
    block(BLOCK.section, words(BYTE_ORDER_MAGIC, VERSION_1_0, UNKNOWN_LENGTH, UNKNOWN_LENGTH)),
    block(BLOCK.interface, words(LINK_TYPE, 0), option(OPTION.interfaceName, lineName), words(OPTION.end)),
    ...packets,
  );
}
