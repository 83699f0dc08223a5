/** `rfc2217://HOST:PORT`, with `?confirm=false` for a server that does not answer the settings. */
import { PortError } from "../port.ts";
import { endpointOf } from "../socket.ts";

export interface ServerAddress {
  /** Without the option. */
  readonly server: string;
  readonly confirms: boolean;
}

export function serverAddressOf(address: string): ServerAddress {
  const [server, ...options] = address.split("?");
  endpointOf(server);
  if (!/^(confirm=(true|false))?$/.test(options.join("?"))) {
    throw new PortError("unusable", "the only option of rfc2217:// is ?confirm=false");
  }
  return { server, confirms: options[0] !== "confirm=false" };
}
