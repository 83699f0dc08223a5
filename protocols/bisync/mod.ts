/** The registry rows of the three BISYNC roles. */
import { maxTransfer, MODEM_CONTROLS, type Protocol } from "../protocol.ts";
import { describe } from "./describe.ts";
import { explain, wireBytesOf } from "./message.ts";
import { PointToPoint } from "./point-to-point.ts";
import { CONTROLS } from "./station.ts";
import { Supervisor } from "./supervisor.ts";
import { FIRST_BLOCK, Tributary } from "./tributary.ts";

/** What every protocol with BISYNC framing has in its row. */
export const FRAMING = {
  minWriteCount: 3,
  maxReadCount: maxTransfer,
  explain: (message, _mcw, settings) => explain(message, settings),
  wireBytesOf,
  describe,
} as const satisfies Partial<Protocol>;

export const bisyncPointToPoint: Protocol = {
  ...FRAMING,
  title: "BISYNC point-to-point",
  calls: ["read", "write", "writeread", "control", "haltpoll"],
  controls: { ...MODEM_CONTROLS, ...CONTROLS },
  refusingControls: [CONTROLS.eot, CONTROLS.hangup, CONTROLS.disconnect],
  multipoint: false,
  subtype: ({ switched }) => switched ? 1 : 0,
  createStation: (settings, link) => new PointToPoint(settings, link),
};

const { eot, wack, rvi, ttd, monitor } = CONTROLS;

export const bisyncSupervisor: Protocol = {
  ...FRAMING,
  title: "BISYNC multipoint supervisor",
  calls: ["read", "write", "writeread", "control", "haltpoll", "definelist", "changelist"],
  controls: { ...MODEM_CONTROLS, eot, wack, rvi, ttd, monitor },
  refusingControls: [eot],
  multipoint: true,
  subtype: ({ burroughsMultipoint }) => burroughsMultipoint ? 10 : 3,
  createStation: (settings, link) => new Supervisor(settings, link),
};

export const bisyncTributary: Protocol = {
  ...FRAMING,
  title: "BISYNC multipoint tributary",
  calls: ["read", "write", "writeread", "control", "definelist", "changelist"],
  controls: { ...MODEM_CONTROLS, eot, wack, ttd, monitor },
  refusingControls: [eot],
  multipoint: true,
  sendsWhenPolled: true,
  subtype: () => 2,
  createStation: (settings, link) => new Tributary(settings, link),
  explain: (message, mcw, settings) => ({ ...explain(message, settings), firstBlock: (mcw & FIRST_BLOCK) !== 0 }),
};
