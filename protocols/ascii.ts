/** Control characters as application buffers hold them, whatever the line's code. */
export const NUL = 0x00;
export const SOH = 0x01;
export const STX = 0x02;
export const ETX = 0x03;
export const EOT = 0x04;
export const ENQ = 0x05;
export const ACK = 0x06;
export const DLE = 0x10;
export const DC1 = 0x11;
export const DC2 = 0x12;
export const NAK = 0x15;
export const SYN = 0x16;
export const ETB = 0x17;
export const CAN = 0x18;
export const ITB = 0x1f;
export const DEL = 0x7f;

const CONTROL_NAMES = ("NUL SOH STX ETX EOT ENQ ACK BEL BS HT LF VT FF CR SO SI " +
  "DLE DC1 DC2 DC3 DC4 NAK SYN ETB CAN EM SUB ESC FS GS RS ITB").split(" ");

export function hex(byte: number): string {
  return byte.toString(16).toUpperCase().padStart(2, "0");
}

export function isPrintable(byte: number): boolean {
  return byte >= 0x20 && byte < DEL;
}

/** ASCII bytes for people to read: `spell([2, 72, 73, 3])` is `STX "HI" ETX`. Other bytes show as `0xC8`. */
export function spell(bytes: Iterable<number>): string {
  const words: string[] = [];
  let text = "";
  for (const byte of bytes) {
    if (isPrintable(byte)) {
      text += String.fromCharCode(byte);
      continue;
    }
    if (text) words.push(JSON.stringify(text));
    text = "";
    words.push(byte === DEL ? "DEL" : CONTROL_NAMES[byte] ?? `0x${hex(byte)}`);
  }
  if (text) words.push(JSON.stringify(text));
  return words.join(" ");
}
