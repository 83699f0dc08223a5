/** `linegate receive`: from a line's inbox to files or standard output. A message is removed only once it is there. */
import type { InboxMessage } from "../../openapi/client.ts";
import type { GatewayOptions } from "../gateway-options.ts";
import { untilSignalled } from "../options.ts";
import { extrasOf, Folder, marksOf, writeToStdout } from "./output.ts";
import { withProgress } from "./progress.ts";
import { bytesInWords, EXIT, reachLine, type RemoteLine, tell } from "./remote-line.ts";

export interface ReceiveOptions extends GatewayOptions {
  readonly dir?: string;
  readonly follow?: boolean;
  readonly count?: number;
  readonly timeout?: number;
}

/** How often a timeout that has run out looks again at a line that is still receiving. */
const BUSY_RECHECK_MS = 500;

async function progressOf({ api, line }: RemoteLine, signal: AbortSignal): Promise<string> {
  const { data } = await api.GET("/v1/lines/{line}", { params: { path: { line: line.name } }, signal });
  if (!data) throw new Error("no answer");
  const bytes = data.mailbox?.receivingBytes;
  if (bytes) return `${line.name}: received ${bytesInWords(bytes)} so far`;
  return `${line.name}: waiting${data.state === "STARTED" ? "" : `; the line is ${data.state}`}`;
}

/** The inbox, a message at a time. */
class Arrivals {
  readonly #stopped = new AbortController();
  readonly #messages: AsyncGenerator<InboxMessage, void, void>;

  constructor(private readonly remote: RemoteLine, private readonly timeoutMs: number | undefined) {
    this.#messages = remote.line.inbox({ signal: this.#stopped.signal });
    untilSignalled().then(() => this.#stopped.abort());
  }

  /** Undefined after a signal, or at the timeout. */
  async next(): Promise<InboxMessage | undefined> {
    let timer: ReturnType<typeof setTimeout> | undefined;
    let isWaiting = true;
    // A message that is there, or is arriving block by block, is waited for however short the timeout is.
    const stopIfIdle = async () => {
      const { mailbox } = await this.remote.line.show().catch(() => ({ mailbox: undefined }));
      if (!isWaiting) return;
      if (mailbox?.inbox || mailbox?.receivingBytes) timer = setTimeout(stopIfIdle, BUSY_RECHECK_MS);
      else this.#stopped.abort();
    };
    if (this.timeoutMs !== undefined) timer = setTimeout(stopIfIdle, this.timeoutMs);
    try {
      const { value } = await withProgress(this.#messages.next(), (signal) => progressOf(this.remote, signal));
      return value ?? undefined;
    } finally {
      isWaiting = false;
      clearTimeout(timer);
    }
  }
}

function warn(message: InboxMessage, what: string): void {
  if (message.incomplete) tell(`linegate: ${what} is incomplete: only a part of it came`);
  if (message.possibleDuplicate) tell(`linegate: ${what} is a possible duplicate: it may repeat an earlier one`);
}

async function print(message: InboxMessage): Promise<void> {
  await writeToStdout(message);
  const { seq, address } = message;
  const extras = extrasOf(message);
  if (address !== undefined) tell(`message ${seq} is from ${JSON.stringify(address)}`);
  if (extras) tell(`message ${seq} also has ${extras}`);
  warn(message, `message ${seq}`);
}

async function save(message: InboxMessage, folder: Folder): Promise<void> {
  const path = await folder.save(message);
  console.log(path);
  warn(message, path);
}

/** Gives the exit status. */
export async function receive(name: string, options: ReceiveOptions): Promise<number> {
  const { dir, follow, count, timeout } = options;
  const remote = await reachLine(name, options);
  const folder = dir === undefined ? undefined : await Folder.open(dir, remote.line.name);
  const arrivals = new Arrivals(remote, timeout === undefined ? undefined : timeout * 1000);
  let [taken, isAnyMarked] = [0, false];
  // The newest message that was there when the first one was. A busy line would otherwise never let it end.
  let lastSeq = 0;
  for (let message = await arrivals.next(); message; message = await arrivals.next()) {
    if (taken === 0) lastSeq = (await remote.line.show()).mailbox?.lastSeq ?? 0;
    await (folder ? save(message, folder) : print(message));
    await remote.line.removeThrough(message.seq);
    taken++;
    isAnyMarked ||= marksOf(message).length > 0;
    const wantsMore = follow || (count === undefined ? folder && message.seq < lastSeq : taken < count);
    if (!wantsMore) break;
  }
  const isShort = !follow && taken < (count ?? 1);
  if (isShort) tell(`linegate: ${taken === 0 ? "nothing" : `only ${taken} of ${count}`} came`);
  return isAnyMarked ? EXIT.doubtful : isShort ? EXIT.nothing : EXIT.done;
}
