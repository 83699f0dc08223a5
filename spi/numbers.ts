/**
 * The one table of SPI's numbers. Names are the contract. Most numbers are the project's own, because Tandem never
 * published the real ones; replace them here if they come to light. An attribute's token number is in its row of the
 * attribute table, and stays below 1000. Never reuse a number.
 */
import type { Counts } from "../lines/monitor/statistics.ts";
import type { TRACE_KINDS } from "../lines/monitor/trace.ts";

export const MESSAGE_CODE = -28;
/** The token code that marks a command header: STRUCT, 8 bytes, CMDHDR (-480). */
export const COMMAND_HEADER = 0x0708_fe20;
export const HEADER_BYTES = 36;
export const BUFFER_LIMIT = 3900;
/** How deep lists may be nested. */
export const DEPTH_LIMIT = 16;
export const OWNER = "TANDEM";
export const SERVER_VERSION = "F40";
/** Julian microseconds at the start of 1970. */
export const UNIX_EPOCH = 210_866_760_000_000_000n;

/** By the prefix of their tokens' names. */
export const SUBSYSTEMS = {
  ZSPI: { name: "ZSPI", number: 1 },
  ZCOM: { name: "ZCOM", number: 21 },
  ZENV: { name: "ENVOY", number: 9007 },
  ZWAN: { name: "WAN", number: 9008 },
  ZFIL: { name: "ZFIL", number: 9009 },
} as const;
export type Subsystem = keyof typeof SUBSYSTEMS;

export const OBJECT_TYPES = { NULL: 0, PROC: 1, LINE: 2, DEV: 3, PROFILE: 4, NODE: 5 } as const;
export type ObjectType = keyof typeof OBJECT_TYPES;

const STATES = { STARTED: 1, STOPPED: 2, SUSP: 3 } as const;
export type ObjectState = keyof typeof STATES;

/** The full words for SPI's abbreviations. SCF uses them, and JSON takes them too. */
export const FULL_WORDS: Readonly<Record<string, string>> = { PROC: "PROCESS", DEV: "DEVICE", SUSP: "SUSPENDED" };

export interface CommandRow {
  readonly number: number;
  readonly scf: string;
  readonly objects: readonly ObjectType[];
  /** Only an operator may give it. */
  readonly sensitive: boolean;
  readonly meaning: string;
}

// deno-fmt-ignore
export const COMMANDS = {
  GETVERSION: { number: 0, scf: "VERSION", objects: ["NULL", "PROC"], sensitive: false, meaning: "Show the gateway's version" },
  ABORT: { number: 1, scf: "ABORT", objects: ["LINE"], sensitive: true, meaning: "Stop a line although it is open" },
  ADD: { number: 2, scf: "ADD", objects: ["PROFILE", "DEV"], sensitive: true, meaning: "Store a new profile or device" },
  ALTER: { number: 3, scf: "ALTER", objects: ["LINE", "DEV"], sensitive: true, meaning: "Change a stopped device, or a stopped line until its device stops" },
  DELETE: { number: 4, scf: "DELETE", objects: ["PROFILE", "DEV"], sensitive: true, meaning: "Remove an unused profile or a stopped device" },
  INFO: { number: 5, scf: "INFO", objects: ["LINE", "DEV", "PROFILE"], sensitive: false, meaning: "Show the configuration" },
  LISTOBJECTS: { number: 6, scf: "NAMES", objects: ["NULL", "PROC", "LINE", "DEV", "PROFILE", "NODE"], sensitive: false, meaning: "List objects by name" },
  STATUS: { number: 7, scf: "STATUS", objects: ["LINE", "DEV", "NODE"], sensitive: false, meaning: "Show the state" },
  START: { number: 8, scf: "START", objects: ["LINE", "DEV"], sensitive: true, meaning: "Create a device's process and line, or take a line's port" },
  STOP: { number: 9, scf: "STOP", objects: ["LINE", "DEV"], sensitive: true, meaning: "Let go of a closed line's port, or abort and remove a device's line" },
  STATISTICS: { number: 10, scf: "STATS", objects: ["LINE"], sensitive: false, meaning: "Show the counters" },
  RESETSTATS: { number: 11, scf: "STATS, RESET", objects: ["LINE"], sensitive: true, meaning: "Show the counters, then zero them" },
  SWITCH: { number: 12, scf: "PRIMARY", objects: ["PROC"], sensitive: true, meaning: "Move a line between its port and its backup port" },
  TRACE: { number: 13, scf: "TRACE", objects: ["LINE"], sensitive: true, meaning: "Start, change or stop a trace" },
} as const satisfies Record<string, CommandRow>;
export type CommandName = keyof typeof COMMANDS;

// deno-fmt-ignore
export const DATA_TYPES = {
  CHAR: 1, INT: 2, INT2: 3, INT4: 4, FLT2: 6, STRUCT: 7, UINT: 9, BOOLEAN: 10, ENUM: 11, BYTE: 12, TIMESTAMP: 23,
  SSID: 24, FNAME32: 25, ERROR: 28, LIST: 37, SSTBL: 38, SSCTL: 39,
} as const;
export type DataType = keyof typeof DATA_TYPES;

/** In a token code: the value starts with its own length. */
export const VARIABLE = 255;

/** Token types: a data type and a length in bytes. */
// deno-fmt-ignore
export const TOKEN_TYPES = {
  STRING: ["CHAR", VARIABLE], JSON: ["CHAR", VARIABLE], CHAR50: ["CHAR", 50], BYTESTRING: ["BYTE", VARIABLE],
  INT: ["INT", 2], "INT-PAIR": ["INT", 4], INT2: ["INT2", 4], INT4: ["INT4", 8], FLT2: ["FLT2", 8],
  BOOLEAN: ["BOOLEAN", 2], ENUM: ["ENUM", 2], TIMESTAMP: ["TIMESTAMP", 8], SSID: ["SSID", 12],
  FNAME32: ["FNAME32", 32], ERROR: ["ERROR", 14], "PARM-ERR": ["STRUCT", 8], LIST: ["LIST", 0], SSCTL: ["SSCTL", 0],
} as const satisfies Record<string, readonly [DataType, number]>;
export type TokenType = keyof typeof TOKEN_TYPES;

export interface TokenRow {
  readonly type: TokenType;
  readonly number: number;
  readonly meaning: string;
  /** The names of an ENUM's values. */
  readonly values?: Readonly<Record<string, number>>;
}

/** A copy of the trace's table, so that a client need not load that module. The type keeps the two equal. */
// deno-fmt-ignore
const RECORD_KINDS: typeof TRACE_KINDS = {
  EMSEVT: 6, LINEINFO: 22, LINERCVD: 23, LINESEND: 24, MDMSTATE: 28, POLL: 29, PSM: 30, REQRCVD: 33, REQRPLY: 34,
  SPICMD: 36, SPICMDCMPL: 37,
};

// deno-fmt-ignore
export const COUNTER_TOKENS: Counts = {
  messagesSent: 1001, messagesReceived: 1002, naksReceived: 1003, bccErrors: 1004, formatErrors: 1005, retries: 1006,
  textErrors: 1007, noBuffer: 1008, droppedBytes: 1012, echoErrors: 1013,
};

// deno-fmt-ignore
export const TOKEN_ROWS = {
  "ZSPI-TKN-RETCODE": { type: "ENUM", number: 0, meaning: "The result of one record: 0, or an error number" },
  "ZSPI-TKN-CONTEXT": { type: "BYTESTRING", number: -256, meaning: "More objects remain: send the command again with this token added" },
  "ZSPI-TKN-LIST": { type: "LIST", number: -255, meaning: "A general list" },
  "ZSPI-TKN-ENDLIST": { type: "SSCTL", number: -254, meaning: "Ends a list. Its number is overwritten with the list's length, and JSON leaves it out" },
  "ZSPI-TKN-DATALIST": { type: "LIST", number: -253, meaning: "One response record" },
  "ZSPI-TKN-ERRLIST": { type: "LIST", number: -252, meaning: "One error or warning" },
  "ZSPI-TKN-ERROR": { type: "ERROR", number: -251, meaning: "Which subsystem reports which number" },
  "ZSPI-TKN-PARM-ERR": { type: "PARM-ERR", number: -250, meaning: "The token at fault, and which of its repeats" },
  "ZSPI-TKN-ALLOW-TYPE": { type: "ENUM", number: -249, values: { "NORM-ONLY": 1, "WARN-AND-NORM": 3, "ERR-WARN-AND-NORM": 7 }, meaning: "The outcomes after which to go on to the next object. Default NORM-ONLY" },
  "ZSPI-TKN-RESPONSE-TYPE": { type: "ENUM", number: -248, values: { "ERR-AND-WARN": 6, "ERR-WARN-AND-NORM": 7 }, meaning: "The records to return. Default all" },
  "ZSPI-TKN-COMMENT": { type: "STRING", number: -247, meaning: "Up to 80 bytes, which are ignored" },
  "ZSPI-TKN-SERVER-BANNER": { type: "CHAR50", number: -246, meaning: "The gateway's name and version, for display" },
  "ZSPI-TKN-SSID-ERR": { type: "SSID", number: -245, meaning: "The subsystem ID that was wrong" },
  "ZSPI-TKN-PROC-ERR": { type: "ENUM", number: -244, meaning: "The SPI procedure that failed. The gateway never sends it" },
  "ZSPI-TKN-MANAGER": { type: "FNAME32", number: -243, meaning: "The target process, which is ignored" },

  "ZCOM-TKN-OBJNAME": { type: "STRING", number: 9001, meaning: "A name, or a pattern with * and ?. It may repeat in a command" },
  "ZCOM-TKN-OBJTYPE": { type: "ENUM", number: 9002, values: OBJECT_TYPES, meaning: "The object's type" },
  "ZCOM-TKN-OBJSTATE": { type: "ENUM", number: 9003, values: STATES, meaning: "The object's summary state" },
  "ZCOM-TKN-OLD-OBJSTATE": { type: "ENUM", number: 9004, values: STATES, meaning: "The state before a change. Reserved for events" },
  "ZCOM-TKN-CAUSE-SUMSTATE-CHG": { type: "ENUM", number: 9005, values: { UKWN: 0, HW: 1, "OP-REQ": 2 }, meaning: "Why the state changed. Reserved for events" },
  "ZCOM-TKN-CMD-TIMEOUT": { type: "TIMESTAMP", number: 9006, meaning: "Microseconds after which a command that is still running is answered with warning -2" },
  "ZCOM-TKN-SUB": { type: "ENUM", number: 9007, meaning: "Subordinate objects. Refused, as Envoy refuses it" },
  "ZCOM-TKN-SEL-SUMSTATE": { type: "INT-PAIR", number: 9008, meaning: "Selection by state. Refused, as Envoy refuses it" },

  "ZWAN-TKN-PROFILE-NAME": { type: "STRING", number: 1, meaning: "A device's profile; or the template or profile that a profile is made from" },
  "ZWAN-TKN-DEVTYPE": { type: "INT", number: 2, meaning: "The device type, always 7" },
  "ZWAN-TKN-DEV-SUBTYPE": { type: "INT", number: 3, meaning: "The device subtype, which gives the protocol" },
  "ZWAN-TKN-RECSIZE": { type: "INT", number: 4, meaning: "The record size" },
  "ZWAN-TKN-MODIFIER": { type: "STRING", number: 5, meaning: "A modifier as SCF spells it, in Envoy's units, such as `TIMEOUT 270`. It may repeat" },
  "ZWAN-TKN-REUSE": { type: "BOOLEAN", number: 6, meaning: "ADD PROFILE: if this very profile exists, that is no error" },

  "ZENV-TKN-STATS-BUFFERS-PEAK": { type: "INT4", number: 1009, meaning: "The most receive buffers in use at once" },
  "ZENV-TKN-STATS-SAMPLED-AT": { type: "TIMESTAMP", number: 1010, meaning: "When the counters were read" },
  "ZENV-TKN-STATS-RESET-AT": { type: "TIMESTAMP", number: 1011, meaning: "When the counters were last zeroed" },
  "ZENV-TKN-DETAIL": { type: "BOOLEAN", number: 2001, meaning: "INFO: add every attribute in force. STATUS: add opens, trace, path and line state" },
  "ZENV-TKN-OWN": { type: "BOOLEAN", number: 2002, meaning: "INFO: give only the attributes that were set on this object itself" },
  "ZENV-TKN-RESET": { type: "ENUM", number: 2003, values: { ALL: 0 }, meaning: "ALTER: take an attribute, or ALL, back to what the layer below gives. It may repeat" },
  "ZENV-TKN-UNSET": { type: "ENUM", number: 2004, values: {}, meaning: "ADD and INFO: this attribute has no value, whatever the profile says. It may repeat" },
  "ZENV-TKN-MESSAGE": { type: "STRING", number: 2005, meaning: "In an error list: the cause, in words" },
  "ZENV-TKN-NOTICE": { type: "STRING", number: 2006, meaning: "What a command that succeeded has passed over" },
  "ZENV-TKN-LDEV": { type: "INT2", number: 2007, meaning: "The logical device number" },
  "ZENV-TKN-PID": { type: "INT2", number: 2008, meaning: "The gateway's process ID" },
  "ZENV-TKN-FAR-END": { type: "STRING", number: 2009, meaning: "The other end of a pty, or the address that is listened on" },
  "ZENV-TKN-REASON": { type: "STRING", number: 2010, meaning: "Why the line is suspended" },
  "ZENV-TKN-OPENS": { type: "INT2", number: 2011, meaning: "The number of opens" },
  "ZENV-TKN-TRACING": { type: "BOOLEAN", number: 2012, meaning: "A trace is running" },
  "ZENV-TKN-PATH": { type: "ENUM", number: 2013, values: { primary: 1, backup: 2 }, meaning: "The port in use. SWITCH: the one to move to; default the other" },
  "ZENV-TKN-LINE-STATE": { type: "ENUM", number: 2014, values: { CONTROL: 1, READ: 2, WRITE: 3, DISCONNECT: 4, CONVERSATIONAL: 5 }, meaning: "Who has the line" },
  "ZENV-TKN-HEALTH": { type: "ENUM", number: 2050, values: { OK: 1, WARNING: 2, DOWN: 3 }, meaning: "Whether the line needs attention" },
  "ZENV-TKN-PROBLEM": { type: "STRING", number: 2051, meaning: "A problem's code, a colon, and what to try. It may repeat" },
  "ZENV-TKN-INBOX": { type: "INT4", number: 2060, meaning: "Messages in the inbox" },
  "ZENV-TKN-OUTBOX": { type: "INT4", number: 2061, meaning: "Messages in the outbox that are queued or being sent" },
  "ZENV-TKN-IN-DOUBT": { type: "INT4", number: 2062, meaning: "Messages in the outbox that are in doubt" },
  "ZENV-TKN-NODE": { type: "STRING", number: 2070, meaning: "Of several gateways, the one that has the line" },
  "ZENV-TKN-NODE-URL": { type: "STRING", number: 2071, meaning: "Where the other nodes reach a node" },
  "ZENV-TKN-NODE-LINES": { type: "INT2", number: 2072, meaning: "How many lines a node has" },
  "ZENV-TKN-NODE-VERSION": { type: "STRING", number: 2073, meaning: "A node's release" },
  "ZENV-TKN-CALL": { type: "ENUM", number: 2095, values: { IDLE: 1, PREPARING: 2, DIALLING: 3, "AWAITING-RING": 4, ANSWERING: 5, CONNECTED: 6, "HANGING-UP": 7 }, meaning: "What the line's modem is doing" },
  "ZENV-TKN-TRACE-TO": { type: "STRING", number: 2101, meaning: "Starts a trace with this label. No file is written" },
  "ZENV-TKN-TRACE-STOP": { type: "BOOLEAN", number: 2102, meaning: "Stops the trace" },
  "ZENV-TKN-TRACE-COUNT": { type: "INT", number: 2103, meaning: "Records after which the trace stops; -1 is no limit" },
  "ZENV-TKN-TRACE-PAGES": { type: "INT", number: 2104, meaning: "The trace's size in pages of 2 KiB, 4 to 1024" },
  "ZENV-TKN-TRACE-RECSIZE": { type: "INT", number: 2105, meaning: "Bytes kept of each record" },
  "ZENV-TKN-TRACE-WRAP": { type: "BOOLEAN", number: 2106, meaning: "Overwrite the oldest records when the trace is full" },
  "ZENV-TKN-TRACE-SELECT": { type: "ENUM", number: 2107, values: { ALL: -1, ...RECORD_KINDS }, meaning: "A kind of record to keep. It may repeat. Other numbers up to 40 select nothing" },
  "ZENV-TKN-TRACE-BACKUP": { type: "BOOLEAN", number: 2108, meaning: "Trace the backup process. Ignored" },
  "ZENV-TKN-TRACE-NOCOLL": { type: "BOOLEAN", number: 2109, meaning: "Run no collector. Ignored" },
} as const satisfies Record<string, TokenRow>;
export type TokenName = keyof typeof TOKEN_ROWS;

export interface ErrorRow {
  readonly subsystem: Subsystem;
  readonly number: number;
  /** It comes in an error list, with RETCODE 0. */
  readonly warning?: true;
  readonly meaning: string;
}

// deno-fmt-ignore
export const ERROR_ROWS = {
  "OK": { subsystem: "ZCOM", number: 0, meaning: "Success" },
  "ALRDY-USING-RES": { subsystem: "ZCOM", number: -1, warning: true, meaning: "The line is on that port already" },
  "CMD-ACCEPTED": { subsystem: "ZCOM", number: -2, warning: true, meaning: "The command is still running" },
  "CMD-INV-IN-SUMSTATE": { subsystem: "ZCOM", number: -3, meaning: "The object is in the wrong state" },
  "CMD-MISMATCH": { subsystem: "ZCOM", number: -4, meaning: "The command is not for this object type" },
  "CMD-NOT-SUPP": { subsystem: "ZCOM", number: -5, meaning: "The command is unknown" },
  "FS-ERR": { subsystem: "ZCOM", number: -10, meaning: "The port or the disk failed; the file-system error is nested" },
  "MAX-LIMIT-EXCEEDED": { subsystem: "ZCOM", number: -12, meaning: "Too many objects or patterns" },
  "MODEM-ERR": { subsystem: "ZCOM", number: -13, meaning: "A modem error. The gateway never sends it" },
  "NO-MEM-SPACE": { subsystem: "ZCOM", number: -14, meaning: "The record does not fit the buffer, so nothing was done to the object" },
  "OBJ-ALRDY-DEF": { subsystem: "ZCOM", number: -15, meaning: "The name is taken" },
  "OBJ-ALRDY-IN-SUMSTATE": { subsystem: "ZCOM", number: -16, warning: true, meaning: "The object is in that state already" },
  "OBJ-NOT-FOUND": { subsystem: "ZCOM", number: -17, meaning: "There is no such object" },
  "OBJ-NOT-SUPP": { subsystem: "ZCOM", number: -18, meaning: "The object type is unknown" },
  "OBJNAME-INV": { subsystem: "ZCOM", number: -19, meaning: "The name or pattern is malformed" },
  "SECUR-VIOL": { subsystem: "ZCOM", number: -22, meaning: "The caller is no operator, or the port is not on the allow-list" },
  "SPI-ERR": { subsystem: "ZCOM", number: -23, meaning: "The buffer cannot be decoded; SPI's error is nested" },
  "SSID-INV": { subsystem: "ZCOM", number: -24, meaning: "The buffer is for another subsystem" },
  "TKN-CODE-INV": { subsystem: "ZCOM", number: -26, meaning: "A token is unknown, or is not for this command or line" },
  "TKN-DUP": { subsystem: "ZCOM", number: -27, meaning: "A token or an attribute is given twice" },
  "TKN-LEN-INV": { subsystem: "ZCOM", number: -28, meaning: "A token has the wrong length" },
  "TKN-REQ": { subsystem: "ZCOM", number: -29, meaning: "A required token is missing" },
  "TKN-VAL-INV": { subsystem: "ZCOM", number: -30, meaning: "A value is bad" },
  "VAL-REQ": { subsystem: "ZCOM", number: -31, meaning: "A required value is missing" },
  "VSN-INCOMP": { subsystem: "ZCOM", number: -32, meaning: "The buffer has a field that is newer than the server" },
  "EMPT-RSP": { subsystem: "ZCOM", number: -33, meaning: "There are no records. This is not a failure" },
  "TKN-CNTXT-VAL-INV": { subsystem: "ZCOM", number: -36, meaning: "The CONTEXT is not from this command" },
  "CMD-IN-PRGRSS": { subsystem: "ZCOM", number: -40, warning: true, meaning: "The object is on its way to that state. The gateway waits instead" },

  "NO-BACKUP": { subsystem: "ZENV", number: 1, meaning: "There is no backup process to trace. The gateway never sends it" },
  "IN-USE": { subsystem: "ZENV", number: 3, meaning: "The line or profile is in use" },
  "TRACE-RUNNING": { subsystem: "ZENV", number: 101, meaning: "A trace is running already" },
  "NO-TRACE": { subsystem: "ZENV", number: 102, meaning: "No trace is running" },

  "INVBUF": { subsystem: "ZSPI", number: -1, meaning: "The buffer is cut short, malformed or nested too deeply" },
  "ILLPARM": { subsystem: "ZSPI", number: -2, meaning: "A header field is out of range" },
  "MISPARM": { subsystem: "ZSPI", number: -3, meaning: "A parameter is missing. The gateway never sends it" },
  "INTERR": { subsystem: "ZSPI", number: -7, meaning: "An internal error. The gateway sends file-system error 211 instead" },
  "ILLTKN": { subsystem: "ZSPI", number: -9, meaning: "A token code is malformed" },
  "BADSSID": { subsystem: "ZSPI", number: -10, meaning: "A subsystem ID is malformed" },
  "TOO-LARGE": { subsystem: "ZSPI", number: -30, meaning: "The buffer is larger than 3900 bytes" },
} as const satisfies Record<string, ErrorRow>;
export type ErrorName = keyof typeof ERROR_ROWS;
