/** A `PortFormat` as a SyncLink's parameters. The driver checks none of them, so that is done here. */
import { isCloseSpeed } from "../format.ts";
import { Struct } from "../linux/abi.ts";
import type { PortFormat } from "../port.ts";
import { MGSL, MGSL_PARAMS } from "./abi.ts";

/** The card makes every speed by dividing this by a whole number of 16 bits. */
const OSCILLATOR_HZ = 14_745_600;
const LARGEST_DIVISOR = 65_536;
const TICKS_PER_ASYNCHRONOUS_BIT = 16;
const NO_ADDRESS_FILTER = 0xff;

const PARITIES = { none: MGSL.ASYNC_PARITY_NONE, even: MGSL.ASYNC_PARITY_EVEN, odd: MGSL.ASYNC_PARITY_ODD };
const INTERFACES = { rs232: MGSL.MGSL_INTERFACE_RS232, v35: MGSL.MGSL_INTERFACE_V35, rs422: MGSL.MGSL_INTERFACE_RS422 };

/** Names the first setting that a SyncLink cannot have. */
export function settingNotTaken({ synchronous, clocking, speed, rs485 }: PortFormat): string | undefined {
  if (rs485) return "rs485";
  if (synchronous && !clocking) return "an envelope that has no SYNs";
  if (synchronous && clocking?.clock === "modem") return;
  const topSpeed = OSCILLATOR_HZ / (synchronous ? 1 : TICKS_PER_ASYNCHRONOUS_BIT);
  const offered = Math.round(topSpeed / Math.min(Math.ceil(topSpeed / Math.floor(speed)), LARGEST_DIVISOR));
  if (!isCloseSpeed(speed, offered)) return `speed ${speed} (it offers ${offered})`;
}

export function paramsOf({ synchronous, clocking, speed, dataBits, parity, stopBits }: PortFormat): Struct {
  const params = new Struct(MGSL_PARAMS)
    .set(MGSL_PARAMS.mode, synchronous ? MGSL.MGSL_MODE_RAW : MGSL.MGSL_MODE_ASYNC)
    .set(MGSL_PARAMS.data_rate, synchronous ? 9600 : speed);
  params.bytes[MGSL_PARAMS.addr_filter] = NO_ADDRESS_FILTER;
  params.bytes[MGSL_PARAMS.data_bits] = dataBits;
  params.bytes[MGSL_PARAMS.stop_bits] = stopBits;
  params.bytes[MGSL_PARAMS.parity] = PARITIES[parity];
  if (!synchronous || !clocking) return params;
  const isInternal = clocking.clock === "internal";
  const flags = (isInternal ? MGSL.HDLC_FLAG_TXC_BRG | MGSL.HDLC_FLAG_RXC_BRG : 0) |
    (clocking.receiveNeedsCarrier ? MGSL.HDLC_FLAG_AUTO_DCD : 0);
  params.view.setUint16(MGSL_PARAMS.flags, flags, true);
  return params.set(MGSL_PARAMS.clock_speed, isInternal ? speed : 0);
}

/** The word of MGSL_IOCSIF. An earlier program may have left the high bit first on the wire. */
export function interfaceOf({ electrical = "rs232" }: PortFormat, former: number): number {
  return former & ~(MGSL.MGSL_INTERFACE_MASK | MGSL.MGSL_INTERFACE_MSB_FIRST) | INTERFACES[electrical];
}
