/** The framing that a line's settings call for, and the one of terminators and ETX. */
import type { Settings } from "../settings.ts";
import type { Framing, FramingOutput } from "./boundaries.ts";
import { ShapeFraming } from "./shape-framing.ts";

export const [STORE, STRIP, TERMINATE, BEGIN_TRAILER] = [0, 1, 2, 3];

/** What each character does. Later lines win. */
export function rolesOf({ terminators, strip, etx, bytesAfterEtx, profile }: Settings): Uint8Array {
  const roles = new Uint8Array(256).fill(STORE);
  if (bytesAfterEtx > 0) roles[etx] = BEGIN_TRAILER;
  // Envoy compares seven bits.
  if (bytesAfterEtx > 0 && profile) roles[etx ^ 0x80] = BEGIN_TRAILER;
  for (const character of terminators) roles[character] = TERMINATE;
  for (const character of strip) roles[character] = STRIP;
  return roles;
}

/** Records that end at a terminator, or `bytesAfterEtx` bytes after ETX. */
class DelimiterFraming implements Framing {
  readonly hasBoundaries: boolean;
  readonly needsSilence = false;
  readonly heldBytes = 0;
  readonly #roles: Uint8Array;
  readonly #trailerBytes: number;
  #trailerLeft = 0;
  /** So many of the next bytes may be check bytes after an ETX that is missing, whatever they look like. */
  #doubtfulLeft = 0;
  #isSure = true;

  constructor(readonly key: string, settings: Settings) {
    this.#roles = rolesOf(settings);
    this.#trailerBytes = settings.bytesAfterEtx;
    this.hasBoundaries = this.#roles.some((role) => role === TERMINATE || role === BEGIN_TRAILER);
  }

  scan(bytes: Uint8Array, output: FramingOutput): void {
    const roles = this.#roles;
    let from = 0;
    for (let at = 0; at < bytes.length; at++) {
      let role = roles[bytes[at]];
      if (this.#trailerLeft > 0) role = --this.#trailerLeft === 0 ? TERMINATE : STORE;
      if (this.#doubtfulLeft > 0) {
        this.#doubtfulLeft--;
        if (role === BEGIN_TRAILER || (role === TERMINATE && this.#doubtfulLeft > 0)) this.#isSure = false;
      }
      if (role === STORE) continue;
      if (role === BEGIN_TRAILER) {
        this.#trailerLeft = this.#trailerBytes;
      } else if (role === STRIP) {
        output.append(bytes, from, at);
        output.skip(1);
        from = at + 1;
      } else {
        output.append(bytes, from, from = at + 1);
        this.#end(output);
      }
    }
    output.append(bytes, from, bytes.length);
  }

  #end(output: FramingOutput): void {
    const isSure = this.#isSure;
    this.#isSure = true;
    output.boundary(isSure);
  }

  scanDamaged(output: FramingOutput): void {
    if (this.#trailerLeft === 0) this.interrupt();
    else if (--this.#trailerLeft === 0) this.#end(output);
  }

  release(): void {}

  pause(): void {
    if (this.#trailerLeft > 0) this.#isSure = false;
  }

  interrupt(): void {
    this.pause();
    this.#doubtfulLeft = this.#trailerBytes;
  }

  endBySilence(output: FramingOutput): void {
    this.#trailerLeft = this.#doubtfulLeft = 0;
    this.#isSure = true;
    output.boundary(true);
  }
}

/** Gives `former`, with its place in the record, if it frames as these settings do. */
export function framingOf(settings: Settings, former?: Framing): Framing {
  const { terminators, strip, etx, bytesAfterEtx, profile, frames } = settings;
  const key = JSON.stringify([frames, terminators, strip, bytesAfterEtx > 0 && [etx, bytesAfterEtx, Boolean(profile)]]);
  if (former?.key === key) return former;
  return frames ? new ShapeFraming(key, frames) : new DelimiterFraming(key, settings);
}
