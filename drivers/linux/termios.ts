/** A `PortFormat` as the kernel's structs, and back again to see what a device really took. */
import { isCloseSpeed, XOFF, XON } from "../format.ts";
import type { PortFormat } from "../port.ts";
import { C, SPEED_CODES, Struct, STRUCTS } from "./abi.ts";

const { termios2: TERMIOS, serial_struct: SERIAL } = STRUCTS;
/** The top speed of a PC's UART, which makes every other speed by dividing it by a whole number. */
const PC_UART_SPEED = 115_200;
const SIZE_BITS = { 5: C.CS5, 6: C.CS6, 7: C.CS7, 8: C.CS8 };
const PARITY_BITS = { none: 0, even: C.PARENB, odd: C.PARENB | C.PARODD };

/** Every flag is set afresh, so that nothing of an earlier user's echo or translation is left. */
function rawTermios(speed: number, inputFlags: number, controlFlags: number): Struct {
  const wholeSpeed = Math.floor(speed);
  const termios = new Struct(TERMIOS)
    .set(TERMIOS.c_iflag, inputFlags)
    .set(TERMIOS.c_cflag, controlFlags | C.CREAD | C.CLOCAL | (SPEED_CODES.get(wholeSpeed) ?? C.BOTHER))
    .set(TERMIOS.c_ispeed, wholeSpeed)
    .set(TERMIOS.c_ospeed, wholeSpeed);
  termios.bytes[TERMIOS.c_cc + C.VMIN] = 1;
  termios.bytes[TERMIOS.c_cc + C.VSTART] = XON;
  termios.bytes[TERMIOS.c_cc + C.VSTOP] = XOFF;
  return termios;
}

/** A pty has no character format, and refuses to be given one. */
export function ptyTermios(format: PortFormat): Struct {
  return rawTermios(format.speed, 0, C.CS8);
}

/** For a clocked port, whose own parameters hold the format. Any speed but 0 will do. */
export function clockedTermios(): Struct {
  return rawTermios(9600, 0, C.CS8 | C.HUPCL);
}

/** Whether input that came under these settings may have been changed, as a terminal's CR is to NL. */
export function altersInput(termios: Struct): boolean {
  const translations = C.PARMRK | C.ISTRIP | C.INLCR | C.IGNCR | C.ICRNL | C.IXON;
  return (termios.get(TERMIOS.c_iflag) & translations | termios.get(TERMIOS.c_lflag) & (C.ISIG | C.ICANON)) !== 0;
}

/** Damaged characters and breaks are marked in the input: see `MarkedInput`. */
export function uartTermios({ speed, dataBits, parity, stopBits, flowControl }: PortFormat): Struct {
  return rawTermios(
    speed,
    C.INPCK | C.PARMRK | (flowControl === "xonxoff" ? C.IXON | C.IXOFF : 0),
    C.HUPCL | SIZE_BITS[dataBits] | PARITY_BITS[parity] | (stopBits === 2 ? C.CSTOPB : 0) |
      (flowControl === "rtscts" ? C.CRTSCTS : 0),
  );
}

/** The 8250 driver reports the speed that it was asked for, not the one that its divisor gives. */
function realSpeed(reported: number, chip: Struct): number {
  const type = chip.get(SERIAL.type);
  const isPcUart = type >= C.PORT_8250 && type <= C.PORT_16550A && chip.get(SERIAL.baud_base) === PC_UART_SPEED;
  if (!isPcUart || reported > PC_UART_SPEED) return reported;
  return Math.round(PC_UART_SPEED / Math.round(PC_UART_SPEED / reported));
}

/**
 * A driver that cannot do something succeeds, and changes the struct. Names the first such setting. `chip` is the
 * answer to TIOCGSERIAL, or zeros.
 */
export function settingNotTaken(
  format: PortFormat,
  taken: Struct,
  chip = new Struct(SERIAL),
): string | undefined {
  const speed = realSpeed(taken.get(TERMIOS.c_ospeed), chip);
  if (!isCloseSpeed(format.speed, speed)) return `speed ${format.speed} (it offers ${speed})`;
  const changed = uartTermios(format).get(TERMIOS.c_cflag) ^ taken.get(TERMIOS.c_cflag);
  const bits = { dataBits: C.CSIZE, parity: PARITY_BITS.odd, stopBits: C.CSTOPB, flowControl: C.CRTSCTS };
  const key = (Object.keys(bits) as (keyof typeof bits)[]).find((key) => changed & bits[key]);
  return key && `${key} ${format[key]}`;
}
