/** Whether a line hears its own transmissions, as behind a two-wire RS-485 adapter or a modem in loopback. */
import { concat, sameBytes } from "../../base/bytes.ts";
import { PROTOCOLS } from "../../protocols/registry.ts";
import type { LineSettings } from "../config/attribute.ts";
import type { Transmission } from "../monitor/trace.ts";
import type { Problem } from "./problems.ts";

const LEAST_ECHOES = 3;
/** The pad, and SYN in each code and parity. A receiver does not trace all of these that it hears. */
const IDLES: readonly number[] = [0xff, 0x32, 0x16, 0x96];
/** Bids and polls show an echo, so the search need not go back through a line's blocks. */
const LONGEST_SIGNAL_BYTES = 64;
const CHARACTER_BITS = 0x7f;

/** Where `wanted` is in `bytes`, beginning from `first` to `last`; or -1. */
function find(bytes: Uint8Array, wanted: Uint8Array, first: number, last: number): number {
  for (let at = first; at <= last; at++) if (sameBytes(bytes.subarray(at, at + wanted.length), wanted)) return at;
  return -1;
}

/** The latest transmissions, in a row, that were each followed by a copy. The newest may still be on its way. */
function echoedRun(traffic: readonly Transmission[], { synchronous }: LineSettings): Uint8Array[] {
  const pieces = traffic.map(({ isSent, bytes }) => ({
    isSent,
    bytes: synchronous ? bytes.filter((byte) => !IDLES.includes(byte)) : bytes.map((byte) => byte & CHARACTER_BITS),
  }));
  const heard = concat(...pieces.filter(({ isSent }) => !isSent).map(({ bytes }) => bytes));
  const newest = pieces.findLast(({ isSent }) => isSent)?.bytes;
  let run: Uint8Array[] = [];
  let [heardBefore, echoEnd, previousLength] = [0, 0, 0];
  for (const { isSent, bytes } of pieces) {
    if (!isSent) {
      heardBefore += bytes.length;
      continue;
    }
    const first = Math.max(heardBefore, echoEnd);
    // The rest of the echo before may come first, since a station can take its beginning for an answer.
    const at = find(heard, bytes, first, Math.max(first, heardBefore + previousLength));
    const isOnItsWay = bytes === newest && first + bytes.length > heard.length;
    if (at >= 0) [run, echoEnd] = [[...run, bytes], at + bytes.length];
    else if (!isOnItsWay) run = [];
    previousLength = bytes.length;
  }
  return run;
}

export function findEcho(traffic: readonly Transmission[], settings: LineSettings): Problem | undefined {
  const { discipline } = PROTOCOLS[settings.protocol];
  // Where nothing is acknowledged, a far end may well send back what it gets.
  if (discipline === "unacknowledged") return;
  const lastBlock = traffic.findLastIndex(({ bytes }) => bytes.length > LONGEST_SIGNAL_BYTES);
  const run = echoedRun(traffic.slice(lastBlock + 1), settings);
  if (run.length < LEAST_ECHOES) return;
  const areAlike = run.every((bytes) => sameBytes(bytes, run[0]));
  // An idle tributary says only EOT, and the supervisor begins its next poll with one.
  if (discipline === "tributary" && areAlike) return;
  const mayBeBids = (discipline === "contention" || discipline === "transfer") && areAlike;
  const detail = `each of the last ${run.length} transmissions came back as it was sent: ` +
    "set cancelEcho for a two-wire adapter, or take the modem out of loopback" +
    (mayBeBids ? ". Two ends that both have station: primary also answer each other's bids so" : "");
  return { code: "own-echo", detail };
}
