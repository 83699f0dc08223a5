/**
 * Takes results from a laboratory analyser that speaks ASTM E1381 on an asynchronous line, and prints each record as
 * a line of JSON. This is the receiving half: it sends no orders.
 *
 * The analyser bids with ENQ, sends frames, each of which gets ACK or NAK, and ends with EOT. A frame is
 * STX, a number that counts 1 to 7 and 0, text, ETB or ETX, two hex digits of checksum, CR and LF.
 *
 * It makes Envoy's calls, because an ACK must go now or never: one that waited in an outbox could answer another frame.
 */
import { Buffer } from "node:buffer";
import process from "node:process";
import { setTimeout as sleep } from "node:timers/promises";
import { Linegate, LinegateError, type Open } from "linegate";

const USAGE = "usage: lab-analyser.ts PORT";
const [STX, ETX, EOT, ENQ, ACK, LF, CR, NAK, ETB] = "\x02\x03\x04\x05\x06\n\r\x15\x17";
const FRAME = new RegExp(`^${STX}(([0-7])([^]*)([${ETB}${ETX}]))([0-9A-Fa-f]{2})${CR}${LF}$`);
const LONGEST_FRAME = 64_000;
const LONGEST_MESSAGE = 1_000_000;
/** A transfer that is silent for this long is abandoned. */
const SILENCE_MS = 30_000;
const OUTAGE_PAUSE_MS = 1000;

function checksumOf(text: string): number {
  return Buffer.from(text, "latin1").reduce((sum, byte) => sum + byte, 0) % 256;
}

/** One transfer, from ENQ to EOT. */
class Transfer {
  #lastNumber: number | undefined;
  #frame = "";
  #message = "";

  /** Gives the reply, if this character ends a frame. */
  take(character: string): string | undefined {
    if (character === STX) this.#frame = STX;
    else if (this.#frame && this.#frame.length < LONGEST_FRAME) this.#frame += character;
    if (character !== LF || !this.#frame) return;
    const isGood = this.#accept(this.#frame);
    this.#frame = "";
    return isGood ? ACK : NAK;
  }

  #accept(frame: string): boolean {
    const [, checked, digit, text, end, checksum] = FRAME.exec(frame) ?? [];
    if (!checked || checksumOf(checked) !== parseInt(checksum, 16)) return false;
    // The analyser missed our ACK, and has sent the frame again.
    if (Number(digit) === this.#lastNumber) return true;
    if (Number(digit) !== ((this.#lastNumber ?? 0) + 1) % 8) return false;
    if (this.#message.length + text.length > LONGEST_MESSAGE) return false;
    this.#lastNumber = Number(digit);
    this.#message += text;
    if (end === ETB) return true;
    // A real service stores the records here, before the ACK lets the analyser forget them.
    for (const record of this.#message.split(CR).filter(Boolean)) console.log(JSON.stringify(record.split("|")));
    this.#message = "";
    return true;
  }
}

/** While the port is lost, calls are refused. The gateway connects again by itself, and the open survives. */
async function outlastOutage(error: unknown): Promise<{ errorName: string; data?: Uint8Array }> {
  if (!(error instanceof LinegateError) || error.problem?.errorName !== "line-down") throw error;
  await sleep(OUTAGE_PAUSE_MS);
  return error.problem;
}

async function serve(open: Open, stopped: AbortSignal): Promise<void> {
  let transfer: Transfer | undefined;
  while (!stopped.aborted) {
    const { errorName, data = new Uint8Array() } = await open.read().catch(outlastOutage);
    if (["no-response", "modem-error", "line-down"].includes(errorName)) transfer = undefined;
    else if (errorName !== "ok") console.error(`READ ended with ${errorName}`);
    // A block from the gateway may hold a part of a frame, or EOT and the next ENQ.
    for (const character of Buffer.from(data).toString("latin1")) {
      if (character === EOT) transfer = undefined;
      const isBid = character === ENQ && !transfer;
      if (isBid) transfer = new Transfer();
      const reply = isBid ? ACK : transfer?.take(character);
      if (reply) await open.write({ text: reply }).catch(outlastOutage);
    }
  }
}

async function main([port, ...rest]: string[]): Promise<void> {
  if (!port || rest.length > 0) throw new Error(USAGE);
  const line = new Linegate({ url: process.env.LINEGATE_URL, token: process.env.LINEGATE_TOKEN }).line("ANALYSER");
  const terminators = [ENQ, EOT, LF].map((character) => character.charCodeAt(0));
  const format = { speed: 9600, dataBits: 8, parity: "none", stopBits: 1 } as const;
  await line.define({ protocol: "async", port, ...format, terminators, timeoutMs: SILENCE_MS });
  await using open = await line.open();
  const { farEnd = port } = await line.show();
  console.error(`Waiting for the analyser on ${farEnd}`);

  const stop = new AbortController();
  for (const signal of ["SIGINT", "SIGTERM"]) {
    process.once(signal, () => {
      stop.abort();
      open.close().catch(() => {});
    });
  }
  await serve(open, stop.signal).catch((error) => {
    if (!stop.signal.aborted) throw error;
  });
}

await main(process.argv.slice(2)).catch((error) => {
  console.error(error.message);
  process.exitCode = 1;
});
