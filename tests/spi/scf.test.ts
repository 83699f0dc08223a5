/** The SCF language, on a virtual gateway. The program around it is tested in tests/cli. */
import assert from "node:assert/strict";
import fc from "fast-check";
import { ATTRIBUTE_NAMES } from "../../lines/config/attributes.ts";
import { keywordsOf, spellingsOf } from "../../spi/modifiers.ts";
import { NO_ASSUMPTION, parseStatement } from "../../spi/scf/parser.ts";
import { statementsOf, TextFault, textIn, writeText } from "../../spi/syntax.ts";
import { VirtualClock } from "../support/virtual-clock.ts";
import { BISYNC, managedGateway, SEEDED } from "./support.ts";

const parse = (source: string) => [...statementsOf(source)].map((one) => parseStatement(one, NO_ASSUMPTION));

/** Each modifier of the specification's tables, by the subtype that it is tried on, with the keys that it stores. */
// deno-fmt-ignore
const MODIFIERS: Record<number, Record<string, object>> = {
  0: {
    "TIMEOUT 300": { timeoutMs: 3000 }, "RETRIES 0": { retries: 0 }, "THRESHOLD %377": { threshold: 255 },
    "RSIZE 4096": { recordSize: 4096 }, "RECSIZE %H200": { recordSize: 512 }, "SPEED 560": { speed: 56000 },
    "SPEED 0": {}, PPNSW: { switched: false }, "CONNTYPE PPNSW": { switched: false }, PRIMARY: { station: "primary" },
    "STATIONTYPE SECONDARY": { station: "secondary" }, FULL: { duplex: "full" }, HALF: { duplex: "half" },
    POOLED: { buffering: "pooled" }, "BUFFER DEDICATED": { buffering: "dedicated" }, "BUFSIZE 10": {},
    ONEUNIT: { units: 1 }, TWOUNIT: { units: 2 }, NOSETMODEDTRCTRL: { setmodeControlsDtr: false },
    EMS: { consoleEvents: true }, EMSOFF: { consoleEvents: false }, TRACE: { trace: true }, TRACEOFF: { trace: false },
    "IDLETIMER 300": { idleTimerMs: 3000 }, INSPECT: { inspect: true }, "POLLINT 5": {}, LEADEOT: {},
    "CHARSET ASCII, LRC8": { code: "ascii", blockCheck: "lrc" }, CCITTON: { blockCheck: "ccitt" },
    "BLOCKCHK CRC16": { blockCheck: "crc16" }, BSCCHAR7: { syncDataBits: 7 }, "CHARSIZE 8": { syncDataBits: 8 },
    "SYNCS 5": { syncs: 5 }, "ITBSIZE 40": { itbBytes: 80 }, "ACKSEQ ASCII": { ackSequence: "ascii" },
    SWIFT: { swift: true }, IDEXCHG: { idExchange: true }, "MULTILEAVING ON": { multileaving: true },
    ERRDIFF: { errDiff: true }, DTROFF: { dropDtr: true }, "DTR OFF": { dropDtr: true }, "DTR ON": { dropDtr: false },
    CBSENSEOFF: { ctsSense: false }, "MONITORCTS ON": { ctsSense: true }, CFSENSEON: { carrierSense: true },
    "MONITORCD OFF": { carrierSense: false }, NOCTLRCF: { waitCarrierDrop: false },
    "RAISERTS ON": { waitCarrierDrop: true }, NOCLEARCA: { clearRts: false }, "CLEARRTS ON": { clearRts: true },
    "BISYNCINTF RS422": { electrical: "rs422" }, "SEGMENTS 0": {}, "UNIT 0": {},
    "TIMEOUTMS 2705": { timeoutMs: 2705 }, "BACKUPPORT virtual://Spare": { backupPort: "virtual://Spare" },
    MAILBOX: { mailbox: {} },
  },
  1: { PPSW: { switched: true }, "RETRIES 1": { switched: true, retries: 1 } },
  2: { "MPTRIB, POLLADDR 'A', SELADDR 97": { pollAddress: 65, selectAddress: 97 } },
  3: {
    MPSUPV: {}, "POLLINT 5": { pollIntervalMs: 50 }, POLLONEOT: { pollOnEot: true }, NOLEADEOT: { leadEot: false },
    "POLLSELSEQ LEADEOT": { leadEot: true }, LEOTRESYN: { resyncAfterEot: true },
    MPWACKSEL: { waitOnWackSelect: true }, MPWACKTEXT: { waitOnWackText: true },
    'MAILBOX (POLL ("PA", "PB"), MAXTRIES 2)': { mailbox: { poll: ["PA", "PB"], maxTries: 2 } },
  },
  8: { "CHAR8, NONE": { dataBits: 8, parity: "none" }, ODD: { parity: "odd" }, "ITBSIZE 1": { itbBytes: 2 } },
  9: { "POLLINT 100, SECONDARY": { pollIntervalMs: 1000 } },
  30: {
    "TIMEOUT 65535": { timeoutMs: 655350 }, "NUMBLOCKS 15": { buffers: 15 }, "SEGMENTS 3": { buffers: 3 },
    "SELADDR 4": { buffers: 4 }, "DEDICATED, BUFSIZE 65535": { buffering: "dedicated", bufferWords: 65535 },
  },
  32: { "UNIT 0": { nasdaq: true } },
  40: {
    "CHAR7, EVEN, STOPBITON": { dataBits: 7, parity: "even", stopBits: 2 }, "CHARSIZE 8": { dataBits: 8 },
    "BAUD 134.5": { speed: 134.5 }, "TCHAR1 %H8D, TCHAR4 5": { tchar1: 0x8d, tchar4: 5 },
    NOCHECK: { checkParity: false }, "ETX 4, CTLTERM2": { etx: 4, bytesAfterEtx: 2 }, BREAKENA: { breakDetect: true },
    DSRSENSEOFF: { dsrSense: false }, "DSRSENSE ON": { dsrSense: true }, TPAUSE: { pauseOnSecondaryCts: true },
    "PPSW, SWITCH, DUAL212": { switched: true, speedDetect: true }, "READONLY, READCONT": { readOnly: true },
    "ECHO OFF": { echo: false }, "TERMINATORS (13, 10)": { terminators: [13, 10] },
  },
};

Deno.test("every modifier stores its key, from Envoy's units and in either case", async () => {
  await using host = await managedGateway();
  for (const [subtype, cases] of Object.entries(MODIFIERS)) {
    for (const [modifiers, keys] of Object.entries(cases)) {
      for (const text of /["'/]/.test(modifiers) ? [modifiers] : [modifiers, modifiers.toLowerCase()]) {
        await host.run(`ADD DEVICE #A, TYPE (7,${subtype}), PORT "virtual://a", ${text}`);
        const { protocol: _, port: __, ...stored } = host.stored().A;
        assert.deepEqual(stored, keys, `(7,${subtype}) ${text}`);
        await host.run("DELETE DEVICE #A");
      }
    }
  }
});

Deno.test("no word is the spelling of two attributes", () => {
  const words = ATTRIBUTE_NAMES.flatMap((name) => [
    ...new Set([...spellingsOf(name).map(({ word }) => word), ...Object.keys(keywordsOf(name))]),
  ]);
  assert.deepEqual(words.filter((word, at) => words.indexOf(word) !== at), []);
});

Deno.test("TYPE and the profile give the protocol", async () => {
  await using host = await managedGateway();
  const cases: [string, string, boolean, number][] = [
    ["(7,1), PROFILE PENVBSC", BISYNC, true, 1],
    ["(7,2), PROFILE PENVBSC", "bisync-tributary", true, 2],
    ["(7,9), PROFILE PENVTIN", "tinet", false, 9],
    ["(7,10), PROFILE PENVBSC", "bisync-supervisor", true, 10],
    ["(7,10), PROFILE PENVADM", "adm2", false, 10],
    ["(7,13), PROFILE PENVBSC", "burroughs", true, 13],
    ["(7,13), PROFILE PENVASC", "burroughs", false, 13],
    ["(7,40), PROFILE PENVSIM", "async", false, 40],
  ];
  for (const [type, ...expected] of cases) {
    await host.run(`ADD DEVICE #A, PORT "virtual://a", TYPE ${type}`);
    const info = await host.ok("INFO DEV #A");
    assert.deepEqual([info.PROTOCOL, info.SYNCHRONOUS, info["DEV-SUBTYPE"]], expected, type);
    await host.run("DELETE DEVICE #A");
  }
});

Deno.test("a modifier that the line cannot have is refused with its number", async () => {
  await using host = await managedGateway();
  const cases: [string, RegExp][] = [
    ["(7,0), CHAR7", /-26 .*CHAR7 is not for/],
    ["(7,40), SYNCS 2", /-26 .*SYNCS is not for/],
    ["(7,0), PPSW", /-30 .*TYPE \(7,0\)/],
    ["(7,3), MPTRIB", /-30 .*contradicts/],
    ["(7,3), NOLEOTRESYN", /-30 /],
    ["(7,0), LRC8", /-30 .*ascii/],
    ["(7,40), HALF", /-30 /],
    ["(7,40), CHAR8, ODD, PARITYBY GATEWAY", /-30 /],
    ["(7,30), POOLED", /-30 /],
    ["(7,30), UNIT 1", /-30 .*UNIT 0/],
    ["(7,0), PROFILE PENVTIN", /-30 .*PENVTIN/],
  ];
  for (const [type, cause] of cases) {
    assert.match((await host.scf(`ADD DEVICE #A, PORT "virtual://a", TYPE ${type}`)).errors, cause, type);
  }
  assert.deepEqual(host.stored(), {});
});

Deno.test("ASSUME, comments, continuation, attribute sets and several commands on a line", async () => {
  await using host = await managedGateway();
  await host.run(`
    COMMENT it's "all one
    ASSUME PROCESS $ZZWAN
    ADD DEVICE #A, TYPE (7,0), & == the port follows
        == on this line:
        PORT "virtual://a"
    START DEVICE #A; ASSUME LINE $A
    ALTER, BSCPTP, TIMEOUT 300
    ALTER LINE, BSCPTP (DTR OFF, SYNCS 6)
    ALTER LINE $A BSCPTP RETRIES 1
    START == at last
    EXIT
    ABORT`);
  const line = await host.ok("INFO LINE A", { DETAIL: true });
  assert.deepEqual(
    [line.OBJSTATE, line["TIMEOUT-MS"], line["DROP-DTR"], line.SYNCS, line.RETRIES],
    ["STARTED", 3000, true, 6, 1],
  );
});

Deno.test("each command prints its answer, in aligned tables and Envoy's units", async () => {
  await using host = await managedGateway();
  await host.define("A", { backupPort: "virtual://spare", timeoutMs: 3000 });
  await host.define("LONGER", { protocol: "adm2", autostart: false });
  assert.deepEqual((await host.run("INFO LINE $*")).split("\n"), [
    "Name     Type   Protocol               Recsize  Sync  Port",
    "$A       (7,0)  bisync-point-to-point  4095     YES   virtual://a",
    "$LONGER  (7,8)  adm2                   4095     NO    virtual://longer",
  ]);
  host.gateway.catalogue.line("A").statistics.count("naksReceived", 100);
  const cases: [string, RegExp][] = [
    ["VERSION", /LINEGATE \d/],
    ["NAMES PROCESS", /PROCESS +\$A\nPROCESS +\$LONGER$/],
    ["INFO LINE $A, DETAIL", /TIMEOUT +300\n[^]*SPEED +24\n/],
    ["INFO PROFILE #PENVSIM, DETAIL", /BUFSIZE +1024/],
    ["STATUS LINE $*", /\$A +STARTED +1 .*\n\$LONGER +STOPPED +2 /],
    ["STATUS LINE $Z*", /No object matches/],
    ["STATS LINE $*", /Naks Received.*\n\$A +0 +0 +1 /],
    ["STATS LINE $A, RESET", /Naks Received +1\n/],
    ["STATS $A", /Naks Received +0\n/],
    ["START LINE $A", /^WARNING -16 .*STARTED already/],
    ["PRIMARY PROCESS $A, 1", /is on its backup port\nNOTICE: .*CPU/],
    ["PRIMARY PROCESS $A, PATH A", /is on its primary port/],
    ["TRACE LINE $A, TO $DATA.SUB.T, COUNT -1, WRAP, SELECT (LINERCVD, 24), NOCOLL", /no file is written.*NOCOLL/],
    ["STATUS LINE $A, DETAIL", /Trace .*\n.* YES /],
    ["TRACE LINE $A, STOP", /\$A is no longer traced/],
    ["ABORT LINE $A", /LINE \$A aborted/],
    ["HELP", /OBEY/],
    ["HELP ENVOY ALTER LINE", /Example: ALTER LINE/],
    ["HELP DTROFF", /DTR ON \| OFF/],
    ["HELP MODIFIERS", /POLLINT +0 to 32767 \(10 ms units\)/],
    ["HELP TYPE", /\(7,40\)/],
  ];
  for (const [command, expected] of cases) assert.match(await host.run(command), expected, command);
});

Deno.test("a fault in the text names its line and cause, and nothing is run", async () => {
  await using host = await managedGateway();
  const cases: [string, RegExp][] = [
    ["FROB LINE $A", /:2: "FROB" is no command/],
    ["STATUS TAPE $A", /:2: "TAPE" is no object type/],
    ["STATUS LINE", /:2: .*needs a name/],
    ["STATUS LINE $1", /:2: .*is no name/],
    ["STATUS LINE $A, SEL STARTED", /:2: STATUS takes DETAIL/],
    ["ABORT DEVICE #A", /:2: ABORT takes LINE/],
    ["ALTER LINE $A, &\nRETRIES 1, &\nTIMEOUTT 5", /:4: "TIMEOUTT" is no modifier/],
    ["ALTER LINE $A, RETRIES 256", /:2: RETRIES takes 0 to 255/],
    ["ALTER LINE $A, SPEED 9600", /:2: .*BAUD takes bit\/s/],
    ["ALTER LINE $A, CHARSET KATAKANA", /:2: CHARSET takes EBCDIC \| ASCII/],
    ["ALTER LINE $A, TIMEOUT", /:2: TIMEOUT needs a value/],
    ["ALTER LINE $A, RETRIES 1 SWIFT", /:2: a comma is missing before "SWIFT"/],
    ["ALTER LINE $A, DTROFF, &\nDTR ON", /:3: DTROFF and DTR set the same attribute/],
    ['ALTER LINE $A, PORT "x', /:2: the closing " is missing/],
    ["ALTER LINE $A, PORT “x”", /:2: .*typographic quote/],
    ["ADD DEVICE #B, TYPE (7,0", /:2: a \) is missing/],
    ["ADD DEVICE #B, TYPE 7", /:2: TYPE takes a type and a subtype/],
    ["ADD DEVICE #B, TYPE (7,0)\n, SWIFT", /:3: .*is an & missing/],
    ["ADD DEVICE #B, & its type:\nTYPE (7,0)", /:2: & must end its line/],
    ["ADD DEVICE #B, &", /:2: .*nothing follows/],
    ["TRACE LINE $A, TO t, COUNT 40000", /:2: .*32767/],
    [`ALTER LINE $A, PORT "${"x".repeat(4000)}"`, /:2: .*larger than 3900/],
    [`STATUS LINE ${"(".repeat(5000)}`, /:2: parentheses are nested/],
    ["x".repeat(1e6), /:2: this line is longer/],
    ["OBEY other", /:2: OBEY and \/OUT\/ need files/],
  ];
  for (const [text, cause] of cases) {
    const { ok, errors } = await host.scf(`ADD DEVICE #A, TYPE (7,0), PORT "virtual://a"\n${text}`);
    assert.equal(ok, false, text);
    assert.match(errors, cause);
  }
  assert.deepEqual(host.stored(), {});
});

Deno.test("a script stops at the first refusal, unless ALLOW says otherwise", async () => {
  await using host = await managedGateway();
  const script = "START LINE $A\nSTART LINE $B\nVERSION";
  for (const [allow, complaints, isDone] of [["NO", 1, false], ["1", 2, false], ["ALL", 2, true]] as const) {
    const { ok, output, errors } = await host.scf(`ALLOW ${allow} ERRORS\n${script}`);
    assert.deepEqual([ok, errors.split("\n").length, output.includes("LINEGATE")], [false, complaints, isDone]);
    assert.match(errors, /^script:2: ERROR -17 ZCOM-ERR-OBJ-NOT-FOUND: LINE \$A/);
  }
});

Deno.test("POST /v1/scf runs commands, hands ASSUME on, and touches no file", async () => {
  await using host = await managedGateway();
  await host.define("A");
  const post = (body: object) => host.request("POST", "/v1/scf", body);
  const { assume } = (await post({ command: "ASSUME LINE $A" })).body;
  assert.deepEqual((await post({ command: "STOP", assume })).body, { ok: true, output: "LINE $A stopped\n", assume });
  for (const command of ["OBEY x", "VERSION /OUT x/"]) {
    assert.match((await post({ command })).body.output, /need files/);
  }
  assert.equal((await post({ command: "STOP", assume: "LINE (" })).status, 400);
});

Deno.test("a long script lets the lines' timers run, even if it names no object", async () => {
  /** Looking at it costs a millisecond, as if work had been done. */
  class BusyClock extends VirtualClock {
    spentMs = 0;
    override now() {
      return super.now() + this.spentMs++;
    }
  }
  await using host = await managedGateway({ clock: new BusyClock() });
  let ticks = 0;
  const tick = () => ++ticks < 1000 && host.clock.after(0, tick);
  tick();
  assert.ok((await host.request("POST", "/v1/scf", { command: "HELP\n".repeat(200) })).body.ok);
  assert.ok(ticks > 50, `${ticks} timers ran`);
});

Deno.test("property: any text is written so that it reads back, on one printable line", () => {
  fc.assert(
    fc.property(fc.oneof(fc.string({ unit: "binary" }), fc.string({ unit: "binary-ascii" })), (text) => {
      const written = writeText(text);
      assert.doesNotMatch(written, /\p{Cc}/u);
      assert.equal(textIn([...statementsOf(`X ${written}`)][0].phrases[0][1]), text);
    }),
    SEEDED,
  );
});

const WORDS = [
  ..."ADD ALTER INFO STATS TRACE PRIMARY ASSUME ALLOW HELP OBEY NAMES LINE DEVICE PROFILE PROCESS SUBSYS".split(" "),
  ..."$A #A $ZZWAN * TYPE RESET UNSET MAILBOX POLL SELECT OBEYFORM CONNTYPE BSCPTP TO /OUT x/ ERRORS ALL".split(" "),
  ...'0 7 -1 1e9 %H80 constructor __proto__ , , , ( ( ) ) ; & == " \' \n "" (7,0) ()'.split(" "),
];
const word = fc.oneof({ arbitrary: fc.constantFrom(...WORDS), weight: 5 }, fc.constantFrom(...ATTRIBUTE_NAMES));
const heads = fc.constantFrom("", "ADD DEVICE #A,", "ADD PROFILE #P,", "ALTER LINE $A,", "TRACE LINE $A,", "INFO");
const soup = fc.tuple(heads, fc.array(word, { maxLength: 6 })).map((words) => words.flat().join(" "));

Deno.test("property: the parser takes any bytes or words, or gives a fault with a line that exists", () => {
  const bytes = fc.uint8Array({ maxLength: 80 }).chain((bytes) =>
    fc.constantFrom("utf-8", "latin1", "utf-16le").map((encoding) => new TextDecoder(encoding).decode(bytes))
  );
  fc.assert(
    fc.property(fc.oneof(bytes, soup, fc.tuple(heads, bytes).map((parts) => parts.join(" "))), (source) => {
      try {
        parse(source);
      } catch (error) {
        if (!(error instanceof TextFault)) throw error;
        assert.ok(error.line >= 1 && error.line <= source.split(/\r\n?|\n/).length, error.message);
      }
    }),
    { ...SEEDED, numRuns: 10 * SEEDED.numRuns },
  );
});

Deno.test("property: whatever parses is answered without an internal error", async () => {
  await using host = await managedGateway();
  await host.define("A", { autostart: false });
  await fc.assert(
    fc.asyncProperty(soup, async (source) => {
      const { ok, errors } = await host.scf(source);
      assert.equal(ok, errors === "");
      assert.doesNotMatch(errors, /internal error|Cannot read|is not a function|is not iterable/);
    }),
    { ...SEEDED, numRuns: 3 * SEEDED.numRuns },
  );
});
