/** The registry row of full-duplex and NASDAQ lines, which differ only in their subtype. */
import { FRAMING } from "../bisync/mod.ts";
import { MODEM_CONTROLS, type Protocol } from "../protocol.ts";
import { FullDuplexReader } from "./reader.ts";
import { FullDuplex } from "./station.ts";

export const fullDuplex: Protocol = {
  ...FRAMING,
  title: "Full-duplex",
  calls: ["read", "write", "control"],
  barredBy(name, { unit }) {
    if (name === "read" && unit === "write") return "this is the write unit of a pair: READ on its read unit";
    if (name === "write" && unit === "read") return "this is the read unit of a pair: WRITE on the line in `multi`";
  },
  controls: MODEM_CONTROLS,
  multipoint: false,
  subtype: ({ nasdaq, unit }) => (nasdaq ? 32 : 30) + (unit === "read" ? 1 : 0),
  createStation: (settings, link) => new FullDuplex(settings, link),
  createReader: (settings, link, sink) => new FullDuplexReader(settings, link, sink),
};
