/** Notices a Telnet peer on a port that takes its bytes as they are. */
import { beginsWithNegotiation, NEGOTIATION_BYTES } from "./rfc2217/telnet.ts";

export const TELNET_WARNING =
  "the far end began as Telnet does, and Telnet doubles each FF and adds bytes of its own: " +
  "put the terminal server in raw mode, or dial it with rfc2217://";

/** Gives what must see the input of one connection. A device may begin with the same bytes, so they stay data. */
export function watchForTelnet(noticed: () => void): (bytes: Uint8Array) => void {
  const first: number[] = [];
  return (bytes) => {
    if (first.length === NEGOTIATION_BYTES) return;
    first.push(...bytes.subarray(0, NEGOTIATION_BYTES - first.length));
    if (beginsWithNegotiation(first)) noticed();
  };
}
