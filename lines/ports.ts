import { listSerialPorts } from "../drivers/list-ports.ts";
import { portIdentity } from "../drivers/registry.ts";
import type { Line } from "./line.ts";

export { descriptorLimit, raiseDescriptorLimit } from "../drivers/descriptor-limit.ts";

export type FoundPort = Awaited<ReturnType<typeof listSerialPorts>>[number] & { readonly line?: string };

/** The serial ports of this machine, each with the line that holds it. None of them is opened. */
export async function findPorts(lines: readonly Line[] = []): Promise<FoundPort[]> {
  const ports = await listSerialPorts();
  const onDevices = lines.filter((line) => !line.writer && line.connection?.address.includes("://") === false);
  const holders = new Map(onDevices.map((line) => [portIdentity(line.connection!.address), line.name]));
  return ports.map((port) => ({ ...port, line: holders.get(portIdentity(port.path)) }));
}
