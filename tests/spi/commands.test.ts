/** Every command on every object type, and the states of a line. */
import assert from "node:assert/strict";
import { dateOf, decode } from "../../spi/codec.ts";
import { COMMANDS, OBJECT_TYPES } from "../../spi/numbers.ts";
import { faultyDisk } from "../support/faulty-disk.ts";
import { BISYNC, managedGateway, STATUS_VECTOR, summariesOf } from "./support.ts";

const DEVICE = "DEV $ZZWAN.#ENV1";
const BSC = { "PROFILE-NAME": "PENVBSC", DEVTYPE: 7, "DEV-SUBTYPE": 0, PORT: "virtual://env1" };

Deno.test("the test vector is answered in binary, and its twin in JSON", async () => {
  await using host = await managedGateway();
  await host.define("ENV1");
  const response = await host.post(STATUS_VECTOR, { "content-type": "application/octet-stream" });
  assert.deepEqual([response.status, response.headers.get("content-type")], [200, "application/octet-stream"]);
  const bytes = await response.bytes();
  assert.equal(bytes.subarray(6, 40).toHex(), `${STATUS_VECTOR.subarray(6, 34).toHex()}46282500ff03`);
  assert.equal(bytes.subarray(42, 72).toHex(), "0b02000000000b02232a000201ff2329000524454e5631000b02232b0001");
  assert.deepEqual((await host.request("POST", "/v1/spi", decode(STATUS_VECTOR))).body, decode(bytes));
  const untyped = await host.post(STATUS_VECTOR, { "content-type": "application/x-www-form-urlencoded" });
  assert.equal(summariesOf(decode(await untyped.bytes()))[0].OBJSTATE, "STARTED");
});

Deno.test("the catalogue is served", async () => {
  await using host = await managedGateway();
  const { body } = await host.request("GET", "/v1/spi/tokens");
  const { type, code } = body.tokens.find(({ name }: { name: string }) => name === "ZCOM-TKN-OBJNAME");
  assert.deepEqual([type, code], ["STRING", "0x01FF2329"]);
});

Deno.test("a command on an object type that it is not for gets -4", async () => {
  await using host = await managedGateway();
  const specified: Record<string, string> = {
    GETVERSION: "NULL PROC",
    ABORT: "LINE",
    ADD: "DEV PROFILE",
    ALTER: "LINE DEV",
    DELETE: "DEV PROFILE",
    INFO: "LINE DEV PROFILE",
    LISTOBJECTS: "NULL PROC LINE DEV PROFILE NODE",
    STATUS: "LINE DEV NODE",
    START: "LINE DEV",
    STOP: "LINE DEV",
    STATISTICS: "LINE",
    RESETSTATS: "LINE",
    SWITCH: "PROC",
    TRACE: "LINE",
  };
  for (const command in COMMANDS) {
    const taken = [];
    for (const type in OBJECT_TYPES) if ((await host.one(`${command} ${type} NONE`)).RETCODE !== -4) taken.push(type);
    assert.equal(taken.join(" "), specified[command], command);
  }
});

Deno.test("the table of states, row by row", async () => {
  await using host = await managedGateway();
  const expect = async (words: string, result: number, state: string | undefined, values = {}) => {
    const record = await host.one(words, values);
    assert.equal(record.warning ?? record.RETCODE, result, `${words}: ${record.errorList.MESSAGE}`);
    assert.equal((await host.one("STATUS LINE $ENV1")).OBJSTATE, state, words);
    return record;
  };
  const port = host.port("virtual://env1");
  await expect(`ADD ${DEVICE}`, 0, undefined, BSC);
  await expect(`ADD ${DEVICE}`, -15, undefined, BSC);
  assert.match((await expect("START LINE $ENV1", -17, undefined)).errorList.MESSAGE, /START DEVICE/);
  await expect(`START ${DEVICE}`, 0, "STOPPED");
  await expect(`START ${DEVICE}`, -16, "STOPPED");
  await expect(`ALTER ${DEVICE}`, -3, "STOPPED", { RETRIES: 1 });
  await expect(`DELETE ${DEVICE}`, -3, "STOPPED");
  await expect("STOP LINE $ENV1", -16, "STOPPED");
  await expect("ABORT LINE $ENV1", -16, "STOPPED");
  await expect("ALTER LINE $ENV1", 0, "STOPPED", { RETRIES: 1 });

  port.plugged = false;
  assert.equal((await expect("START LINE $ENV1", -10, "STOPPED")).nested, 66);
  port.plugged = true;
  await expect("START LINE $ENV1", 0, "STARTED");
  const again = await expect("START LINE $ENV1", -16, "STARTED");
  assert.deepEqual([again.RETCODE, again.errorList.OBJSTATE], [0, "STARTED"]);
  assert.equal((await expect("ALTER LINE $ENV1", -3, "STARTED", { RETRIES: 2 })).errorList.OBJSTATE, "STARTED");

  port.unplug();
  await expect("START LINE $ENV1", -10, "SUSP");
  await expect("ALTER LINE $ENV1", -3, "SUSP", { RETRIES: 2 });
  assert.match((await host.ok("STATUS LINE $ENV1")).REASON, /unplugged/);
  port.plugged = true;
  await host.clock.run(60_000);
  await expect("STATUS LINE $ENV1", 0, "STARTED");

  const open = await host.open("ENV1");
  const read = await host.request("POST", `${open}/read?waitMs=0`);
  assert.equal(read.status, 202);
  assert.equal((await expect("STOP LINE $ENV1", 3, "STARTED")).errorList.ERROR.subsystem, "TANDEM.ENVOY.F40");
  await expect("ABORT LINE $ENV1", 0, "STOPPED");
  assert.equal(port.listener, undefined);
  await expect("START LINE $ENV1", 0, "STARTED");
  await expect("STOP LINE $ENV1", 0, "STOPPED");
  await expect("START LINE $ENV1", 0, "STARTED");
  await host.open("ENV1");
  await expect(`STOP ${DEVICE}`, 0, undefined);
  await expect(`STOP ${DEVICE}`, -16, undefined);
  await expect(`DELETE ${DEVICE}`, 0, undefined);
  await expect(`DELETE ${DEVICE}`, -17, undefined);
  assert.deepEqual(host.stored(), {});
});

Deno.test("GETVERSION, LISTOBJECTS, INFO and STATUS", async () => {
  await using host = await managedGateway();
  await host.define("ENV1", { profile: "PENVBSC", recordSize: 1024 });
  await host.ok("ADD DEV #ENV2", { "DEV-SUBTYPE": 8, PORT: "virtual://b" });
  for (const words of ["GETVERSION", "GETVERSION PROC $ENV1"]) {
    assert.match((await host.ok(words))["SERVER-BANNER"], /^LINEGATE \d/);
  }
  assert.equal((await host.one("GETVERSION PROC $ENV2")).RETCODE, -17);

  const names = async (words: string) => (await host.all(words)).map((one) => `${one.OBJTYPE} ${one.OBJNAME}`);
  assert.deepEqual(await names("LISTOBJECTS DEV"), ["DEV $ZZWAN.#ENV1", "DEV $ZZWAN.#ENV2"]);
  assert.deepEqual(await names("LISTOBJECTS NULL $ENV1"), ["PROC $ENV1", "LINE $ENV1"]);
  assert.deepEqual(
    await names("LISTOBJECTS PROFILE"),
    ["ADM", "ASC", "BSC", "SIM", "TIN"].map((name) => `PROFILE $ZZWAN.#PENV${name}`),
  );
  assert.equal((await names("LISTOBJECTS")).length, 9);
  assert.equal((await names("LISTOBJECTS NULL $ZZWAN")).length, 7);

  const brief = await host.ok("INFO LINE $ENV1");
  assert.deepEqual(
    [brief.DEVTYPE, brief["DEV-SUBTYPE"], brief.RECSIZE, brief.SYNCHRONOUS, brief["TIMEOUT-MS"]],
    [7, 0, 1024, true, undefined],
  );
  const detail = await host.ok("INFO DEV #ENV2", { DETAIL: true });
  assert.deepEqual([detail.SYNCHRONOUS, detail.SPEED, detail.PARITY, detail.SYNCS], [false, 1200, "even", undefined]);
  assert.equal((await host.ok("INFO PROFILE #PENVSIM", { DETAIL: true }))["TIMEOUT-MS"], 1500);

  await host.open("ENV1");
  const status = await host.ok("STATUS LINE $ENV1", { DETAIL: true });
  assert.deepEqual(
    [status.OBJSTATE, status.LDEV, status.PID, status.PORT, status.OPENS, status.TRACING, status.PATH],
    ["STARTED", 1, Deno.pid, "virtual://env1", 1, false, "primary"],
  );
  assert.equal((await host.ok("STATUS LINE $ENV1")).OPENS, undefined);
  assert.deepEqual((await host.all("STATUS DEV *")).map(({ OBJSTATE }) => OBJSTATE), ["STARTED", "STOPPED"]);
});

Deno.test("STATISTICS leaves the counters; RESETSTATS returns them and then zeroes them", async () => {
  await using host = await managedGateway();
  await host.define("ENV1");
  const { statistics } = host.gateway.catalogue.line("ENV1");
  for (const counter of ["messagesSent", "messagesSent", "bccErrors"] as const) statistics.count(counter, 100);
  const counts = async (command: string) => {
    const record = await host.ok(`${command} LINE $ENV1`);
    assert.ok(dateOf(record["STATS-SAMPLED-AT"]) >= dateOf(record["STATS-RESET-AT"]));
    return [record["STATS-MESSAGES-SENT"], record["STATS-BCC-ERRORS"], record["STATS-RETRIES"]];
  };
  assert.deepEqual(await counts("STATISTICS"), [2, 1, 0]);
  assert.deepEqual(await counts("RESETSTATS"), [2, 1, 0]);
  assert.deepEqual(await counts("STATISTICS"), [0, 0, 0]);
});

Deno.test("TRACE starts, changes and stops, with 101 and 102 out of turn", async () => {
  await using host = await managedGateway();
  await host.define("ENV1");
  const steps: [object, number, boolean][] = [
    [{ "TRACE-COUNT": 5 }, 102, false],
    [{ "TRACE-STOP": true }, 102, false],
    [{ "TRACE-TO": "t", "TRACE-PAGES": 3 }, -30, false],
    [{ "TRACE-TO": "t", "TRACE-SELECT": 41 }, -30, false],
    [{ "TRACE-TO": "t", "TRACE-PAGES": 4, "TRACE-SELECT": ["LINESEND", 1], "TRACE-BACKUP": true }, 0, true],
    [{ "TRACE-TO": "t" }, 101, true],
    [{ "TRACE-COUNT": 5, "TRACE-WRAP": true, "TRACE-RECSIZE": 256, "TRACE-SELECT": "ALL" }, 0, true],
    [{ "TRACE-STOP": true, "TRACE-COUNT": 5 }, -26, true],
    [{ "TRACE-STOP": true }, 0, false],
  ];
  for (const [values, result, isTracing] of steps) {
    assert.equal((await host.one("TRACE LINE $ENV1", values)).RETCODE, result, JSON.stringify(values));
    assert.equal((await host.ok("STATUS LINE $ENV1", { DETAIL: true })).TRACING, isTracing);
  }
});

Deno.test("SWITCH moves a line to its backup port and back; a pending call gets 210, and the open survives", async () => {
  await using host = await managedGateway();
  await host.define("ENV1", { backupPort: "virtual://spare" });
  const [first, spare] = [host.port("virtual://env1"), host.port("virtual://spare")];
  const held = () => [Boolean(first.listener), Boolean(spare.listener)];
  const open = await host.open("ENV1");
  const { body: { id } } = await host.request("POST", `${open}/read?waitMs=0`);

  spare.plugged = false;
  assert.equal((await host.one("SWITCH PROC $ENV1")).RETCODE, -10);
  assert.deepEqual(held(), [true, false]);
  spare.plugged = true;
  assert.equal((await host.ok("SWITCH PROC $ENV1")).PATH, "backup");
  assert.deepEqual(held(), [false, true]);
  assert.equal((await host.request("GET", `${open}/operations/${id}`)).body.error, 210);
  assert.equal((await host.ok("STATUS LINE $ENV1")).PORT, "virtual://spare");
  await host.request("POST", `${open}/write`, { text: "HI" });
  assert.deepEqual([first.sent.length, spare.sent.length > 0], [0, true]);

  assert.equal((await host.one("SWITCH PROC $ENV1", { PATH: "backup" })).warning, -1);
  assert.equal((await host.ok("SWITCH PROC $ENV1")).PATH, "primary");
  assert.deepEqual(held(), [true, false]);
  await host.define("ENV2");
  assert.match((await host.one("SWITCH PROC $ENV2")).errorList.MESSAGE, /backupPort/);
});

Deno.test("the units of a full-duplex pair start, stop and switch as one", async () => {
  await using host = await managedGateway();
  await host.ok("ADD DEV #OUT", { "DEV-SUBTYPE": 30, PORT: "virtual://a", "BACKUP-PORT": "virtual://b" });
  assert.equal((await host.one("ADD DEV #IN", { "DEV-SUBTYPE": 31, PORT: "virtual://a" })).RETCODE, -29);
  await host.ok("ADD DEV #IN", { "DEV-SUBTYPE": 31, MODIFIER: ["UNIT 1", "MULTI $OUT", 'PORT "virtual://a"'] });
  assert.deepEqual(host.stored().IN, { protocol: "full-duplex", multi: "OUT" });
  const shown = async (key: string) => (await host.all("STATUS LINE *", { DETAIL: true })).map((one) => one[key]);
  await host.ok("START DEV #IN");
  await host.ok("START LINE $IN");
  assert.deepEqual(await shown("OBJSTATE"), ["STARTED", "STARTED"]);
  await host.all("SWITCH PROC *");
  assert.deepEqual(await shown("PATH"), ["backup", "backup"]);
  await host.ok("STOP LINE $OUT");
  assert.deepEqual(await shown("OBJSTATE"), ["STOPPED", "STOPPED"]);
});

Deno.test("a profile comes from a template or another, and stays while it is used", async () => {
  await using host = await managedGateway();
  await host.ok("ADD PROFILE #SLOW", { "PROFILE-NAME": "$SYSTEM.SYS00.PENVBSC", "TIMEOUT-MS": 6000 });
  await host.ok("ADD PROFILE #SLOWER", { "PROFILE-NAME": "slow", RETRIES: 7 });
  const info = await host.ok("INFO PROFILE #SLOWER", { DETAIL: true });
  assert.deepEqual([info["PROFILE-NAME"], info["TIMEOUT-MS"], info.RETRIES], ["PENVBSC", 6000, 7]);
  await host.ok(`ADD ${DEVICE}`, { ...BSC, "PROFILE-NAME": "SLOWER" });
  const refusals: [string, object, number][] = [
    ["ADD PROFILE #SLOW", { "PROFILE-NAME": "PENVBSC" }, -15],
    ["ADD PROFILE #SLOW", { "PROFILE-NAME": "PENVBSC", REUSE: true }, -15],
    ["ADD PROFILE #NEW", {}, -29],
    ["ADD PROFILE #NEW", { "PROFILE-NAME": "NONE" }, -30],
    ["ADD PROFILE #NEW", { "PROFILE-NAME": "PENVTIN", SYNCS: 2 }, -26],
    ["ADD PROFILE #NEW", { "PROFILE-NAME": "PENVBSC", PORT: "virtual://a" }, -26],
    ["DELETE PROFILE #SLOWER", {}, 3],
    ["DELETE PROFILE #PENVASC", {}, 3],
  ];
  for (const [words, values, error] of refusals) assert.equal((await host.one(words, values)).RETCODE, error, words);
  await host.ok("DELETE PROFILE #SLOW");
  assert.equal((await host.one("INFO PROFILE #SLOW")).RETCODE, -17);
  assert.equal((await host.ok(`INFO ${DEVICE}`, { DETAIL: true }))["TIMEOUT-MS"], 6000);
});

Deno.test("each of the four layers overrides the one before, and lasts as long as it should", async () => {
  const { store } = faultyDisk();
  {
    await using host = await managedGateway({ store });
    const retries = async (object = "LINE $ENV1") => (await host.ok(`INFO ${object}`, { DETAIL: true })).RETRIES;
    const give = async (...commands: string[]) => {
      for (const words of commands) await host.ok(words);
    };
    await host.ok("ADD PROFILE #MINE", { "PROFILE-NAME": "PENVBSC", RETRIES: 4 });
    await host.ok(`ADD ${DEVICE}`, { ...BSC, "PROFILE-NAME": "MINE" });
    assert.equal(await retries(DEVICE), 4);
    await host.ok(`ALTER ${DEVICE}`, { RETRIES: 5 });
    await give(`START ${DEVICE}`);
    assert.deepEqual([await retries("PROFILE #MINE"), await retries()], [4, 5]);
    await host.ok("ALTER LINE $ENV1", { RETRIES: 6 });
    await give("START LINE $ENV1", "STOP LINE $ENV1", "START LINE $ENV1");
    assert.deepEqual([await retries(DEVICE), await retries()], [5, 6]);
    const open = await host.open("ENV1");
    await host.request("POST", `${open}/setmode`, { attributes: { retries: 7 } });
    assert.equal(await retries(), 7);
    await host.request("DELETE", open);
    assert.equal(await retries(), 6);
    await give(`STOP ${DEVICE}`, `START ${DEVICE}`);
    assert.equal(await retries(), 5);
    await host.ok("ALTER LINE $ENV1", { RETRIES: 6 });
  }
  await using restarted = await managedGateway({ store });
  assert.equal((await restarted.ok("INFO LINE $ENV1", { DETAIL: true })).RETRIES, 5);
  assert.equal((await restarted.ok("INFO PROFILE #MINE", { DETAIL: true })).RETRIES, 4);
});

Deno.test("RESET takes the named modifiers, or all, back to their defaults", async () => {
  await using host = await managedGateway();
  const identity = { protocol: BISYNC, port: "virtual://env1", profile: "PENVBSC" };
  await host.ok(`ADD ${DEVICE}`, { ...BSC, RETRIES: 9, SYNCS: 6, THRESHOLD: 1 });
  await host.ok(`ALTER ${DEVICE}`, { RESET: ["retries", "syncs"] });
  assert.deepEqual(host.stored().ENV1, { ...identity, threshold: 1 });
  await host.ok(`ALTER ${DEVICE}`, { RESET: "ALL", SWIFT: true });
  assert.deepEqual(host.stored().ENV1, { ...identity, swift: true });
});

Deno.test("an ALTER is applied whole or not at all", async () => {
  const disk = faultyDisk();
  await using host = await managedGateway({ store: disk.store });
  await host.ok(`ADD ${DEVICE}`, BSC);
  const faults: [object, number, string?][] = [
    [{ SYNCS: 16 }, -30, "ZENV-TKN-SYNCS"],
    [{ "BLOCK-CHECK": "lrc" }, -30, "ZENV-TKN-BLOCK-CHECK"],
    [{ "DATA-BITS": 7 }, -26, "ZENV-TKN-DATA-BITS"],
    [{ PORT: "" }, -31, "ZENV-TKN-PORT"],
    [{ SYNCS: [2, 4] }, -27, "ZENV-TKN-SYNCS"],
    [{ MODIFIER: "RETRIES 8" }, -27],
    [{ RESET: "retries" }, -27],
    [{ MODIFIER: "TIMEOUT 32768" }, -30],
    [{ MODIFIER: "FDX" }, -26],
    [{ MODIFIER: "MPTRIB" }, -30],
    [{ MODIFIER: "LIKE $ENV2" }, -26],
  ];
  for (const object of [DEVICE, "LINE $ENV1"]) {
    const state = async () => [host.stored(), await host.ok(`INFO ${object}`, { DETAIL: true })];
    const before = await state();
    for (const [values, error, token] of faults) {
      const { RETCODE, errorList } = await host.one(`ALTER ${object}`, { RETRIES: 9, ...values });
      assert.equal(RETCODE, error, `${object} ${JSON.stringify(values)}: ${errorList.MESSAGE}`);
      if (token) assert.equal(errorList["PARM-ERR"].token, token);
      assert.deepEqual(await state(), before);
    }
    if (object !== DEVICE) break;
    disk.isFull = true;
    assert.equal((await host.one(`ALTER ${DEVICE}`, { RETRIES: 9 })).RETCODE, -10);
    disk.isFull = false;
    assert.deepEqual(await state(), before);
    await host.ok(`START ${DEVICE}`);
  }
});
