/** The registry rows of the three BISYNC roles. */
import { maxTransfer, MODEM_CONTROLS, type Protocol } from "../protocol.ts";
import { describe } from "./describe.ts";
import { explain } from "./message.ts";
import { PointToPoint } from "./point-to-point.ts";
import { CONTROLS } from "./station.ts";

/** What every protocol with BISYNC framing has in its row. */
export const FRAMING = {
  minWriteCount: 3,
  maxReadCount: maxTransfer,
  explain: (message, _mcw, settings) => explain(message, settings),
  describe,
} as const satisfies Partial<Protocol>;

export const bisyncPointToPoint: Protocol = {
  ...FRAMING,
  title: "BISYNC point-to-point",
  calls: ["read", "write", "writeread", "control", "haltpoll"],
  controls: { ...MODEM_CONTROLS, ...CONTROLS },
  multipoint: false,
  subtype: ({ switched }) => switched ? 1 : 0,
  createStation: (settings, link) => new PointToPoint(settings, link),
};
export const bisyncSupervisor = {} as Protocol;
export const bisyncTributary = {} as Protocol;
