import { PortError, type PortFormat } from "./port.ts";

export const XON = 0x11;
export const XOFF = 0x13;

/** Two UARTs stay in step while their speeds differ by no more than this. */
const SPEED_TOLERANCE = 0.02;

export function characterMs({ speed, synchronous, dataBits, parity, stopBits }: PortFormat): number {
  const bits = synchronous ? 8 : 1 + dataBits + (parity === "none" ? 0 : 1) + stopBits;
  return bits * 1000 / speed;
}

/** A UART puts start and stop bits around the bytes of a synchronous line too. */
export function uartCharacterMs(format: PortFormat): number {
  return characterMs({ ...format, synchronous: false });
}

export function isCloseSpeed(wanted: number, actual: number): boolean {
  return Math.abs(actual - wanted) <= wanted * SPEED_TOLERANCE;
}

export function notTaken(address: string, setting: string): PortError {
  return new PortError("unusable", `${address} does not take ${setting}`);
}

export function refuseRs485(address: string, format: PortFormat): void {
  if (format.rs485) throw notTaken(address, "rs485, which needs a local UART");
}
