/** The registry row of the raw asynchronous line. */
import { spell } from "../ascii.ts";
import { maxTransfer, MODEM_CONTROLS, type Protocol } from "../protocol.ts";
import { explain } from "./message.ts";
import { bufferWordsOf } from "./receiver.ts";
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
  explain,
  describe: (wire) => spell(wire),
};
