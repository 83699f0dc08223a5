/** Reading a request's body within a size and a time. */
import type { Clock } from "../base/clock.ts";
import { ERROR, Refusal } from "../base/errors.ts";
import { messageOf } from "../base/refusal.ts";
import { HttpRefusal } from "./problem.ts";

export const BODY_LIMIT = 64 * 1024;
export const UPLOAD_LIMIT_MS = 60_000;
/** What all uploads in progress may hold between them. A body within `BODY_LIMIT` is never refused for this. */
export const UPLOADS_LIMIT = 256 * 1024 * 1024;
/** A client that is still sending often misses the answer, so an oversized body is thrown away for this long first. */
const DISCARD_MS = 1000;

function tooLarge(limit: number): Refusal {
  return new HttpRefusal(413, ERROR.BAD_COUNT, `the body is too large: the limit is ${limit} bytes`);
}

type Reader = ReadableStreamDefaultReader<Uint8Array<ArrayBuffer>>;

/** What has come of the bodies that are read piece by piece. */
let bytesHeld = 0;

async function collect(reader: Reader, limit: number): Promise<Uint8Array> {
  const pieces: Uint8Array<ArrayBuffer>[] = [];
  let size = 0;
  try {
    while (true) {
      const { value } = await reader.read();
      if (!value) return await new Blob(pieces).bytes();
      pieces.push(value);
      size += value.length;
      bytesHeld += value.length;
      if (size > limit) throw tooLarge(limit);
      if (size > BODY_LIMIT && bytesHeld > UPLOADS_LIMIT) {
        throw new HttpRefusal(503, ERROR.NO_ROOM, `the uploads in progress hold more than ${UPLOADS_LIMIT} bytes`);
      }
    }
  } finally {
    bytesHeld -= size;
  }
}

async function readInPieces(reader: Reader, limit: number, declared: number, clock: Clock): Promise<Uint8Array> {
  try {
    if (declared > limit) throw tooLarge(limit);
    return await collect(reader, limit);
  } catch (error) {
    const timer = clock.after(DISCARD_MS, () => reader.cancel().catch(() => {}));
    while (!(await reader.read().catch(() => ({ done: true }))).done);
    timer.cancel();
    throw error;
  }
}

export function readBody(request: Request, limit: number, clock: Clock): Promise<Uint8Array> {
  const length = request.headers.get("content-length");
  const isSmall = length !== null && Number(length) <= Math.min(limit, BODY_LIMIT);
  const reader = isSmall ? undefined : request.body?.getReader();
  return new Promise((resolve, reject) => {
    const timer = clock.after(UPLOAD_LIMIT_MS, () => {
      reject(
        new HttpRefusal(408, ERROR.TIMED_OUT, `the body did not arrive within ${UPLOAD_LIMIT_MS} ms`, {
          connection: "close",
        }),
      );
      reader?.cancel().catch(() => {});
    });
    (reader ? readInPieces(reader, limit, Number(length), clock) : request.bytes()).then((bytes) => {
      timer.cancel();
      resolve(bytes);
    }, (error) => {
      timer.cancel();
      reject(
        error instanceof Refusal
          ? error
          : new Refusal(ERROR.BAD_PARAMETER, `the body was cut short: ${messageOf(error)}`),
      );
    });
  });
}
