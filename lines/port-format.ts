import type { PortFormat } from "../drivers/port.ts";
import { SYN } from "../protocols/ascii.ts";
import { parityTable } from "../protocols/parity.ts";
import type { LineSettings } from "./config/attribute.ts";

/** The least wait for CTS, a quiet line or a clock, so that a short reply timer does not fail a healthy modem. */
const LEAST_KEYING_WAIT_MS = 1000;
const EBCDIC_SYN = 0x32;

/** Without SYNs a clocked port cannot find the bytes, and refuses the line. */
function clockingOf(settings: LineSettings): PortFormat["clocking"] {
  const { envelope, code, parity, clock, receiveNeedsCarrier, timeoutMs } = settings;
  if (envelope !== "standard") return;
  const syn = code === "ebcdic" ? EBCDIC_SYN : parityTable(parity)[SYN];
  return { syn, clock, receiveNeedsCarrier, timeoutMs: Math.max(timeoutMs, LEAST_KEYING_WAIT_MS) };
}

/** What a line's settings ask of its port. Parity that is the gateway's travels as a data bit. */
export function portFormatOf(settings: LineSettings): PortFormat {
  const { speed, synchronous, dataBits, parity, stopBits, flowControl } = settings;
  const rs485 = settings.rs485
    ? {
      rtsOnSend: settings.rs485RtsOnSend,
      delayBeforeMs: settings.rs485DelayBeforeMs,
      delayAfterMs: settings.rs485DelayAfterMs,
    }
    : undefined;
  if (!synchronous) {
    const format = { speed, synchronous, dataBits, parity, stopBits, flowControl, rs485 };
    // SETMODE may pass through 8 bits with parity, and only the port can carry a ninth bit.
    if (settings.parityBy === "port" || parity === "none" || dataBits === 8) return format;
    return { ...format, dataBits: dataBits + 1 as PortFormat["dataBits"], parity: "none" };
  }
  // Under RS-485 the kernel has RTS.
  const keying = !rs485 && (settings.clearRts || settings.waitCarrierDrop)
    ? {
      // A carrier that must stay up cannot also be waited out.
      awaitCarrierDrop: settings.waitCarrierDrop && !settings.carrierSense,
      steadyCarrierMs: Math.min(settings.timeoutMs / 2, LEAST_KEYING_WAIT_MS),
      senseCts: settings.ctsSense,
      dropRts: settings.clearRts,
      timeoutMs: Math.max(settings.timeoutMs, LEAST_KEYING_WAIT_MS),
    }
    : undefined;
  return {
    speed,
    synchronous,
    dataBits: 8,
    parity: "none",
    stopBits: 1,
    flowControl: "none",
    rs485,
    keying,
    clocking: clockingOf(settings),
    electrical: settings.electrical,
  };
}
