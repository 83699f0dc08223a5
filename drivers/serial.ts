/** A tty by its path: a UART, a USB adapter, a SyncLink, or the far end of someone's pty. */
import { hasLibc } from "./linux/libc.ts";
import { Tty, ttyIdentity } from "./linux/tty.ts";
import { type Port, PortError, type PortOptions } from "./port.ts";
import { PtyPort } from "./pty.ts";
import { isSyncLink, SyncLinkPort } from "./synclink/port.ts";
import { UartPort } from "./uart.ts";

export function serialIdentity(path: string): string {
  if (path.includes("\0")) throw new PortError("unusable", "a path cannot hold a NUL character");
  return hasLibc() ? ttyIdentity(path) : path;
}

export async function openSerial(path: string, options: PortOptions): Promise<Port> {
  const tty = await Tty.open(path, options.owner);
  try {
    if (tty.isPty) return new PtyPort(path, tty, options);
    return await new (await isSyncLink(tty) ? SyncLinkPort : UartPort)(tty, options).start(options);
  } catch (error) {
    await tty.close();
    throw error;
  }
}
