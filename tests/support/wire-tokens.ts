/** Spells a transcript's tokens as wire bytes. It shares no code with the gateway, so that it can judge it. */

// deno-fmt-ignore
const ASCII: Record<string, number> = {
  NUL: 0, SOH: 1, STX: 2, ETX: 3, EOT: 4, ENQ: 5, ACK: 6, LF: 10, CR: 13, DLE: 16, DC1: 17, DC2: 18, NAK: 21, SYN: 22,
  ETB: 23, CAN: 24, ITB: 31, SF: 31,
};
/** The byte after DLE, in ASCII and in EBCDIC. */
const DLE_PAIRS: Record<string, number[]> = {
  ACK0: [0x30, 0x70],
  ACK1: [0x31, 0x61],
  WACK: [0x3b, 0x6b],
  RVI: [0x3c, 0x7c],
};
const EBCDIC = Uint8Array.fromHex(
  "00010203372d2e2f1605250b0c0d0e0f101112133c3d322618193f271c1d1e1f404f7f7b5b6c507d4d5d5c4e6b604b61" +
    "f0f1f2f3f4f5f6f7f8f97a5e4c7e6e6f7cc1c2c3c4c5c6c7c8c9d1d2d3d4d5d6d7d8d9e2e3e4e5e6e7e8e94ae05a5f6d" +
    "79818283848586878889919293949596979899a2a3a4a5a6a7a8a9c06ad0a107",
);
const TOKEN = /\s*(\[|\]|'[^']*'|\w+)(?:\*(\d+))?\s*/g;

/** Bytes, or null for a run of two or more SYNs. */
export type Part = number[] | null;

export class WireCode {
  readonly enveloped: boolean;
  readonly #ebcdic: boolean;
  readonly #check: unknown;
  readonly #parity: unknown = "none";

  constructor(line: Record<string, unknown> = {}) {
    const protocol = String(line.protocol ?? "async");
    const bisync = protocol.startsWith("bisync") || protocol === "full-duplex";
    const synchronous = bisync || line.synchronous === true;
    this.enveloped = synchronous && line.envelope !== "hercules";
    this.#ebcdic = bisync && line.code !== "ascii";
    this.#check = line.blockCheck ?? (bisync ? "crc16" : "lrc");
    if (synchronous && !this.#ebcdic) this.#parity = line.parity ?? "odd";
    else if (line.parityBy === "gateway") this.#parity = line.parity ?? (protocol === "async" ? "none" : "even");
  }

  #character(code: number) {
    if (this.#ebcdic) return EBCDIC[code];
    const isOdd = code.toString(2).replaceAll("0", "").length % 2 === 1;
    return this.#parity === "none" || isOdd === (this.#parity === "odd") ? code : code | 0x80;
  }

  #checkOf(covered: number[], flip: number) {
    if (this.#check === "lrc") return [this.#character(covered.reduce((sum, byte) => sum ^ byte & 0x7f, flip))];
    let sum = 0;
    for (const byte of covered) {
      sum ^= byte;
      for (let bit = 0; bit < 8; bit++) {
        sum = sum & 1 ? sum >> 1 ^ (this.#check === "crc16" ? 0xa001 : 0x8408) : sum >> 1;
      }
    }
    return [sum & 0xff ^ flip, sum >> 8];
  }

  #spell(token: string): number[] {
    if (token.startsWith("'")) return [...token.slice(1, -1)].map((c) => this.#character(c.charCodeAt(0)));
    if (token in ASCII) return [this.#character(ASCII[token])];
    if (token in DLE_PAIRS) {
      return [...this.#spell("DLE"), this.#ebcdic ? DLE_PAIRS[token][1] : this.#character(DLE_PAIRS[token][0])];
    }
    if (token === "TTD") return [...this.#spell("STX"), ...this.#spell("ENQ")];
    if (token === "PAD") return [0xff];
    if (/^[0-9A-F]{2}$/.test(token)) return [parseInt(token, 16)];
    throw new Error(`unknown token ${token}`);
  }

  parts(text: string): Part[] {
    if (text.replace(TOKEN, "")) throw new Error(`cannot read ${text.replace(TOKEN, "")}`);
    const parts: Part[] = [];
    let covered: number[] = [];
    let covering = false;
    for (const [, token, times] of text.matchAll(TOKEN)) {
      if (token === "[" || token === "]") {
        covering = token === "[";
      } else if (token === "SYNS") {
        parts.push(null);
      } else if (token === "BCC" || token === "BAD") {
        parts.push(this.#checkOf(covered, Number(token === "BAD")));
        covered = [];
      } else {
        const bytes = Array(Number(times ?? 1)).fill(this.#spell(token)).flat();
        parts.push(bytes);
        if (covering) covered = covered.concat(bytes);
      }
    }
    return parts;
  }

  join(parts: Part[]) {
    return Uint8Array.from(parts.flatMap((part) => part ?? [...this.#spell("SYN"), ...this.#spell("SYN")]));
  }

  bytes(text: string) {
    return this.join(this.parts(text));
  }

  /** How many of `heard` the parts account for, or undefined if it does not begin with them. */
  match(parts: Part[], heard: number[]): number | undefined {
    const hex = (bytes: number[]) => Uint8Array.from(bytes).toHex();
    const pattern = parts.map((part) => part ? hex(part) : `(?:${hex(this.#spell("SYN"))}){2,}`).join("");
    const found = new RegExp(`^${pattern}`).exec(hex(heard));
    return found ? found[0].length / 2 : undefined;
  }
}
