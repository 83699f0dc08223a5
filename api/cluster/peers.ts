/**
 * HTTP between nodes. It is not `fetch`, which may send a request again by itself, and does not say whether one that
 * failed had left.
 */
import http from "node:http";
import https from "node:https";
import type { Readable } from "node:stream";
import { messageOf } from "../../base/refusal.ts";
import type { Cluster } from "../../gateway/cluster/cluster.ts";
import { MOVE_GRACE_MS } from "../../gateway/cluster/commands.ts";
import { NotHere, Unanswered } from "../../gateway/cluster/refusals.ts";
import type { NodeRow } from "../../store/membership.ts";
import { NOT_HERE } from "../problem.ts";

/** The sender's name, and the run that it means. A request with these is never passed on again. */
export const [FORWARDED_BY, FORWARDED_TO] = ["linegate-forwarded-by", "linegate-forwarded-to"];

const CONNECT_MS = 2000;
/** A firewall may forget a connection that is idle for longer, and a request on it would be in doubt. */
const IDLE_MS = 10_000;
/** Beyond a request's own wait. A move is the slowest command. */
const SILENCE_MS = MOVE_GRACE_MS + 30_000;
/** These are about one connection, or have been checked by the node that the client called. */
// deno-fmt-ignore
const NOT_PASSED = new Set([
  "accept-encoding", "connection", "content-length", "cookie", "date", "expect", "host", "keep-alive", "origin", "te",
  "transfer-encoding", "upgrade",
]);

export interface PeerRequest {
  readonly method: string;
  /** With its query. */
  readonly path: string;
  readonly headers: Iterable<readonly [string, string]>;
  readonly body?: Uint8Array;
  readonly waitMs?: number;
  /** Ends the request, or the stream that answers it. */
  readonly signal?: AbortSignal;
}

/** The connections to one run of a node. */
interface Peer {
  readonly agent: http.Agent;
  /** What ends each request that is under way. */
  readonly requests: Set<(reason: string) => void>;
}

export class Peers {
  readonly #peers = new Map<AbortSignal, Peer>();

  /** `authorities` are the certificates, in PEM, to trust in place of the usual ones. */
  constructor(private readonly cluster: Cluster, private readonly authorities?: string) {}

  #peerOf(node: NodeRow): Peer {
    const life = this.cluster.directory.whileAlive(node);
    if (life.aborted) throw new NotHere(`node ${node.name} is not alive`);
    return this.#peers.getOrInsertComputed(life, () => {
      const { Agent } = node.url.startsWith("https:") ? https : http;
      life.addEventListener("abort", () => this.#end(life, "its lease has lapsed"));
      const agent = new Agent({ keepAlive: true, timeout: IDLE_MS, ca: this.authorities });
      return { agent, requests: new Set() };
    });
  }

  #end(life: AbortSignal, reason: string): void {
    const peer = this.#peers.get(life);
    this.#peers.delete(life);
    for (const abandon of peer?.requests ?? []) abandon(reason);
    peer?.agent.destroy();
  }

  /** Sends the request once. Rejects with `NotHere` if it has surely done nothing, and else with `Unanswered`. */
  async send(node: NodeRow, request: PeerRequest): Promise<Response> {
    const progress = { mayHaveLeft: false };
    let response: Response;
    try {
      response = await responseOf(await this.#start(node, request, progress), request.method);
    } catch (error) {
      if (progress.mayHaveLeft) throw new Unanswered(node.name, messageOf(error));
      throw new NotHere(`node ${node.name} cannot be reached at ${node.url}: ${messageOf(error)}`);
    }
    if (response.headers.has(NOT_HERE)) throw new NotHere((await response.json()).detail);
    return response;
  }

  #start(
    node: NodeRow,
    { method, path, headers: given, body, waitMs = 0, signal }: PeerRequest,
    progress: { mayHaveLeft: boolean },
  ): Promise<http.IncomingMessage> {
    const { agent, requests } = this.#peerOf(node);
    const isSecure = node.url.startsWith("https:");
    const headers = {
      ...Object.fromEntries([...given].filter(([name]) => !NOT_PASSED.has(name))),
      ...body && { "content-length": String(body.length) },
      [FORWARDED_BY]: this.cluster.self.name,
      [FORWARDED_TO]: node.run,
    };
    return new Promise((resolve, reject) => {
      signal?.throwIfAborted();
      const request = (isSecure ? https : http).request(node.url + path, { method, headers, agent }, resolve);
      // An error that is given to `destroy` goes to the socket, which may have no listener at that moment.
      const abandon = (reason: string) => {
        reject(new Error(reason));
        request.destroy();
      };
      const giveUp = () => abandon("the wait for it is over");
      const connecting = setTimeout(() => abandon(`no connection in ${CONNECT_MS} ms`), CONNECT_MS);
      const connected = () => {
        clearTimeout(connecting);
        progress.mayHaveLeft = true;
        request.setTimeout(waitMs + SILENCE_MS, () => abandon("it has been silent for too long"));
        request.end(body);
      };
      requests.add(abandon);
      signal?.addEventListener("abort", giveUp);
      request.setNoDelay();
      request.on("socket", (socket) => {
        if (request.reusedSocket) connected();
        else socket.once(isSecure ? "secureConnect" : "connect", connected);
      });
      request.on("error", reject).on("close", () => {
        clearTimeout(connecting);
        requests.delete(abandon);
        signal?.removeEventListener("abort", giveUp);
      });
    });
  }

  close(): void {
    for (const life of this.#peers.keys()) this.#end(life, "this node is stopping");
  }
}

/** An answer of known length is read whole, so that a client never gets half of one. Any other is a stream. */
async function responseOf(incoming: http.IncomingMessage, method: string): Promise<Response> {
  const headers = Object.entries(incoming.headers).filter(([name]) => !NOT_PASSED.has(name))
    .map(([name, value]): [string, string] => [name, String(value)]);
  const head = { status: incoming.statusCode, headers };
  const isEmpty = method === "HEAD" || incoming.statusCode === 204;
  if (!isEmpty && incoming.headers["content-length"] === undefined) {
    const isResumable = incoming.headers["content-type"] === "text/event-stream";
    return new Response(streamOf(incoming, isResumable), head);
  }
  const body = new Blob(await incoming.toArray());
  return new Response(isEmpty ? null : await body.bytes(), head);
}

/** Events that break off just end, and the client comes back for the rest. Anything else must be seen to be cut. */
function streamOf(incoming: Readable, isResumable: boolean): ReadableStream<Uint8Array> {
  const pieces = incoming[Symbol.asyncIterator]();
  return new ReadableStream({
    async pull(controller) {
      const { value } = await pieces.next().catch((error) =>
        isResumable ? { value: undefined } : Promise.reject(error)
      );
      if (value) controller.enqueue(value);
      else controller.close();
    },
    cancel: () => void incoming.destroy(),
  }, { highWaterMark: 0 });
}
