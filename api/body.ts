/** Reading a request's body within a size and a time. */
import { messageOf, Refusal } from "../lines/refusal.ts";
import type { Clock } from "../lines/vocabulary.ts";
import { HttpRefusal } from "./problem.ts";

export const BODY_LIMIT = 64 * 1024;
export const UPLOAD_LIMIT_MS = 60_000;
/** A client that is still sending often misses the answer, so an oversized body is thrown away for this long first. */
const DISCARD_MS = 1000;

const utf8 = new TextDecoder("utf-8", { fatal: true });

function tooLarge(limit: number): Refusal {
  return new HttpRefusal(413, 21, `the body is too large: the limit is ${limit} bytes`);
}

async function readUpTo(request: Request, limit: number, declared: number, clock: Clock): Promise<Uint8Array> {
  const reader = request.body?.getReader();
  if (!reader) return new Uint8Array();
  const pieces: Uint8Array<ArrayBuffer>[] = [];
  let size = declared;
  while (size <= limit) {
    const { value } = await reader.read();
    if (!value) return new Blob(pieces).bytes();
    pieces.push(value);
    size += value.length;
  }
  pieces.length = 0;
  const timer = clock.after(DISCARD_MS, () => reader.cancel().catch(() => {}));
  while (!(await reader.read().catch(() => ({ done: true }))).done);
  timer.cancel();
  throw tooLarge(limit);
}

export function readBody(request: Request, limit: number, clock: Clock): Promise<Uint8Array> {
  const length = request.headers.get("content-length");
  const fits = length !== null && Number(length) <= limit;
  return new Promise((resolve, reject) => {
    const timer = clock.after(UPLOAD_LIMIT_MS, () => {
      reject(
        new HttpRefusal(408, 162, `the body did not arrive within ${UPLOAD_LIMIT_MS} ms`, { connection: "close" }),
      );
    });
    (fits ? request.bytes() : readUpTo(request, limit, Number(length), clock)).then((bytes) => {
      timer.cancel();
      resolve(bytes);
    }, (error) => {
      timer.cancel();
      reject(error instanceof Refusal ? error : new Refusal(590, `the body was cut short: ${messageOf(error)}`));
    });
  });
}

/** An empty body counts as `{}`. The content type is not looked at, so `curl -d` works as it is. */
export function parseJson(bytes: Uint8Array): unknown {
  let text: string;
  try {
    text = utf8.decode(bytes);
  } catch {
    throw new Refusal(590, "the body is not valid UTF-8");
  }
  try {
    return JSON.parse(text);
  } catch (error) {
    if (text.trim() === "") return {};
    throw new Refusal(590, `the body is malformed JSON: ${messageOf(error)}`);
  }
}
