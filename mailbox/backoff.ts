const FIRST_BACKOFF_MS = 250;
const LONGEST_BACKOFF_MS = 5000;

/** How long a station is left alone after so many tries have failed. */
export function backoffAfter(tries: number): number {
  return Math.min(FIRST_BACKOFF_MS * 2 ** (tries - 1), LONGEST_BACKOFF_MS);
}
