/** The one table of events. Numbers from 2001 are the gateway's own; the others are Envoy's and its neighbours'. */
export const EVENTS = {
  handlerCrashed: {
    number: 5,
    name: "ZENV-EVT-IOPROCABENDMESS",
    critical: true,
    meaning: "A line's mailbox failed on an internal error, and starts again",
  },
  internalError: {
    number: 6,
    name: "ZENV-EVT-INTERNALERRMESS",
    critical: true,
    meaning: "An internal error. A call that meets one ends with 211, and the gateway goes on",
  },
  unknown: {
    number: 1000,
    name: "ZENV-EVT-UNKWN",
    critical: true,
    meaning: "A stored event that this release does not know",
  },
  portFailed: {
    number: 1001,
    name: "ZENV-EVT-BADEIOSTATUS",
    critical: true,
    meaning: "The port failed or is absent, or the caller of a listening port left",
  },
  modemError: {
    number: 1003,
    name: "ZENV-EVT-BADIIOCAUSE",
    critical: false,
    meaning: "Calls have begun to end with 140, for want of a modem signal or a caller",
  },
  statistics: {
    number: 1004,
    name: "ZENV-EVT-STATS-LINE",
    critical: false,
    meaning: "The line's counters, with the cause: THRES, CLOSE, ABORT, MSG-CNT or UNKWN (a path switch)",
  },
  trace: { number: 1005, name: "ZENV-EVT-TRACE", critical: false, meaning: "A trace changed: START, MODIFY or STOP" },
  configChanged: {
    number: 1006,
    name: "ZENV-EVT-CONFIG-CHG",
    critical: false,
    meaning: "An attribute changed, with its old and new value",
  },
  pathSwitched: {
    number: -1,
    name: "ZCOM-EVT-CPU-SWITCH",
    critical: false,
    meaning: "The line moved to its other port",
  },
  stateChanged: {
    number: -3,
    name: "ZCOM-EVT-SUMSTATE-CHANGE",
    critical: false,
    meaning: "The line's state changed, with the old and new state and the cause: HW or OP-REQ",
  },
  portBack: { number: -10003, name: "ZCDG-EVT-PON-INTRPT", critical: false, meaning: "The port is back" },
  command: {
    number: 2001,
    name: "ZLGT-EVT-COMMAND",
    critical: false,
    meaning: "A sensitive command, with who gave it and how it ended",
  },
  leaseExpired: {
    number: 2002,
    name: "ZLGT-EVT-LEASE-EXPIRED",
    critical: false,
    meaning: "An open was closed because its client made no request for its lease",
  },
  inboxFull: {
    number: 2003,
    name: "ZLGT-EVT-INBOX-FULL",
    critical: true,
    meaning: "The inbox is at its limit or the disk is full: nothing more is acknowledged",
  },
  inboxHasRoom: {
    number: 2004,
    name: "ZLGT-EVT-INBOX-ROOM",
    critical: false,
    meaning: "The inbox takes messages again",
  },
  messageUndelivered: {
    number: 2005,
    name: "ZLGT-EVT-UNDELIVERED",
    critical: true,
    meaning: "An outbox message has failed or is in doubt",
  },
  stationSilent: {
    number: 2006,
    name: "ZLGT-EVT-STATION-SILENT",
    critical: false,
    meaning: "A station that a mailbox polls has stopped answering, and is now polled slowly",
  },
  stationBack: { number: 2007, name: "ZLGT-EVT-STATION-BACK", critical: false, meaning: "That station answers again" },
  notice: {
    number: 2008,
    name: "ZLGT-EVT-NOTICE",
    critical: false,
    meaning: "A line was given a setting that the gateway accepts, but cannot honour",
  },
  storeFailed: {
    number: 2009,
    name: "ZLGT-EVT-STORE-FAILED",
    critical: true,
    meaning: "The store could not be read or written, with the cause. With `inDoubt`, a change may have been kept",
  },
  inputDropped: {
    number: 2010,
    name: "ZLGT-EVT-INPUT-DROPPED",
    critical: true,
    meaning: "Input that nobody repeats was lost, with the `cause` and the `bytes`. At most one in 10 s for each cause",
  },
  portWarning: {
    number: 2011,
    name: "ZLGT-EVT-PORT-WARNING",
    critical: false,
    meaning: "The port works, but something is wrong with it: the `code` is that of the line's problem",
  },
  signOnFailed: {
    number: 2016,
    name: "ZLGT-EVT-SIGN-ON-FAILED",
    critical: true,
    meaning: "The far end has not acknowledged the sign-on, and files wait until it does. Once for each connection",
  },
  takeover: {
    number: 2020,
    name: "ZLGT-EVT-TAKEOVER",
    critical: false,
    meaning: "The line went `from` one node `to` another, with the `cause`: lease-lapsed, node-stopped, moved or nodes",
  },
  nodeLapsed: {
    number: 2021,
    name: "ZLGT-EVT-NODE-LAPSED",
    critical: true,
    meaning: "A `node` could not renew its lease, and has closed the ports that other nodes may take",
  },
  nodeBack: { number: 2022, name: "ZLGT-EVT-NODE-BACK", critical: false, meaning: "That node has renewed its lease" },
  lineNotTaken: {
    number: 2023,
    name: "ZLGT-EVT-LINE-NOT-TAKEN",
    critical: true,
    meaning: "A node was given the line, and could not take it up. It keeps trying",
  },
  callConnected: {
    number: 2040,
    name: "ZLGT-EVT-CALL-CONNECTED",
    critical: false,
    meaning: "The line's modem has a call, with the words of its CONNECT",
  },
  callEnded: {
    number: 2041,
    name: "ZLGT-EVT-CALL-ENDED",
    critical: false,
    meaning: "That call is over: the gateway hung up, or the carrier was lost",
  },
  callFailed: {
    number: 2042,
    name: "ZLGT-EVT-CALL-FAILED",
    critical: false,
    meaning: "A dial or an answer got no connection, or the modem did not take its commands, with the modem's words",
  },
} as const;

export type EventKind = keyof typeof EVENTS;

export type EventData = Readonly<Record<string, unknown>>;

export interface LoggedEvent {
  /** Only grows, across restarts. */
  readonly seq: number;
  readonly time: string;
  readonly subsystem: string;
  readonly number: number;
  readonly name: string;
  readonly critical: boolean;
  readonly line?: string;
  readonly ldev?: number;
  /** Never holds a payload or a token. */
  readonly message: string;
  readonly data: EventData;
}

/** The line that an event is about. */
export interface EventSubject {
  readonly name: string;
  readonly ldev?: number;
}
