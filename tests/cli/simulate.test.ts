import assert from "node:assert/strict";
import { parseScript } from "../../cli/simulate-script.ts";
import { assertHas, served } from "../api/served.ts";
import { linegate, scratchFolder, spawnLinegate } from "../support/gateway-process.ts";
import { watch } from "../support/watched-process.ts";

const PATIENT = { timeoutMs: 60_000 };
const TERMINALS = { poll: ["1", "2"], select: ["1", "2"] };

/** Runs the command, and defines a mailbox line on the port that it names. */
async function simulated(protocol, args, attributes = {}) {
  await using held = new AsyncDisposableStack();
  const simulator = held.use(watch(spawnLinegate(["simulate", "--protocol", protocol, ...args])));
  const gateway = held.use(await served());
  const port = await simulator.saying(/line on (\S+)\n/);
  await gateway.ok("PUT", "/v1/lines/LINE", { protocol, port, mailbox: {}, ...PATIENT, ...attributes });
  let after = 0;
  const kept = held.move();
  return {
    simulator,
    gateway,
    post: (letter) => gateway.ok("POST", "/v1/lines/LINE/outbox?waitMs=60000", letter),
    totals: async () => (await gateway.ok("GET", "/v1/lines/LINE")).totals,
    async next() {
      const [message] = (await gateway.ok("GET", `/v1/lines/LINE/inbox?after=${after}&waitMs=60000`)).messages;
      after = message.seq;
      return message;
    },
    [Symbol.asyncDispose]: () => kept.disposeAsync(),
  };
}

Deno.test("simulate plays a 3780, which sends each file back and keeps a sign-on to itself", async () => {
  const switches = ["--emulation", "3780", "--set", 'mailbox={"compress": true}', "--set", "timeoutMs=60000"];
  const mailbox = { emulation: "3780", signOn: "/*SIGNON       REMOTE1  SECRET" };
  await using line = await simulated("bisync-point-to-point", switches, { mailbox });
  const text = `PAY${" ".repeat(70)}100\n\n`.repeat(20);
  for (const file of [{ text, device: "punch" }, { data: "AP8=" }]) {
    assertHas(await line.post(file), { state: "delivered" });
    assertHas(await line.next(), { ...file, incomplete: undefined });
  }
  assert.match(line.simulator.output.stdout, /received a sign-on\n.* for the punch\n/);
  assert.doesNotMatch(line.simulator.output.stdout, /SECRET/);
  const { bytesSent, bytesReceived } = await line.totals();
  assert.ok(bytesReceived < bytesSent / 2, "its blanks are compressed");
});

Deno.test("simulate echoes on a pty of its own, through its fault switches, and ends at SIGTERM", async () => {
  const switches = ["--set", "code=ascii", "--set", "timeoutMs=60000", "--nak", "2", "--bad-check", "1", "--slow", "5"];
  await using line = await simulated("bisync-point-to-point", switches, { code: "ascii" });
  assertHas(await line.post({ text: "HELLO" }), { state: "delivered" });
  assertHas(await line.next(), { text: "HELLO" });
  assertHas(await line.totals(), { naksReceived: 2, bccErrors: 1 });
  await line.simulator.saying(/(received "HELLO"\nmessage \S+ is delivered)/);
  await line.gateway.ok("DELETE", "/v1/lines/LINE?force=true");
  assert.equal((await line.simulator.stop()).code, 0);
});

Deno.test("simulate listens on TCP; --nak with no count refuses everything, and --silent takes addresses", async () => {
  const args = ["--port", "tcp-listen://127.0.0.1:0", "--poll", "1,2,3", "--silent", "3", "--nak"];
  await using line = await simulated("adm2", args, { mailbox: { ...TERMINALS, maxTries: 1 }, pollIntervalMs: 100 });
  assertHas(await line.post({ text: "HELLO", entry: 2 }), { state: "failed", error: 173 });
});

Deno.test("simulate plays a script that was saved on Windows, and then does not echo", async () => {
  using folder = scratchFolder();
  const lines = ["# Two clerks", "station 2", 'send " A100"', "expect", "", "STATION 1", "key 3", "wait 1", "send END"];
  const path = `${folder.path}/clerks.txt`;
  const utf16 = Uint16Array.from(`\ufeff${lines.join("\r\n")}\r\n`, (character) => character.charCodeAt(0));
  await Deno.writeFile(path, new Uint8Array(utf16.buffer));
  await using line = await simulated("adm2", ["--script", path], { mailbox: TERMINALS, pollIntervalMs: 10 });
  assertHas(await line.next(), { entry: 1, text: " A100" });
  await line.post({ entry: 3, text: "OK" });
  assertHas(await line.next(), { entry: 0, functionKey: 3 });
  assertHas(await line.next(), { entry: 0, text: "END" });
  await line.simulator.saying(/(station "2" received "OK")/);
});

Deno.test("a script repeats, and sends data", async () => {
  using folder = scratchFolder();
  const path = `${folder.path}/feed.txt`;
  await Deno.writeTextFile(path, "\ufeffexpect\r\ndata 00 ff0D\r\nrepeat\r\n\x1a");
  await using line = await simulated("full-duplex", ["--script", path]);
  for (const text of ["ONE", "TWO"]) {
    await line.post({ text });
    assertHas(await line.next(), { data: "AP8N" });
  }
});

Deno.test("a bad script is refused with its line and the cause", () => {
  const BAD = [
    ["send A\nsned B", /s:2: "sned" is no step/],
    ["data 0", /s:1: data takes pairs of hex digits/],
    ["wait soon", /s:1: "soon" is no whole number/],
    ["key 17", /s:1: "17" is no whole number from 1 to 16/],
    ["key 0", /s:1: "0" is no whole number from 1 to 16/],
    ['send "A', /s:1: .*quote/],
    ["station", /s:1: station takes an address/],
    ["expect OK", /s:1: expect takes nothing/],
    ["# nothing\nrepeat", /s:2: there is nothing to repeat/],
    ["wait 1\nsend “HELLO”", /s:2: “ is a curly quote/],
    ["station ‘A’", /s:1: ‘ is a curly quote/],
    ["send A\nrepeat\nsend B", /s:3: no step can follow repeat/],
  ];
  for (const [script, cause] of BAD) assert.throws(() => parseScript(script, "s"), cause);
});

Deno.test("bad options end the command with the cause, and no stack", async () => {
  using folder = scratchFolder();
  const script = `${folder.path}/euro.txt`;
  await Deno.writeTextFile(script, "wait 0\nsend 5 €");
  const BAD = [
    [["x25"], /Allowed choices are/],
    [["async", "--slow", "-1"], /--slow.*whole number/],
    [["async", "--set", "speed"], /KEY=VALUE/],
    [["async", "--set", "sped=300"], /sped/],
    [["async", "--nak"], /--nak: async has no NAK/],
    [["async", "--script", `${folder.path}/none`], /none: there is no such file/],
    [["async", "--step", "expect", "--step", "sned A"], /--step:2: "sned" is no step/],
    [["async", "--step", "expect", "--script", script], /--step.*cannot be used with.*--script/],
    [["burroughs", "--script", script], /euro.txt:2: .*position 2/],
  ];
  await Promise.all(BAD.map(async ([args, cause]) => {
    const { code, stderr } = await linegate(["simulate", "--protocol", ...args]);
    assert.equal(code, 1, stderr);
    assert.match(stderr, cause);
    assert.doesNotMatch(stderr, /\n +at /);
  }));
});
