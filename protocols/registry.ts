import { adm2 } from "./adm2/mod.ts";
import { astm } from "./astm/mod.ts";
import { asyncLine } from "./async/mod.ts";
import { bisyncPointToPoint, bisyncSupervisor, bisyncTributary } from "./bisync/mod.ts";
import { burroughs } from "./burroughs/mod.ts";
import { fullDuplex } from "./full-duplex/mod.ts";
import type { Protocol } from "./row.ts";
import type { ProtocolName } from "./settings.ts";
import { tinet } from "./tinet/mod.ts";

export const PROTOCOLS: Readonly<Record<ProtocolName, Protocol>> = {
  "bisync-point-to-point": bisyncPointToPoint,
  "bisync-supervisor": bisyncSupervisor,
  "bisync-tributary": bisyncTributary,
  "full-duplex": fullDuplex,
  adm2,
  tinet,
  burroughs,
  async: asyncLine,
  astm,
};

export { PROTOCOL_NAMES } from "./settings.ts";
