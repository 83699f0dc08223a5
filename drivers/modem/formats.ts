/** The formats that a modem's port has in turn, from the one that its line asks for. */
import { type Port, PortError, type PortFormat } from "../port.ts";
import { type ModemSettings, synchronousCommandOf } from "./settings.ts";

/** Commands are asynchronous, and RTS stays up for them. */
export function commandFormatOf(format: PortFormat): PortFormat {
  return { ...format, synchronous: false, keying: undefined };
}

export function isSynchronousCall(port: Port, format: PortFormat): boolean {
  return format.synchronous && port.isClocked === true;
}

/** Only a half-duplex modem's carrier drops between turns. To any other asynchronous modem RTS is flow control. */
export function callFormatOf(port: Port, format: PortFormat, { carrier }: ModemSettings): PortFormat {
  const synchronous = isSynchronousCall(port, format);
  if (carrier === "dsr") return { ...format, synchronous };
  if (!synchronous) return commandFormatOf(format);
  return { ...format, keying: format.keying && { ...format.keying, awaitCarrierDrop: false } };
}

/** A bare stream is let through: its far end, such as a converter or the simulator, may do the clocking. */
export function checkCanFollow(address: string, port: Port, settings: ModemSettings): void {
  const command = synchronousCommandOf(settings);
  if (!command || !port.isUart || port.isClocked) return;
  throw new PortError(
    "unusable",
    `${address} is a UART, and cannot follow the synchronous call that ${command} in modem.init asks for: ` +
      "that needs a SyncLink",
  );
}
