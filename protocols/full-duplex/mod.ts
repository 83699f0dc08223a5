/** The registry row of full-duplex and NASDAQ lines, which differ only in their subtype. */
import { FRAMING } from "../bisync/mod.ts";
import { MODEM_CONTROLS } from "../protocol.ts";
import type { Protocol } from "../row.ts";
import { DUPLEX, OFF_ON, timeout, word } from "../setmode.ts";
import { FullDuplexReader } from "./reader.ts";
import { bufferBytes, FullDuplex } from "./station.ts";

export const fullDuplex: Protocol = {
  ...FRAMING,
  title: "Full-duplex",
  defaults: {
    timeoutMs: 1500,
    buffering: "dedicated",
    bufferWords: 1024,
    units: 1,
    waitCarrierDrop: false,
    clearRts: false,
  },
  rules: [
    { key: "syncs", reason: "must be at least 2 on a full-duplex line", isBroken: ({ syncs }) => syncs < 2 },
    { key: "buffering", reason: "a full-duplex line needs dedicated", isBroken: (it) => it.buffering !== "dedicated" },
    { key: "units", reason: "a full-duplex line needs 1", isBroken: ({ units }) => units !== 1 },
  ],
  longestTimeoutMs: 655_350,
  hasUnits: true,
  calls: ["read", "write", "control"],
  barredBy(name, { unit }) {
    if (name === "read" && unit === "write") return "this is the write unit of a pair: READ on its read unit";
    if (name === "write" && unit === "read") return "this is the read unit of a pair: WRITE on the line in `multi`";
  },
  readsWhileWriting: () => true,
  controls: MODEM_CONTROLS,
  modes: { 15: [timeout], 16: [word([[0x1000, "controlSequences", OFF_ON], DUPLEX])] },
  discipline: "unacknowledged",
  multipoint: false,
  farBufferBytes: bufferBytes,
  subtype: ({ nasdaq, unit }) => (nasdaq ? 32 : 30) + (unit === "read" ? 1 : 0),
  createStation: (settings, link) => new FullDuplex(settings, link),
  createReader: (settings, link, sink) => new FullDuplexReader(settings, link, sink),
};
