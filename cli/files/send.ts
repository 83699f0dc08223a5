/** `linegate send`: one file to a line's outbox, and an exit status that says what became of it. */
import { messageOf } from "../../base/refusal.ts";
import { LinegateError, type OutboxMessage } from "../../openapi/client.ts";
import type { Device } from "../../protocols/files.ts";
import type { GatewayOptions } from "../gateway-options.ts";
import { untilSignalled } from "../options.ts";
import { type InputOptions, readInput } from "./input.ts";
import { withProgress } from "./progress.ts";
import { bytesInWords, EXIT, reachLine, type RemoteLine, tell } from "./remote-line.ts";

export interface SendOptions extends GatewayOptions, InputOptions {
  readonly device?: Device;
  readonly address?: string;
  readonly entry?: number;
  readonly heading?: string;
  readonly key?: string;
  readonly resendInDoubt?: boolean;
  readonly timeout?: number;
}

const MESSAGE = "/v1/lines/{line}/outbox/{id}";
/** For each request that is made after the user has stopped waiting. */
const LAST_REQUEST_MS = 10_000;

function causeOf({ error, errorName, detail }: OutboxMessage): string {
  return `error ${error}, ${errorName}${detail ? `: ${detail}` : ""}`;
}

function report(message: OutboxMessage): number {
  const { id, state, size } = message;
  if (state === "delivered") {
    console.log(`message ${id} is delivered: ${bytesInWords(size)}`);
    return EXIT.done;
  }
  if (state === "failed") {
    tell(`linegate: message ${id} has failed, and none of it arrived (${causeOf(message)})`);
    return EXIT.nothing;
  }
  const fate = state === "in-doubt"
    ? `all or part of it may have arrived (${causeOf(message)})`
    : `it is still ${state}`;
  tell(`linegate: message ${id} is in doubt: ${fate}. Find out before you send it again`);
  return EXIT.doubtful;
}

async function look({ api, line }: RemoteLine, id: string, signal: AbortSignal): Promise<OutboxMessage> {
  const { data, error } = await api.GET(MESSAGE, { params: { path: { line: line.name, id } }, signal });
  if (!data) throw new Error(error?.detail ?? "no answer from the gateway");
  return data;
}

async function progressOf(remote: RemoteLine, id: string, signal: AbortSignal): Promise<string> {
  const message = await look(remote, id, signal);
  const { state, size, sentBytes = 0, tries } = message;
  if (state === "queued") return `message ${id} is queued${tries > 0 ? `; try ${tries} gave ${causeOf(message)}` : ""}`;
  const percent = size === 0 ? 0 : Math.floor(100 * sentBytes / size);
  return `message ${id}: sent ${sentBytes.toLocaleString("en-US")} of ${bytesInWords(size)} (${percent}%)`;
}

/** A message left in the queue would go later, and twice if the user ran the command again. */
async function giveUp(remote: RemoteLine, id: string, resendsInDoubt: boolean): Promise<number> {
  const signal = AbortSignal.timeout(LAST_REQUEST_MS);
  const message = await look(remote, id, signal);
  // Such a message may be queued again although an earlier try arrived.
  if (message.state !== "queued" || resendsInDoubt) return report(message);
  const params = { path: { line: remote.line.name, id }, query: { state: "queued" as const } };
  const { response } = await remote.api.DELETE(MESSAGE, { params, signal });
  if (!response.ok) return report(await look(remote, id, signal));
  tell(`linegate: message ${id} is withdrawn, and none of it arrived`);
  return EXIT.nothing;
}

/** Gives the exit status. Throws only if nothing was stored. */
export async function send(name: string, path: string | undefined, options: SendOptions): Promise<number> {
  const remote = await reachLine(name, options);
  const { line, status: { definition: { mailbox } } } = remote;
  const content = await readInput(path, options, mailbox?.emulation !== undefined);
  const { device, address, entry, heading, resendInDoubt, key = crypto.randomUUID(), timeout } = options;
  const interrupted = new AbortController();
  untilSignalled().then(() => interrupted.abort());
  const signal = AbortSignal.any([
    interrupted.signal,
    ...timeout === undefined ? [] : [AbortSignal.timeout(timeout * 1000)],
  ]);
  let id: string | undefined;
  try {
    const message = { ...content, device, address, entry, heading, resendInDoubt };
    const posted = await line.post(message, { idempotencyKey: key, signal: interrupted.signal });
    id = posted.id;
    const finished = line.finished(id, { signal }).catch((error) => signal.aborted ? undefined : Promise.reject(error));
    const ended = await withProgress(finished, (signal) => progressOf(remote, posted.id, signal));
    return ended ? report(ended) : await giveUp(remote, id, resendInDoubt ?? mailbox?.resendInDoubt ?? false);
  } catch (error) {
    const mayBeStored = id !== undefined || interrupted.signal.aborted ||
      (error instanceof LinegateError && error.inDoubt);
    if (!mayBeStored) throw error;
    const what = id === undefined ? "the message" : `message ${id}`;
    tell(`linegate: ${what} is in doubt: ${messageOf(error)}. To find out, run this again with --key ${key}`);
    return EXIT.doubtful;
  }
}
