/**
 * How a test in the guest plays the far end of the card model: through words of the card's PCI configuration that a
 * real card does not use, and that its driver never touches.
 */
export const DOOR = {
  /** Write `count << 8 | bits` to add up to 8 bits, low first, to the next transmission. */
  bits: 0x80,
  /** Write to send it, beginning this many bits into one of the receiver's bytes. */
  send: 0x84,
  /** Read the next byte that the card has sent, with the flags of `SENT`. */
  sent: 0x88,
  /** Write the modem's clock in bit/s; 0 stops it. */
  clock: 0x8c,
  /** Write the modem's signals, as in `PINS`. CTS follows RTS. */
  pins: 0x90,
  /** Read the card's state, as in `STATE`. */
  state: 0x94,
  /** Read how often DTR has changed. */
  dtrChanges: 0x98,
} as const;

export const SENT = { isThere: 0x100, withRts: 0x200, synchronous: 0x400 } as const;
export const PINS = { dsr: 8, cts: 4, dcd: 2 } as const;
export const STATE = { dtr: 8, rts: 4, electricalShift: 4, modeShift: 8, divisorShift: 16 } as const;
export const MODES = { raw: 1, asynchronous: 2 } as const;
