import { listSerialPorts, type SerialPortInfo } from "../drivers/list-ports.ts";
import { portIdentity } from "../drivers/registry.ts";
import type { GatewayLine } from "./gateway-line.ts";

export { descriptorLimit, raiseDescriptorLimit } from "../drivers/descriptor-limit.ts";

export type FoundPort = SerialPortInfo & { readonly line?: string };

/** The serial ports of this machine, each with the line that holds it. None of them is opened. */
export function findPorts(lines: readonly GatewayLine[] = []): FoundPort[] {
  const onDevices = lines.filter((line) => !line.writer && line.connection?.address.includes("://") === false);
  const holders = new Map(onDevices.map((line) => [portIdentity(line.connection!.address), line.name]));
  return listSerialPorts().map((port) => ({ ...port, line: holders.get(portIdentity(port.path)) }));
}
