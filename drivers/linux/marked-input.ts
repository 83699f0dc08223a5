const MARK = 0xff;

export interface MarkedInputListener {
  data(bytes: Uint8Array): void;
  /** A parity error, a framing error or a break, which is marked as a damaged NUL. */
  damaged(byte: number): void;
}

/** Undoes termios's PARMRK, in any pieces: `FF FF` is the byte FF, and `FF 00 x` is a damaged x. */
export class MarkedInput {
  /** How many bytes of a mark have come. */
  #marked = 0;

  constructor(private readonly listener: MarkedInputListener) {}

  /** Works in place. */
  feed(bytes: Uint8Array): void {
    let [start, end] = [0, 0];
    for (const byte of bytes) {
      if (this.#marked === 2) {
        this.#marked = 0;
        if (end > start) this.listener.data(bytes.subarray(start, end));
        start = end;
        this.listener.damaged(byte);
      } else if (byte === (this.#marked === 0 ? MARK : 0)) {
        this.#marked++;
      } else {
        this.#marked = 0;
        bytes[end++] = byte;
      }
    }
    if (end > start) this.listener.data(bytes.subarray(start, end));
  }
}
