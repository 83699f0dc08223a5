/** A port that misbehaves on purpose, so that an ordinary station behind it plays a faulty one. */
import type { Clock } from "../base/clock.ts";
import type { OpenPort, Port, PortListener } from "../drivers/port.ts";
import { STX } from "../protocols/ascii.ts";
import { PROTOCOLS } from "../protocols/registry.ts";
import type { Settings } from "../protocols/settings.ts";
import type { Faults } from "./far-end.ts";

const SPACE = 0x20;

/** The same port with another `write`. */
function withWrite(port: Port, write: Port["write"]): Port {
  return new Proxy(port, {
    get(_, name: keyof Port) {
      const member = name === "write" ? write : port[name];
      return typeof member === "function" ? member.bind(port) : member;
    },
  });
}

export function slowPort(openPort: OpenPort, slowMs: number | undefined, clock: Clock): OpenPort {
  if (!slowMs) return openPort;
  return async (address, options) => {
    const port = await openPort(address, options);
    return withWrite(port, (bytes, left) => {
      clock.after(slowMs, () => port.write(bytes, () => {}));
      // The station's own timers must not notice, or it would take itself for stalled.
      left();
    });
  };
}

/** A block is refused by damaging it on its way in, so that the protocol itself answers NAK. */
export function faultyPort(openPort: OpenPort, faults: Faults, settings: Settings): OpenPort {
  let { badChecks = 0, naks = 0 } = faults;
  const isSilent = faults.silent === true;
  if (!isSilent && badChecks === 0 && naks === 0) return openPort;

  // In EBCDIC the top bit is no parity: with it, STX is the letter b.
  const characterBits = settings.code === "ebcdic" ? 0xff : 0x7f;
  /** Until the station has answered, so that a check byte is not taken for another STX. */
  let hasDamagedBlock = false;

  function hearing(listener: PortListener): PortListener["data"] {
    return (bytes) => {
      if (isSilent) return;
      const afterStx = naks > 0 && !hasDamagedBlock ? bytes.findIndex((byte) => (byte & characterBits) === STX) + 1 : 0;
      if (afterStx > 0) {
        hasDamagedBlock = true;
        listener.data(bytes.subarray(0, afterStx));
        listener.fault("framing", SPACE);
      }
      if (afterStx < bytes.length) listener.data(bytes.subarray(afterStx));
    };
  }

  function damaged(wire: Uint8Array): Uint8Array {
    const { describe, bytesAfterCheck = 0 } = PROTOCOLS[settings.protocol];
    const decoded = describe(wire, settings);
    hasDamagedBlock = false;
    if (decoded === "NAK" && naks > 0) naks--;
    if (badChecks === 0 || !decoded.endsWith("check ok")) return wire;
    badChecks--;
    const lastCheckByte = wire.length - bytesAfterCheck - (settings.synchronous ? 2 : 1);
    // Two bits, so that the character's parity stays good.
    return wire.with(lastCheckByte, wire[lastCheckByte] ^ 0b11);
  }

  return async (address, options) => {
    const port = await openPort(address, {
      ...options,
      listener: { ...options.listener, data: hearing(options.listener) },
    });
    return withWrite(port, (wire, left) => isSilent ? left() : port.write(damaged(wire), left));
  };
}
