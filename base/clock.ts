/** Time as a protocol sees it. The gateway hands in a real clock, and tests a virtual one. */
export interface Clock {
  /** Milliseconds since an arbitrary start; never goes back. */
  now(): number;
  /** Runs `action` once after `ms`, which may be fractional; never before this call has returned. */
  after(ms: number, action: () => void): Timer;
}

export interface Timer {
  /** Harmless when the timer has fired or was cancelled already. */
  cancel(): void;
}
