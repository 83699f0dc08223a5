/** The registry row of the raw asynchronous line. */
import { spell } from "../ascii.ts";
import { maxTransfer, MODEM_CONTROLS, type Protocol } from "../protocol.ts";
import { bufferWordsOf } from "./envoy-receiver.ts";
import { framingOf } from "./framing.ts";
import { explain } from "./message.ts";
import { AsyncReader } from "./reader.ts";
import { idleGapMsOf } from "./record-cutter.ts";
import { AsyncStation, CONTROLS } from "./station.ts";

export const asyncLine: Protocol = {
  title: "Asynchronous",
  calls: ["read", "write", "writeread", "control", "haltpoll"],
  barredBy: (name, { readOnly }) =>
    readOnly && (name === "write" || name === "writeread") ? "this line is read-only" : undefined,
  controls: { ...MODEM_CONTROLS, ...CONTROLS },
  minWriteCount: 2,
  multipoint: false,
  subtype: () => 40,
  maxReadCount: (settings) =>
    Math.min(maxTransfer(settings), settings.continuousReceive ? Infinity : bufferWordsOf(settings)),
  createStation: (settings, link) => new AsyncStation(settings, link),
  createReader: (settings, link, sink) => new AsyncReader(settings, link, sink),
  charsetOf: () => "utf-8",
  messageGapMs: (settings) => framingOf(settings).hasBoundaries ? 0 : idleGapMsOf(settings),
  explain,
  describe: (wire) => spell(wire),
};
