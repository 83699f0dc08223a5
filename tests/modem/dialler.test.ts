/** The dialler under a line's calls, on a virtual clock. */
import assert from "node:assert/strict";
import fc from "fast-check";
import { assertHas } from "../api/served.ts";
import { ACK0, ACK1, DIAL, DLE_EOT, ENQ, HI, INIT, latin1, modemLine } from "./scripted.ts";

const BISYNC = { protocol: "bisync-point-to-point", modem: DIAL };
const ASYNC = { protocol: "async", speed: 9600, modem: DIAL };
const CONNECT = { operation: 11 };

async function connectedLine(definition, options) {
  const line = await modemLine(definition, options);
  const control = await line.start("control", CONNECT);
  await line.dialled();
  await line.connect();
  assertHas(await control(), { error: 0 });
  return line;
}

const readText = async (line) => (await (await line.start("read"))()).text;

Deno.test("CONTROL 11 dials, with the user's lines and a bare number, and the trace has the dialogue", async () => {
  await using line = await modemLine({ ...BISYNC, modem: { dial: "t (555) 12-34", init: ["&K3", "atM0"] } });
  await line.quiet(5000);
  assertHas(await line.status(), { call: "idle", deviceSubtype: 1, health: "ok" });
  assert.equal(line.port.dtr, false);
  const control = await line.start("control", CONNECT);
  assert.equal(await line.expect("AT\r"), 200);
  assert.equal(line.port.dtr, true);
  line.hear("AT\r\r\nOK\r\n");
  for (const command of [INIT, "AT&K3", "ATM0"]) {
    assert.equal(await line.expect(`${command}\r`), 100);
    line.result("OK");
  }
  await line.expect("ATDT5551234\r");
  // Longer than the 8 timeouts for which DSR is awaited without a modem.
  await line.quiet(50_000);
  assertHas(await line.status(), { call: "dialling", signals: { dsr: false, cts: false, dcd: false } });
  line.hear("\r\nCARRIER 9600\r\n\r\nPROTOCOL: LAP-M\r\n");
  await line.connect();
  assertHas(await control(), { error: 0 });
  assertHas(await line.status(), { call: "connected", signals: { dsr: true, cts: true, dcd: true } });
  const write = await line.start("write", { text: "HI" });
  await line.expect(ENQ);
  const { frames } = await line.request("GET", "/trace");
  assert.deepEqual(frames.slice(-5).map(({ direction, decoded }) => `${direction} ${decoded}`), [
    "out modem: ATDT5551234",
    "in modem: CARRIER 9600",
    "in modem: PROTOCOL: LAP-M",
    "in modem: CONNECT 9600",
    "out ENQ",
  ]);
  line.hear(ACK0);
  await line.expect(HI);
  line.hear(ACK1);
  assertHas(await write(), { error: 0 });
  assert.deepEqual(line.callEvents(), ["CONNECT 9600"]);
});

const FAILURES = ["BUSY", "NO CARRIER", "NO ANSWER", "NO DIALTONE", "NO DIAL TONE", "DELAYED 00:05:00", "BLACKLISTED"];

Deno.test("a failed dial gives 140 with the modem's words, and nothing is dialled again unasked", async () => {
  await using line = await modemLine(BISYNC);
  for (const words of [...FAILURES, "ERROR", "OK"]) {
    const write = await line.start("write", { text: "HI" });
    await line.dialled();
    line.result("RING");
    line.result(words);
    assertHas(await write(), { error: 140, detail: `the dial failed: ${words}` });
    await line.quiet(120_000);
    assert.equal(line.port.dtr, false);
    assert.deepEqual(await line.problems(), ["call-failed"]);
  }
  await line.start("control", CONNECT);
  await line.dialled();
  await line.connect();
  assert.deepEqual(await line.problems(), []);
});

Deno.test("every protocol dials at CONTROL 11, and sends nothing without a call", async () => {
  const { protocols } = await (async () => {
    await using line = await modemLine(ASYNC);
    return (await line.gatewayRequest("GET", "/v1/protocols")).body;
  })();
  for (const protocol of new Set(protocols.map(({ name }) => name))) {
    await using line = await modemLine({ protocol, modem: DIAL });
    await line.quiet(3000);
    const failing = await line.start("control", CONNECT);
    await line.dialled();
    line.result("BUSY");
    assertHas(await failing(), { error: 140, detail: "the dial failed: BUSY" });
    const control = await line.start("control", { operation: 17, parameter: 1 });
    await line.dialled();
    await line.connect();
    assertHas(await control(), { error: 0 });
    await line.request("DELETE", line.open);
    await line.dtrFalls();
    await line.quiet(5000);
  }
});

Deno.test("CONTROL 17 can leave the dial running; a WRITE meanwhile gets 140 and does not abort it", async () => {
  await using line = await modemLine(ASYNC);
  assertHas(await (await line.start("control", { operation: 17, parameter: 0 }))(), { error: 0 });
  await line.dialled();
  assertHas(await (await line.start("write", { text: "X" }))(), { error: 140, detail: "there is no call" });
  const control = await line.start("control", CONNECT);
  await line.quiet(1000);
  await line.connect();
  assertHas(await control(), { error: 0 });
});

Deno.test("a silent modem gets three ATs, a refused line is named, and a dial has S7 and 30 s", async () => {
  await using line = await modemLine({ ...ASYNC, modem: { ...DIAL, init: ["S7=10"] } });
  let control = await line.start("control", CONNECT);
  assert.deepEqual([await line.expect("AT\r"), await line.expect("AT\r"), await line.expect("AT\r")], [
    200,
    2000,
    2000,
  ]);
  assertHas(await control(), { error: 140, detail: "the modem answered nothing to AT" });
  assertHas(await line.status(), { health: "down" });
  assert.deepEqual(await line.problems(), ["modem-failing"]);

  control = await line.start("control", CONNECT);
  await line.expect("AT\r");
  line.result("ERROR");
  await line.expect("AT\r");
  // A modem that gives its results as numbers.
  line.hear("AT\r0\r");
  await line.expect(`${INIT}\r`);
  line.hear("\r\nRING\r\n\r\nNO CARRIER\r\n\r\nOK\r\n");
  await line.expect("ATS7=10\r");
  line.result("ERROR");
  assertHas(await control(), { error: 140, detail: "the modem answered ERROR to ATS7=10" });

  control = await line.start("control", CONNECT);
  await line.dialled("ATS7=10");
  assert.equal(await line.dtrFalls(), 40_000);
  assertHas(await control(), { error: 140, detail: "the dial failed: the modem gave no result in 40 s" });
});

Deno.test("a modem that babbles fails the dial, with or without line ends", async () => {
  await using line = await modemLine(ASYNC);
  for (const babble of ["x\r\n".repeat(101), "x".repeat(30_000)]) {
    const control = await line.start("control", CONNECT);
    await line.dialled();
    line.hear(babble);
    assertHas(await control(), { error: 140, detail: "the modem sent more than 100 lines, and no result" });
  }
});

Deno.test("without a number it waits for a ring, however long, and only then answers", async () => {
  await using line = await modemLine({ ...BISYNC, modem: {} });
  line.result("RING");
  await line.quiet(1000);
  const read = await line.start("read");
  await line.prepare();
  await line.quiet(600_000);
  assertHas(await line.status(), { call: "awaiting-ring" });
  line.hear("\r\nNMBR = 5550000\r\n\r\nRING\r\n");
  await line.expect("ATA\r");
  await line.connect(ENQ);
  await line.expect(ACK0);
  line.hear(HI);
  assertHas(await read(), { error: 0, text: "HI" });
});

Deno.test("a ring that crosses the init line is answered, and so is a modem's own answer taken", async () => {
  await using line = await modemLine({ ...ASYNC, modem: {} });
  let control = await line.start("control", CONNECT);
  await line.expect("AT\r");
  line.hear("\r\nOK\r\n\r\nRING\r\n");
  await line.expect(`${INIT}\r`);
  line.result("OK");
  await line.expect("ATA\r");
  line.result("NO CARRIER");
  assertHas(await control(), { error: 140, detail: "answering failed: NO CARRIER" });
  control = await line.start("control", CONNECT);
  await line.prepare();
  await line.quiet(500);
  await line.connect();
  assertHas(await control(), { error: 0 });
});

Deno.test("CANCEL drops DTR for a second, and a CONNECT that crosses it is no call", async () => {
  await using line = await modemLine(ASYNC);
  const cancelled = await line.start("control", CONNECT);
  await line.dialled();
  await line.request("POST", `${line.open}/cancel`, {});
  assert.equal(await line.dtrFalls(), 0);
  line.hear("\r\nCONNECT 9600\r\nJUNK");
  await cancelled();
  const control = await line.start("control", CONNECT);
  assert.equal(await line.dialled(), 1200);
  await line.connect("FRESH");
  await control();
  assert.equal(await readText(line), "FRESH");
});

Deno.test("CONTROL 19 hangs up without dropDtr, once the modem has had time to send DLE EOT", async () => {
  await using line = await connectedLine(BISYNC);
  assertHas(await (await line.start("control", { operation: 19 }))(), { error: 0, lineState: "DISCONNECT" });
  await line.expect(DLE_EOT);
  assert.equal(await line.dtrFalls(), 500);
  await line.start("write", { text: "HI" });
  await line.dialled();
  assert.deepEqual(line.callEvents(), ["CONNECT 9600", "the gateway hung up"]);
});

Deno.test("a block that was read in one call is not acknowledged to the next caller", async () => {
  await using line = await connectedLine(BISYNC);
  const first = await line.start("read");
  line.hear(ENQ);
  await line.expect(ACK0);
  line.hear(HI);
  assertHas(await first(), { text: "HI", lineState: "READ" });
  await line.loseCarrier();
  const detail = "there is no call: the carrier was lost: DCD dropped";
  assertHas(await (await line.start("read"))(), { error: 140, detail, lineState: "CONTROL" });
  await line.quiet(10_000);
  const control = await line.start("control", CONNECT);
  await line.dialled();
  await line.connect();
  await control();
  await line.start("read");
  await line.quiet(2000);
});

Deno.test("NO CARRIER is no data, whether DCD drops before it or a second after; with DCD up it is", async () => {
  for (const dropsFirst of [true, false]) {
    await using line = await connectedLine({ ...ASYNC, terminators: [10] });
    if (dropsFirst) line.signal({ dcd: false });
    await line.clock.run(50);
    line.hear("LAST\r\n\r\nNO CARRIER\r\n");
    await line.clock.run(1000);
    line.signal({ dcd: false });
    await line.clock.run(10);
    assert.equal(await readText(line), "LAST\r\n");
    assertHas(await (await line.start("read"))(), { error: 140 });
  }
  await using line = await connectedLine(ASYNC);
  line.hear("A\r\nNO CARRIER\r\n");
  assert.equal(await readText(line), "A\r\nNO CARRIER\r\n");
  assertHas(await line.status(), { call: "connected" });
});

Deno.test("a carrier that never shows on DCD ends the call, and names the setting", async () => {
  await using line = await modemLine(ASYNC);
  await line.start("control", CONNECT);
  await line.dialled();
  line.result("CONNECT");
  assert.equal(await line.dtrFalls(), 1500);
  assert.match(line.callEvents()[1], /DCD did not come up.*modem\.carrier/);
});

Deno.test("a half-duplex modem's call lasts while DSR is up, and is keyed", async () => {
  await using line = await modemLine({ ...BISYNC, modem: { ...DIAL, carrier: "dsr" } });
  await line.start("control", CONNECT);
  await line.dialled("AT&S1");
  assert.equal(line.port.format.keying, undefined);
  await line.connect();
  line.signal({ dcd: false });
  await line.clock.run(5000);
  assertHas(await line.status(), { call: "connected" });
  assertHas(line.port.format.keying, { awaitCarrierDrop: true, dropRts: true });
  line.signal({ dsr: false });
  await line.dtrFalls();
  assert.equal(line.callEvents()[1], "the carrier was lost: DSR dropped");
});

Deno.test("with no signals the words end a call, unless more follows them or that is turned off", async () => {
  await using line = await connectedLine(ASYNC, { leads: false });
  line.hear("A\r\nNO CARRIER\r\nB");
  assert.equal(await readText(line), "A\r\nNO CARRIER\r\nB");
  const read = await line.start("read");
  await line.loseCarrier();
  assertHas(await read(), { error: 140, detail: "the carrier was lost: NO CARRIER" });
  await line.quiet(5000);
  // The call is still up after all, and somebody is paying for it.
  line.hear("MORE\r\n");
  await line.escaped();
  assertHas((await line.status()).totals, { droppedBytes: 6 });

  await using binary = await connectedLine({ ...ASYNC, modem: { ...DIAL, carrier: "none" } }, { leads: false });
  binary.result("NO CARRIER");
  assert.equal(await readText(binary), "\r\nNO CARRIER\r\n");
});

Deno.test("with no DTR it hangs up by the escape, and an OK in the data does not spoil the silence", async () => {
  await using line = await connectedLine(ASYNC, { leads: false });
  await (await line.start("write", { text: "BYE" }))();
  await line.expect("BYE");
  await line.start("control", { operation: 18 });
  assert.ok(await line.expect("+++") > 1000);
  line.result("OK");
  assert.ok(await line.expect("ATH0\r") > 1000);
  line.hear("\r\nNO CARRIER\r\n\r\nOK\r\n");
  await line.clock.run(10);
  assertHas(await line.status(), { call: "idle" });
  assertHas((await line.status()).totals, { droppedBytes: 0 });
});

Deno.test("a port that is lost in a call is hung up when it is back, and not dialled", async () => {
  await using line = await connectedLine(ASYNC, { leads: false });
  const read = await line.start("read");
  line.port.unplug();
  assertHas(await read(), { error: 140 });
  line.port.plugged = true;
  await line.escaped();
  await line.quiet(120_000);
});

Deno.test("a modem that does not answer AT may be in an old call, so it is escaped from", async () => {
  await using line = await modemLine(ASYNC, { leads: false });
  await line.start("control", CONNECT);
  await line.expect("AT\rAT\rAT\r");
  await line.escaped();
});

Deno.test("a call turns synchronous on a clocked port after CONNECT, and back when it ends", async () => {
  const definition = { ...BISYNC, modem: { ...DIAL, init: ["&Q1"] } };
  await using line = await modemLine(definition, { traits: { isClocked: true } });
  const write = await line.start("write", { text: "HI" });
  await line.dialled("AT&Q1");
  line.signal({ dcd: true });
  line.hear("\r\nCONNECT 2400\r");
  await line.quiet(10);
  assertHas(line.port.format, { synchronous: false, keying: undefined });
  // What follows the LF was read in the wrong mode.
  line.hear(`\n${ACK0}`);
  await line.expect(ENQ);
  assertHas(line.port.format, { synchronous: true });
  assertHas(line.port.format.keying, { awaitCarrierDrop: false });
  await line.quiet(1000);
  line.signal({ dcd: false });
  assertHas(await write(), { error: 140 });
  await line.start("control", CONNECT);
  await line.expect("AT\r");
  assertHas(line.port.format, { synchronous: false });

  await using uart = await modemLine(definition);
  assert.match(uart.defined.detail, /is a UART, and cannot follow the synchronous call that &Q1/);
});

Deno.test("a definition that could not work is refused by name", async () => {
  await using line = await modemLine(ASYNC);
  await line.request("DELETE", line.open);
  const cases = [
    ...["555;H", "555\rATZ", "+4930", "", "T,", "1".repeat(40)].map((dial) => [{ modem: { dial } }, "modem.dial"]),
    ...["Z\rATD1", "ATDT911", "x".repeat(41), "é"].map((line) => [{ modem: { init: [line] } }, "modem.init.0"]),
    [{ modem: { redialMs: 59_999 } }, "modem.redialMs"],
    [{ modem: { init: ["&q 1"] } }, "modem"],
    [{ switched: false }, "switched"],
    [{ dataBits: 5 }, "dataBits"],
  ];
  for (const [changes, key] of cases) assertHas(await line.request("PATCH", "", changes), { status: 400, key });
});

Deno.test("property: however the reads are split, the call's data is exactly what lay between the results", async () => {
  const part = fc.oneof(fc.constantFrom("\r\n", "\r", "NO CARRIER", "\r\nNO CAR", "OK", "\xff"), fc.string());
  const data = fc.array(part, { maxLength: 12 }).map((parts) => parts.join(""));
  const sizes = fc.array(fc.integer({ min: 1, max: 9 }), { minLength: 1 });
  await fc.assert(
    fc.asyncProperty(data, sizes, fc.boolean(), async (data, sizes, leads) => {
      await using line = await modemLine({ ...ASYNC, mailbox: {}, idleGapMs: 1000 }, { leads });
      await line.post("X");
      await line.dialled();
      if (leads) line.signal({ dcd: true });
      let wire = `\r\nCONNECT 9600/ARQ\r\n${data}\r\nNO CARRIER\r\n`;
      for (let index = 0; wire !== ""; index++) {
        const size = sizes[index % sizes.length];
        line.hear(wire.slice(0, size));
        wire = wire.slice(size);
        await line.clock.run(index % 3 * 10);
      }
      if (leads) line.signal({ dcd: false });
      await line.clock.run(3000);
      const got = (await line.inbox()).flatMap((message) => [...Uint8Array.fromBase64(message.data)]);
      assert.deepEqual(got, [...latin1(data)]);
      assertHas(await line.status(), { call: "idle" });
    }),
    { seed: 17, numRuns: 40 },
  );
});
