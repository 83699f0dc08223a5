/** Taking SPI buffers to a gateway over HTTP. */
import { messageOf } from "../base/refusal.ts";
import { beginsAsBuffer } from "../spi/codec.ts";
import { gatewayAddressOf, type GatewayOptions } from "./gateway-options.ts";

/** One buffer may start many lines, each of which waits for its port. */
const ANSWER_LIMIT_MS = 10 * 60 * 1000;

/** `interruption` ends the wait for the answer, but not the command. */
export type HttpExchange = (command: Uint8Array<ArrayBuffer>, interruption?: AbortSignal) => Promise<Uint8Array>;

function refusalIn(response: Response, body: Uint8Array): string {
  try {
    const { detail } = JSON.parse(new TextDecoder().decode(body));
    if (typeof detail === "string") return response.status === 401 ? `${detail} (--token, or LINEGATE_TOKEN)` : detail;
  } catch {
    // It is no problem document, and so from no gateway.
  }
  return "that is no SPI response; is this a Linegate gateway?";
}

export async function httpExchange(options: GatewayOptions): Promise<HttpExchange> {
  const { base, token: bearer, client } = await gatewayAddressOf(options);
  const endpoint = new URL("v1/spi", base);
  const headers = { "content-type": "application/octet-stream", ...bearer && { authorization: `Bearer ${bearer}` } };
  return async (body, interruption) => {
    let response: Response;
    let answer: Uint8Array;
    try {
      const signal = AbortSignal.any([AbortSignal.timeout(ANSWER_LIMIT_MS), ...interruption ? [interruption] : []]);
      response = await fetch(endpoint, { method: "POST", headers, body, client, signal, redirect: "manual" });
      answer = await response.bytes();
    } catch (error) {
      if (interruption?.aborted) throw new Error("interrupted; the gateway may still carry the command out");
      const cause = messageOf((error instanceof Error && error.cause) || error).replace(/^error sending .*?\): /, "");
      const advice = /certificate/i.test(cause) ? "; give its certificate with --ca-file" : "";
      throw new Error(`no answer from the gateway at ${endpoint.origin}: ${cause}${advice}`);
    }
    if (response.status === 200 && beginsAsBuffer(answer)) return answer;
    throw new Error(`${endpoint.origin} answered ${response.status}: ${refusalIn(response, answer)}`);
  };
}
