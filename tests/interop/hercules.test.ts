/** BISYNC with the 2703 of a real Hercules, which runs channel commands with no guest system. Needs `hercules`. */
import assert from "node:assert/strict";
import { PATIENT_BISYNC } from "../support/facing-lines.ts";
import { eventually, fromRoot, linegate, scratchFolder, startGateway } from "../support/gateway-process.ts";
import { assertHas } from "../api/served.ts";
import { callsOn, EVERY_BYTE, freePort, startPeer } from "./peers.ts";

const LINE = { ...PATIENT_BISYNC, envelope: "hercules", port: "tcp-listen://127.0.0.1:0" };
const [ENQ, EOT, NAK, ACK0, ACK1, WACK] = ["2D", "37", "3D", "1070", "1061", "106B"];
const [HELLO, WORLD] = ["C8C5D3D3D6", "E6D6D9D3C4"];
const BYTES = EVERY_BYTE.toHex().toUpperCase();
const DATA = EVERY_BYTE.toBase64();

const sends = (hex: string) => ({ step: `write:${hex}`, status: "CE DE", sense: "", data: "" });
/** The closing pair is a chained write of its own, so that its DLE is not doubled. */
const sendsTransparent = (hex: string) => sends(`1002${hex}+1003`);
const hears = (data: string) => ({ step: "read", status: data === EOT ? "CE DE UX" : "CE DE", sense: "", data });
/** Hercules undoes the doubling before the guest sees the block. */
const hearsTransparent = (hex: string) => hears(`1002${hex}1003`);

/** The 2703 calls a line's `farEnd`, or listens on a port, and goes through `steps`. */
function start2703(where: { call: string } | { listen: number }, steps, timeoutMs = 30_000) {
  const expected = [{ step: "enable", status: "CE DE", sense: "", data: "" }, ...steps];
  const child = startPeer("/usr/bin/python3", [
    fromRoot("tests/interop/hercules/line2703.py"),
    ..."call" in where ? ["--call", where.call.split(":").pop()] : ["--listen", String(where.listen)],
    ...["--timeout-ms", String(timeoutMs)],
    ...expected.map(({ step }) => step),
  ]);
  return {
    ...child,
    enabled: () => child.saying(/("enable")/),
    /** Waits for the last step, and compares what each one did. */
    async check() {
      assert.ok((await child.ended).success, child.output.stderr);
      assert.deepEqual(child.output.stdout.trim().split("\n").map((line) => JSON.parse(line)), expected);
    },
  };
}

/** The guest takes the gateway's bid, a block of text and EOT. */
const TAKES_HELLO = [hears(ENQ), sends(ACK0), hears(`02${HELLO}03`), sends(ACK1), hears(EOT)];

async function writeHello(line) {
  assertHas(await line.call("write", { text: "HELLO" }), { error: 0, delivery: "yes" });
  assertHas(await line.call("control", { operation: "eot" }), { error: 0 });
}

Deno.test("Hercules, calls: the 2703 sends a heading, text and every byte, then takes the same", async () => {
  await using gateway = await startGateway();
  const line = await callsOn(gateway, "HOST", LINE);
  const first = await line.begin("read");
  // deno-fmt-ignore
  await using host = start2703({ call: line.farEnd }, [
    sends(ENQ), hears(ACK0),
    sends(`01C8F102${HELLO}26`), hears(ACK1),
    sendsTransparent(BYTES), hears(ACK0),
    sends(`02${WORLD}03`), hears(ACK1),
    sends(EOT),
    hears(ENQ), sends(ACK0),
    hears(`01C8F102${HELLO}26`), sends(ACK1),
    hearsTransparent(BYTES), sends(ACK0),
    hears(`02${WORLD}03`), sends(ACK1),
    hears(EOT),
  ]);
  const blocks = [{ heading: "H1", text: "HELLO", end: "ETB" }, { data: DATA }, { text: "WORLD" }];

  assertHas(await first(), { error: 0, ...blocks[0] });
  for (const block of blocks.slice(1)) assertHas(await line.call("read"), { error: 0, ...block });
  assertHas(await line.call("read"), { error: 163 });
  for (const block of blocks) assertHas(await line.call("write", block), { error: 0, delivery: "yes" });
  assertHas(await line.call("control", { operation: "eot" }), { error: 0 });
  await host.check();
});

Deno.test("Hercules, calls: the guest's NAK brings the block again, and its WACK an ENQ", async () => {
  await using gateway = await startGateway();
  const line = await callsOn(gateway, "HOST", LINE);
  // deno-fmt-ignore
  await using host = start2703({ call: line.farEnd }, [
    hears(ENQ), sends(ACK0),
    hears(`02${HELLO}03`), sends(NAK),
    hears(`02${HELLO}03`), sends(WACK),
    hears(ENQ), sends(ACK1),
    hears(EOT),
  ]);
  await host.enabled();
  await writeHello(line);
  await host.check();
});

Deno.test("Hercules, calls: the gateway dials a 2703 that starts later, and loses it with 140", async () => {
  await using gateway = await startGateway();
  const port = freePort();
  const definition = { ...LINE, port: `tcp://127.0.0.1:${port}` };
  assertHas(await gateway.ok("PUT", "/v1/lines/HOST", definition), { state: "SUSPENDED" });
  await using host = start2703({ listen: port }, [...TAKES_HELLO, hears(ENQ)]);
  await host.enabled();
  await eventually(async () => (await gateway.ok("GET", "/v1/lines/HOST")).state === "STARTED");
  const line = await callsOn(gateway, "HOST", definition);

  await writeHello(line);
  assertHas(await line.call("write", { text: "LATE" }), { error: 140, delivery: "no" });
  await host.check();
  assertHas(await line.show(), { state: "SUSPENDED" });
});

Deno.test("Hercules, mailbox: the 2703's text and transparent data reach the inbox", async () => {
  await using gateway = await startGateway();
  const { farEnd } = await gateway.ok("PUT", "/v1/lines/HOST", { ...LINE, mailbox: {} });
  // deno-fmt-ignore
  await using host = start2703({ call: farEnd }, [
    sends(ENQ), hears(ACK0),
    sends(`02${HELLO}26`), hears(ACK1),
    sends(`02${WORLD}03`), hears(ACK0),
    sendsTransparent(BYTES), hears(ACK1),
    sends(EOT),
  ]);
  await host.check();
  const { messages } = await gateway.ok("GET", "/v1/lines/HOST/inbox");
  assert.equal(messages.length, 2);
  assertHas(messages[0], { text: "HELLOWORLD", possibleDuplicate: false });
  assertHas(messages[1], { data: DATA, possibleDuplicate: false });
});

/** Queues the letters before the 2703 calls, so that they go in one transmission. */
async function deliver(letters, steps, timeoutMs?: number) {
  await using gateway = await startGateway();
  const { farEnd } = await gateway.ok("PUT", "/v1/lines/HOST", { ...LINE, mailbox: {} });
  const posted = [];
  for (const letter of letters) posted.push(await gateway.ok("POST", "/v1/lines/HOST/outbox", letter));
  await using host = start2703({ call: farEnd }, steps, timeoutMs);
  await host.check();
  for (const { id } of posted) {
    assertHas(await gateway.ok("GET", `/v1/lines/HOST/outbox/${id}?waitMs=30000`), { state: "delivered", tries: 1 });
  }
}

Deno.test("Hercules, mailbox: the outbox's transparent data and text reach the 2703", () =>
  // deno-fmt-ignore
  deliver([{ data: DATA }, { text: "HELLO" }], [
    hears(ENQ), sends(ACK0),
    hearsTransparent(BYTES), sends(ACK1),
    hears(`02${HELLO}03`), sends(ACK0),
    hears(EOT),
  ]));

Deno.test("Hercules 3.13 misses the EOT after a transparent block, which is delivered all the same", () =>
  // deno-fmt-ignore
  deliver([{ data: DATA }], [
    hears(ENQ), sends(ACK0),
    hearsTransparent(BYTES), sends(ACK1),
    { step: "read", status: "CE DE UC", sense: "01", data: "" },
  ], 3000));

Deno.test("Hercules, 3780: the sign-on and a deck go to the 2703, and its listing comes back", async () => {
  using folder = scratchFolder();
  await using gateway = await startGateway();
  const mailbox = { emulation: "3780", columns: 12, blockBytes: 14, compress: true, signOn: "/*SIGNON" };
  const { farEnd } = await gateway.ok("PUT", "/v1/lines/HOST", { ...LINE, mailbox });
  const options = { env: { LINEGATE_URL: gateway.url }, cwd: folder.path };
  const sent = linegate(["send", "HOST"], { ...options, input: "\ufeffHELLO\r\nA     B\r\nWORLD\r\n\x1a" });
  await eventually(async () => (await gateway.ok("GET", "/v1/lines/HOST")).mailbox.outbox === 1);
  // deno-fmt-ignore
  await using host = start2703({ call: farEnd }, [
    hears(ENQ), sends(ACK0),
    hears("02615CE2C9C7D5D6D51E03"), sends(ACK1),
    hears(EOT),
    hears(ENQ), sends(ACK0),
    hears(`02${HELLO}1EC11D45C21E26`), sends(ACK1),
    hears(`02${WORLD}1E03`), sends(ACK0),
    hears(EOT),
    // The printer; two lines after the first; a run of four blanks; and JES2's empty last block.
    sends(ENQ), hears(ACK0),
    sends(`021127E2${HELLO}1E26`), hears(ACK1),
    sends(`02C11D44${WORLD}1E26`), hears(ACK0),
    sends("0203"), hears(ACK1),
    sends(EOT),
  ]);
  await host.check();
  assertHas(await sent, { code: 0 });
  const { code, stdout } = await linegate(["receive", "HOST", "--dir", "."], options);
  assert.equal(code, 0);
  assert.match(stdout, /^HOST-\w+-000001-printer\.txt\n$/);
  assert.equal(await Deno.readTextFile(`${folder.path}/${stdout.trim()}`), "HELLO\n\nA    WORLD\n");
});
