/**
 * Finds the bytes in the bits of a clocked line, which come 8 to a byte at no set offset, low bit first.
 *
 * While it hunts, each bit is shifted into a register until that holds SYN twice. Both SYNs are handed on, and from
 * there a byte for every 8 bits. Only the protocol knows where a frame ends, so it calls `hunt`, from inside `data`;
 * for that, each byte is handed on before the next bit is looked at.
 *
 * A clocked line is never silent: a block that is cut short runs on in FFs. So only the first few of a run are handed
 * on at once, and the others when another byte shows that they were data. The protocol then sees a gap, as on a UART.
 *
 * A frame whose SYNs are damaged gives no bytes at all. Where nobody repeats it, that loss has to be known, so the
 * hunter tells when a frame's worth of bits has passed it by.
 */

const IDLE = 0xff;
const ALL_ONES = 0xffff;
/** Enough for a block check and a pad. */
const PROMPT_IDLES = 3;
/** Twice the longest block. After so many the line is surely idle, and the offset means nothing. */
const MOST_IDLES = 8192;
/** What a leading pad looks like at any offset. */
const PADS = [0x55, 0xaa];
/** SYN SYN STX, a character, ETB and an LRC. The pads and SYNs before a good frame come to half of this. */
const SHORTEST_BLOCK_BYTES = 6;
/** Stray bytes that are this many idle ones apart are not of one frame. */
const IDLES_BETWEEN_FRAMES = 32;

export interface HunterListener {
  data(bytes: Uint8Array): void;
  /** Something as long as a block has come with no SYN SYN before it. */
  missedFrame(): void;
}

export class Hunter {
  #register = ALL_ONES;
  /** The bits of the next byte that have come; undefined while hunting. */
  #bits: number | undefined;
  #idles = 0;
  #strayBytes = 0;

  constructor(public syn: number, private readonly listener: HunterListener) {}

  /** Takes effect at the very next bit. Harmless while it hunts already. */
  hunt(): void {
    if (this.#bits === undefined) return;
    this.#bits = undefined;
    this.#register = ALL_ONES;
    this.#idles = 0;
  }

  /** Takes 8 bits, and calls `data` once at most. */
  take(raw: number): void {
    if (this.#bits === undefined) this.#countStray(raw);
    for (let bit = 0; bit < 8; bit++) {
      this.#register = this.#register >>> 1 | (raw >>> bit & 1) << 15;
      if (this.#bits === undefined) {
        if (this.#register !== (this.syn << 8 | this.syn)) continue;
        this.#bits = this.#idles = this.#strayBytes = 0;
        this.listener.data(Uint8Array.of(this.syn, this.syn));
      } else if (++this.#bits === 8) {
        this.#bits = 0;
        this.#handOn(this.#register >>> 8);
      }
    }
  }

  #countStray(raw: number): void {
    this.#idles = raw === IDLE ? this.#idles + 1 : 0;
    if (this.#idles >= IDLES_BETWEEN_FRAMES) this.#strayBytes = 0;
    if (raw === IDLE || PADS.includes(raw)) return;
    if (++this.#strayBytes === SHORTEST_BLOCK_BYTES) this.listener.missedFrame();
  }

  #handOn(byte: number): void {
    if (byte === IDLE) {
      if (++this.#idles <= PROMPT_IDLES) this.listener.data(Uint8Array.of(IDLE));
      else if (this.#idles >= MOST_IDLES) this.hunt();
      return;
    }
    const withheld = Math.max(this.#idles - PROMPT_IDLES, 0);
    this.#idles = 0;
    this.listener.data(new Uint8Array(withheld + 1).fill(IDLE).fill(byte, withheld));
  }
}
