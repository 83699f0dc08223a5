/** The registry rows of the three BISYNC roles. */
import { maxTransfer, MODEM_CONTROLS } from "../protocol.ts";
import type { Protocol } from "../row.ts";
import {
  coded,
  CONTENTION,
  DUPLEX,
  type Field,
  intermediateBlockSize,
  type ModeFunctions,
  OFF_ON,
  ON_OFF,
  pollInterval,
  word,
} from "../setmode.ts";
import { describe } from "./describe.ts";
import { FILE_CODEC } from "./files/codec.ts";
import { judgeFrames } from "./judge.ts";
import { explain, wireBytesOf } from "./message.ts";
import { PointToPoint } from "./point-to-point.ts";
import { CONTROLS } from "./station.ts";
import { Supervisor } from "./supervisor.ts";
import { FIRST_BLOCK, Tributary } from "./tributary.ts";

/** What every protocol with BISYNC framing has in its row. */
export const FRAMING = {
  timing: "synchronous",
  longMessages: "etb",
  minWriteCount: 3,
  maxCount: maxTransfer,
  explain: (message, _mcw, settings) => explain(message, settings),
  wireBytesOf,
  describe,
  judgeFrames,
} as const satisfies Partial<Protocol>;

export const bisyncPointToPoint: Protocol = {
  ...FRAMING,
  title: "BISYNC point-to-point",
  calls: ["read", "write", "writeread", "control", "haltpoll"],
  controls: { ...MODEM_CONTROLS, ...CONTROLS },
  refusingControls: [CONTROLS.eot, CONTROLS.hangup, CONTROLS.disconnect],
  modes: {
    16: [word([[0x1000, "swift", OFF_ON], [0x0020, "multileaving", OFF_ON], ...CONTENTION])],
    17: [intermediateBlockSize],
    137: [coded("errDiff", ON_OFF)],
  },
  changesTypeOnlyWhenIdle: true,
  rules: [{
    key: "multileaving",
    reason: "is not available with swift",
    isBroken: (it) => it.swift && it.multileaving,
  }],
  discipline: "contention",
  multipoint: false,
  files: FILE_CODEC,
  needsApplication({ multileaving, idExchange }) {
    if (multileaving) {
      return { key: "multileaving", reason: "multileaving needs an application that makes the calls itself" };
    }
    if (idExchange) return { key: "idExchange", reason: "ID exchange needs an application to judge the IDs" };
  },
  subtype: ({ switched }) => switched ? 1 : 0,
  createStation: (settings, link) => new PointToPoint(settings, link),
};

const { eot, wack, rvi, ttd, monitor } = CONTROLS;

/** SETMODE 16 turns either role into the other. */
const ROLE: Field = [0x0003, "protocol", [null, null, "bisync-tributary", "bisync-supervisor"]];

const MULTIPOINT_MODES: ModeFunctions = {
  16: [word([[0x4000, "pollOnEot", OFF_ON], DUPLEX, ROLE]), pollInterval],
  17: [intermediateBlockSize],
};

export const bisyncSupervisor: Protocol = {
  ...FRAMING,
  title: "BISYNC multipoint supervisor",
  calls: ["read", "write", "writeread", "control", "haltpoll", "definelist", "changelist"],
  controls: { ...MODEM_CONTROLS, eot, wack, rvi, ttd, monitor },
  refusingControls: [eot],
  modes: MULTIPOINT_MODES,
  discipline: "supervisor",
  multipoint: true,
  // Doubled addresses, as on a 3270 line, keep one damaged character from naming another station.
  farEnd: { protocol: "bisync-tributary", pollAddresses: ["AA", "BB"] },
  subtype: ({ burroughsMultipoint }) => burroughsMultipoint ? 10 : 3,
  createStation: (settings, link) => new Supervisor(settings, link),
};

export const bisyncTributary: Protocol = {
  ...FRAMING,
  title: "BISYNC multipoint tributary",
  calls: ["read", "write", "writeread", "control", "definelist", "changelist"],
  controls: { ...MODEM_CONTROLS, eot, wack, ttd, monitor },
  refusingControls: [eot],
  modes: MULTIPOINT_MODES,
  discipline: "tributary",
  multipoint: true,
  farEnd: { protocol: "bisync-supervisor", pollAddresses: ["AA"] },
  subtype: () => 2,
  createStation: (settings, link) => new Tributary(settings, link),
  explain: (message, mcw, settings) => ({ ...explain(message, settings), firstBlock: (mcw & FIRST_BLOCK) !== 0 }),
};
