/** What a trace keeps of one transmission or note. */
export interface RawRecord {
  readonly seq: number;
  /** Milliseconds since 1970, with a fraction. */
  readonly time: number;
  readonly kind: number;
  /** The length before it was cut to fit. */
  readonly length: number;
  readonly bytes: Uint8Array;
}

const HEADER_BYTES = 23;
const PAGE_BYTES = 2048;

interface Page {
  readonly bytes: Uint8Array;
  readonly view: DataView;
  used: number;
  lastSeq: number;
}

/**
 * Records packed into pages of bytes, so that tracing every line all the time makes no garbage. Pages are taken as
 * they are needed, and the oldest is reused.
 */
export class RecordRing {
  readonly #pages: Page[] = [];
  #size = 0;

  constructor(private readonly capacity: number) {}

  /** Keeps the first `keep` bytes. Without `wrap`, a full ring takes nothing and returns false. */
  add(seq: number, time: number, kind: number, bytes: Uint8Array, keep: number, wrap: boolean): boolean {
    const kept = Math.min(bytes.length, keep, this.capacity / 2);
    const page = this.#pageWithRoom(HEADER_BYTES + kept, wrap);
    if (!page) return false;
    const { view, used } = page;
    view.setFloat64(used, seq);
    view.setFloat64(used + 8, time);
    view.setUint32(used + 16, bytes.length);
    view.setUint16(used + 20, kept);
    view.setUint8(used + 22, kind);
    page.bytes.set(kept === bytes.length ? bytes : bytes.subarray(0, kept), used + HEADER_BYTES);
    page.used += HEADER_BYTES + kept;
    page.lastSeq = seq;
    return true;
  }

  #pageWithRoom(needed: number, wrap: boolean): Page | undefined {
    const last = this.#pages.at(-1);
    if (last && last.used + needed <= last.bytes.length) return last;
    const size = Math.ceil(needed / PAGE_BYTES) * PAGE_BYTES;
    let page: Page | undefined;
    while (this.#size + size > this.capacity) {
      if (!wrap) return;
      page = this.#pages.shift()!;
      this.#size -= page.bytes.length;
    }
    if (page?.bytes.length !== size) {
      const bytes = new Uint8Array(size);
      page = { bytes, view: new DataView(bytes.buffer), used: 0, lastSeq: 0 };
    }
    page.used = 0;
    this.#size += size;
    this.#pages.push(page);
    return page;
  }

  /** The records after `after`, oldest first. Their bytes are valid until the next `add`. */
  *read(after: number): Generator<RawRecord> {
    for (const { bytes, view, used, lastSeq } of this.#pages) {
      for (let at = 0; at < used && lastSeq > after;) {
        const [seq, start] = [view.getFloat64(at), at + HEADER_BYTES];
        const end = start + view.getUint16(at + 20);
        if (seq > after) {
          const [time, length, kind] = [view.getFloat64(at + 8), view.getUint32(at + 16), view.getUint8(at + 22)];
          yield { seq, time, kind, length, bytes: bytes.subarray(start, end) };
        }
        at = end;
      }
    }
  }
}
