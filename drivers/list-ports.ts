/** The machine's serial ports, as /sys tells of them. None is opened. */
import { posix } from "node:path";
import { attributeAt, linkedName, namesIn, realPath } from "./linux/files.ts";
import { hasLibc } from "./linux/libc.ts";

/** The 8250 driver keeps spare entries of this type, with no UART behind them. */
const NO_UART = "0";

export interface SerialPortInfo {
  readonly path: string;
  readonly driver?: string;
  readonly description?: string;
  readonly manufacturer?: string;
  readonly serialNumber?: string;
  /** It can carry a synchronous line as it is. */
  readonly clocked?: true;
  /** A path that stays the same when the adapter is plugged in again. */
  readonly stablePath?: string;
}

/** A device and the devices that it is part of, innermost first. */
function selfAndParents(device: string): string[] {
  const parent = posix.dirname(device);
  return parent === device ? [] : [device, ...selfAndParents(parent)];
}

function describePort(entry: string): Omit<SerialPortInfo, "path"> | undefined {
  const device = realPath(`${entry}/device`);
  if (!device || attributeAt(`${entry}/type`) === NO_UART) return;
  const parts = selfAndParents(device);
  // Newer kernels put two layers of their own between a tty and its hardware.
  const hardware = parts.find((part) => linkedName(`${part}/subsystem`) !== "serial-base") ?? device;
  const usb = parts.find((part) => attributeAt(`${part}/idVendor`));
  const port = {
    driver: linkedName(`${hardware}/driver`),
    description: usb && attributeAt(`${usb}/product`),
    manufacturer: usb && attributeAt(`${usb}/manufacturer`),
    serialNumber: usb && attributeAt(`${usb}/serial`),
  };
  if (!/synclink/i.test(`${port.driver} ${port.description}`)) return port;
  const { description = "SyncLink", manufacturer = "MicroGate" } = port;
  return { ...port, description, manufacturer, clocked: true };
}

/** `root` is the folder that holds sys and dev. */
export function listSerialPorts(root = ""): SerialPortInfo[] {
  if (!hasLibc()) return [];
  const [ttys, byId] = [`${root}/sys/class/tty`, `${root}/dev/serial/by-id`];
  const stablePaths = new Map(namesIn(byId).map((name) => [linkedName(`${byId}/${name}`), `${byId}/${name}`]));
  return namesIn(ttys).sort(new Intl.Collator("en", { numeric: true }).compare).flatMap((name) => {
    const port = describePort(`${ttys}/${name}`);
    return port ? [{ path: `${root}/dev/${name}`, ...port, stablePath: stablePaths.get(name) }] : [];
  });
}
