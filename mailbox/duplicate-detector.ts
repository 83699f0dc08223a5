/**
 * Telling a block that may be a repeat from one that only says the same thing again.
 *
 * A sender repeats what it has no acknowledgment for. So each block that we keep is in doubt until the sender shows
 * that it heard ours, and a message that begins with a block in doubt is a possible duplicate. The first block of a
 * longer message stays in doubt to its end, since a sender that is cut off may start again from there.
 */
import { crc32 } from "node:zlib";
import { type UnconfirmedBlocks, UNKNOWN_DIGEST } from "../store/line-store.ts";

/** For each station. A clash of digests only marks a message that need not have been. */
const MOST_UNCONFIRMED_BLOCKS = 8;

export function digestOf(message: Uint8Array): number {
  return crc32(message);
}

export class DuplicateDetector {
  readonly #digests: Map<string, readonly number[]>;
  /** The stations whose stored digests are more than those above. */
  readonly #settled = new Set<string>();
  #latest: { readonly address: string; readonly digests: readonly number[] } | undefined;

  constructor(stored: UnconfirmedBlocks) {
    this.#digests = new Map(stored);
  }

  has(address: string, digest: number): boolean {
    return this.#digests.get(address)?.some((other) => other === digest || other === UNKNOWN_DIGEST) ?? false;
  }

  /** Puts a block in doubt. Store what this gives with the block. `first` is the digest of its message's first block. */
  add(address: string, digest: number, first: number, endsMessage: boolean): readonly number[] {
    const others = (this.#digests.get(address) ?? []).filter((other) =>
      ![digest, first, UNKNOWN_DIGEST].includes(other)
    );
    this.#digests.set(address, [...others, ...new Set([first, digest])].slice(-MOST_UNCONFIRMED_BLOCKS));
    this.#latest = { address, digests: endsMessage ? [first, digest] : digest === first ? [] : [digest] };
    return this.#storing(address);
  }

  /** The sender has heard the acknowledgment of the latest block. */
  settle(): void {
    if (!this.#latest) return;
    const { address, digests } = this.#latest;
    this.#digests.set(address, this.#digests.get(address)!.filter((digest) => !digests.includes(digest)));
    this.#settled.add(address);
    this.#latest = undefined;
  }

  /** The sender has heard the last acknowledgment of a file that no block ended. `first` is that of its first block. */
  settleFile(address: string, first: number): void {
    this.#latest = { address, digests: [first] };
    this.settle();
  }

  /** The moment to learn of the latest block's fate has passed. */
  leaveUnsettled(): void {
    this.#latest = undefined;
  }

  /** Settling is not worth a write each time, so a crash forgets it. An orderly stop commits these. */
  savings(): UnconfirmedBlocks {
    return new Map([...this.#settled].map((address) => [address, this.#storing(address)]));
  }

  #storing(address: string): readonly number[] {
    this.#settled.delete(address);
    return this.#digests.get(address)!;
  }
}
