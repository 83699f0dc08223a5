/** The registry row of full-duplex and NASDAQ lines, which differ only in their subtype. */
import { FRAMING } from "../bisync/mod.ts";
import { MODEM_CONTROLS, type Protocol } from "../protocol.ts";
import { FullDuplex } from "./station.ts";

export const fullDuplex: Protocol = {
  ...FRAMING,
  title: "Full-duplex",
  calls: ["read", "write", "control"],
  controls: MODEM_CONTROLS,
  multipoint: false,
  subtype: ({ nasdaq, unit }) => (nasdaq ? 32 : 30) + (unit === "read" ? 1 : 0),
  createStation: (settings, link) => new FullDuplex(settings, link),
};
