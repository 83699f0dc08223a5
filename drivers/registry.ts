/** One row for each kind of port. An address with no scheme is the path of a tty. */
import { type OpenPort, PortError } from "./port.ts";
import { openPty, ptyIdentity } from "./pty.ts";
import { serverAddressOf } from "./rfc2217/address.ts";
import { openRfc2217 } from "./rfc2217/port.ts";
import { openSerial, serialIdentity } from "./serial.ts";
import { endpointOf } from "./socket.ts";
import { listenerIdentity, openTcpListen } from "./tcp-listen.ts";
import { openTcp } from "./tcp.ts";
import { conditionsOf, wireNameOf } from "./virtual-conditions.ts";
import { openVirtual } from "./virtual.ts";

interface Driver {
  readonly open: OpenPort;
  /** Throws if the address is malformed. Gives a name for what only one line can hold, if there is such a thing. */
  identify(address: string): string | undefined;
}

const SERIAL: Driver = { open: openSerial, identify: serialIdentity };

const DRIVERS: ReadonlyMap<string, Driver> = new Map([
  ["pty", { open: openPty, identify: ptyIdentity }],
  ["tcp", { open: openTcp, identify: (address) => void endpointOf(address) }],
  ["tcp-listen", { open: openTcpListen, identify: listenerIdentity }],
  ["rfc2217", { open: openRfc2217, identify: (address) => void serverAddressOf(address) }],
  ["virtual", { open: openVirtual, identify: (address) => void [wireNameOf(address), conditionsOf(address)] }],
]);

function driverOf(address: string): Driver {
  const driver = address.startsWith("/")
    ? SERIAL
    : DRIVERS.get(/^([\w-]+):\/\//.exec(address)?.[1].toLowerCase() ?? "");
  if (driver) return driver;
  const schemes = [...DRIVERS.keys()].map((scheme) => `${scheme}://`).join(", ");
  throw new PortError(
    "unusable",
    `${JSON.stringify(address)} is no full path of a tty, such as /dev/ttyUSB0, and none of ${schemes}`,
  );
}

export const openPort: OpenPort = async (address, options) => await driverOf(address).open(address, options);

/** Two addresses with the same identity cannot be open at once. Throws a `PortError` if the address is malformed. */
export function portIdentity(address: string): string | undefined {
  return driverOf(address).identify(address);
}

export function checkPortAddress(address: string): void {
  portIdentity(address);
}

/** Whether the address means the same port on every machine. */
export function isNetworkPort(address: string): boolean {
  return /^(tcp|rfc2217):\/\//i.test(address);
}
