/** What `send` and `receive` share: reaching a line's mailbox, and what they tell the user. */
import { Linegate, LinegateError } from "../../openapi/client.ts";
import type { Line, Routes, Schemas } from "../../openapi/client.ts";
import { gatewayAddressOf, type GatewayOptions } from "../gateway-options.ts";
import { printable } from "../log.ts";

/** Status 1 is that of any command's error. */
export const EXIT = { done: 0, nothing: 2, doubtful: 3 } as const;

export interface RemoteLine {
  /** Its requests outlast a restart of the gateway. */
  readonly line: Line;
  /** For requests that are made only once. */
  readonly api: Routes;
  /** As it was at first. */
  readonly status: Schemas["Line"];
}

function withAdvice(error: unknown): unknown {
  if (!(error instanceof LinegateError)) return error;
  if (error.status === 401) return new Error(`${error.message}; use --token, or LINEGATE_TOKEN`);
  return /certificate/i.test(error.message)
    ? new Error(`${error.message}; give its certificate with --ca-file`)
    : error;
}

/** Fails at once if the gateway, the line or its mailbox is not there. */
export async function reachLine(name: string, options: GatewayOptions): Promise<RemoteLine> {
  const { base, token, client } = await gatewayAddressOf(options);
  const address = { url: base.href.slice(0, -1), token, fetch: (request: Request) => fetch(request, { client }) };
  const status = await new Linegate({ ...address, retryForMs: 0 }).line(name).show()
    .catch((error) => Promise.reject(withAdvice(error)));
  if (!status.mailbox) throw new Error(`line ${status.name} has no mailbox: define it with "mailbox": {}`);
  const gateway = new Linegate(address);
  return { line: gateway.line(status.name), api: gateway.api, status };
}

export function tell(news: string): void {
  console.error(printable(news));
}

export function bytesInWords(bytes: number): string {
  return `${bytes.toLocaleString("en-US")} ${bytes === 1 ? "byte" : "bytes"}`;
}
