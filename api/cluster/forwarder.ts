/** Answers on any node what only a line's owner knows. The caller's own token goes along, and is checked again there. */
import { ERROR, Refusal } from "../../base/errors.ts";
import type { Cluster } from "../../gateway/cluster/cluster.ts";
import { NotHere } from "../../gateway/cluster/refusals.ts";
import { TAKEOVER_WAIT_MS } from "../../gateway/cluster/router.ts";
import { unansweredStatus } from "../../gateway/cluster/status.ts";
import { type LineStatus, statusOf } from "../../gateway/status.ts";
import { maySee, type Principal } from "../../gateway/tokens.ts";
import { outcomeFromJson, type Relay, STEP_HEADER, writeStep } from "../../spi/steps.ts";
import { FORWARDED_BY, FORWARDED_TO, type PeerRequest, Peers } from "./peers.ts";

/** A list does not wait longer for a node, which may be paused or dead with its lease still running. */
const LIST_WAIT_MS = 2000;
/** A shorter delay is not worth taking off a request's `waitMs`. */
const LEAST_DELAY_MS = 100;

export interface LineRequest {
  readonly raw: Request;
  readonly line: string;
  readonly body: Uint8Array | undefined;
  /** If its route has one. */
  readonly waitMs: number | undefined;
  /** Answers it on this node, within what is left of its wait. */
  here(waitMs: number | undefined, signal: AbortSignal): Promise<Response>;
}

function credentialsOf({ headers }: Request): PeerRequest["headers"] {
  return [...headers].filter(([name]) => name === "authorization");
}

export class Forwarder {
  readonly #peers: Peers;

  constructor(private readonly cluster: Cluster, authorities?: string) {
    this.#peers = new Peers(cluster, authorities);
  }

  /** The node that passed the request on, if any did. */
  senderOf({ headers }: Request): string | undefined {
    const { name, run } = this.cluster.self;
    const meant = headers.get(FORWARDED_TO);
    if (meant === null) return;
    if (meant !== run) throw new NotHere(`the owner's URL leads to node ${name}: if this lasts, check its --advertise`);
    return headers.get(FORWARDED_BY) ?? undefined;
  }

  onLine({ raw, line, body, waitMs, here }: LineRequest): Promise<Response> {
    const { method, headers, signal } = raw;
    const { clock } = this.cluster.host;
    const startedAt = clock.now();
    const leftMs = () => {
      const delayMs = clock.now() - startedAt;
      return waitMs && delayMs >= LEAST_DELAY_MS ? Math.max(Math.round(waitMs - delayMs), 1) : waitMs;
    };
    return this.cluster.router.run(line, {
      waitMs: waitMs ?? 0,
      signal,
      isForwarded: this.senderOf(raw) !== undefined,
      onlyReads: method === "GET" || method === "HEAD",
      here: () =>
        waitMs ? this.cluster.whileOwned(line, signal, (ended) => here(leftMs(), ended)) : here(waitMs, signal),
      there: (node) => {
        const [url, left] = [new URL(raw.url), leftMs()];
        if (left !== waitMs) url.searchParams.set("waitMs", String(left));
        return this.#peers.send(node, { method, path: url.pathname + url.search, headers, body, waitMs: left, signal });
      },
    });
  }

  /** The answer of the node that a line has just been moved to. */
  showLine(raw: Request, line: string, here: () => Response): Promise<Response> {
    const request = { method: "GET", path: `/v1/lines/${line}`, headers: credentialsOf(raw), signal: raw.signal };
    return this.cluster.router.run(line, {
      waitMs: 0,
      isForwarded: false,
      onlyReads: true,
      here: () => Promise.resolve().then(here),
      there: (node) => this.#peers.send(node, request),
    });
  }

  /** In name order. Another node gets only this one's own. */
  async listLines(raw: Request, principal: Principal): Promise<LineStatus[]> {
    const { self, directory, lines, host: { catalogue } } = this.cluster;
    const own = () =>
      catalogue.lines.filter(({ name }) => maySee(principal, name) && lines.isServing(directory.entry(name)))
        .map((line) => statusOf(line, principal));
    if (this.senderOf(raw) !== undefined) return own();
    await directory.refresh();
    const request = { method: "GET", path: "/v1/lines", headers: credentialsOf(raw) };
    const theirs = await Promise.all(
      directory.nodes.filter(({ run, isAlive }) => isAlive && run !== self.run).map((node) =>
        this.#peers.send(node, { ...request, signal: AbortSignal.timeout(LIST_WAIT_MS) })
          .then(async (response): Promise<LineStatus[]> => (await response.json()).lines ?? []).catch(() => [])
      ),
    );
    const answered = Map.groupBy([...own(), ...theirs.flat()], ({ name }) => name);
    return directory.lines.filter(({ line }) => maySee(principal, line)).flatMap(({ line, definition, node }) =>
      answered.get(line)?.find((status) => status.node === node) ?? answered.get(line)?.[0] ??
        unansweredStatus(this.cluster, line, definition, principal) ??
        []
    ).sort((a, b) => a.name < b.name ? -1 : 1);
  }

  /** For one request. A command on many lines waits for a takeover once, and not once for each. */
  relayFor(raw: Request): Relay {
    const { clock } = this.cluster.host;
    const isForwarded = this.senderOf(raw) !== undefined;
    let patienceMs = TAKEOVER_WAIT_MS;
    return async (step, { command, onlyReads, here }) => {
      const headers = [...credentialsOf(raw), [STEP_HEADER, writeStep(step)] as const];
      const startedAt = clock.now();
      try {
        return await this.cluster.router.run(step.name, {
          waitMs: 0,
          isForwarded,
          onlyReads,
          here,
          there: async (node) => {
            const response = await this.#peers.send(node, { method: "POST", path: "/v1/spi", headers, body: command });
            const answer = await response.json();
            if (!response.ok) throw new Refusal(ERROR.LINE_DOWN, `node ${node.name} refuses: ${answer.detail}`);
            return outcomeFromJson(answer);
          },
        }, patienceMs);
      } catch (error) {
        patienceMs = Math.max(patienceMs - (clock.now() - startedAt), 0);
        throw error;
      }
    };
  }

  /** Ends the requests that wait for other nodes. */
  close(): void {
    this.#peers.close();
  }
}
