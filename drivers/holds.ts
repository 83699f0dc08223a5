import { PortError } from "./port.ts";

const owners = new Map<string, string>();

/** Claims a device or an address for one owner in this process. Returns what lets it go. */
export function hold(identity: string, address: string, owner: string): () => void {
  const holder = owners.get(identity);
  if (holder !== undefined) throw new PortError("held", `${address} is held by ${holder}`);
  owners.set(identity, owner);
  return () => owners.delete(identity);
}
