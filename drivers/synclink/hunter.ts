/**
 * Finds the bytes in the bits of a clocked line, which come 8 to a byte at no set offset, low bit first.
 *
 * While it hunts, each bit is shifted into a register until that holds SYN twice. Both SYNs are handed on, and from
 * there a byte for every 8 bits. Only the protocol knows where a frame ends, so it calls `hunt`, from inside `data`;
 * for that, each byte is handed on before the next bit is looked at.
 *
 * A clocked line is never silent: a block that is cut short runs on in FFs. So only the first few of a run are handed
 * on at once, and the others when another byte shows that they were data. The protocol then sees a gap, as on a UART.
 */

const IDLE = 0xff;
const ALL_ONES = 0xffff;
/** Enough for a block check and a pad. */
const PROMPT_IDLES = 3;
/** Twice the longest block. After so many the line is surely idle, and the offset means nothing. */
const MOST_IDLES = 8192;

export class Hunter {
  #register = ALL_ONES;
  /** The bits of the next byte that have come; undefined while hunting. */
  #bits: number | undefined;
  #idles = 0;

  constructor(public syn: number, private readonly data: (bytes: Uint8Array) => void) {}

  /** Takes effect at the very next bit. Harmless while it hunts already. */
  hunt(): void {
    if (this.#bits === undefined) return;
    this.#bits = undefined;
    this.#register = ALL_ONES;
    this.#idles = 0;
  }

  /** Takes 8 bits, and calls `data` once at most. */
  take(raw: number): void {
    for (let bit = 0; bit < 8; bit++) {
      this.#register = this.#register >>> 1 | (raw >>> bit & 1) << 15;
      if (this.#bits === undefined) {
        if (this.#register !== (this.syn << 8 | this.syn)) continue;
        this.#bits = 0;
        this.data(Uint8Array.of(this.syn, this.syn));
      } else if (++this.#bits === 8) {
        this.#bits = 0;
        this.#handOn(this.#register >>> 8);
      }
    }
  }

  #handOn(byte: number): void {
    if (byte === IDLE) {
      if (++this.#idles <= PROMPT_IDLES) this.data(Uint8Array.of(IDLE));
      else if (this.#idles >= MOST_IDLES) this.hunt();
      return;
    }
    const withheld = Math.max(this.#idles - PROMPT_IDLES, 0);
    this.#idles = 0;
    this.data(new Uint8Array(withheld + 1).fill(IDLE).fill(byte, withheld));
  }
}
