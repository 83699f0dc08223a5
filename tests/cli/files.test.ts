/** `linegate send` and `linegate receive`, as processes. */
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { readInput } from "../../cli/files/input.ts";
import { Folder } from "../../cli/files/output.ts";
import { assertHas, served } from "../api/served.ts";
import { freshWire, PATIENT_BISYNC } from "../support/facing-lines.ts";
import { eventually, linegate, RUN_LINEGATE, scratchFolder, spawnLinegate } from "../support/gateway-process.ts";
import { watch } from "../support/watched-process.ts";

const DECK = "//PAYROLL JOB\n\nMüller   100\n";
const OF_3780 = { codePage: "cp037", mailbox: { emulation: "3780" } };
const EVERY_BYTE = Uint8Array.from({ length: 256 }, (_, byte) => byte);

/** Line NEAR is for the commands. FAR is the test's, and without a `mailbox` it has calls. */
async function facing(near, far = near) {
  const [api, folder] = [await served(), scratchFolder()];
  const common = { ...PATIENT_BISYNC, port: freshWire() };
  await api.ok("PUT", "/v1/lines/NEAR", { ...common, ...near });
  await api.ok("PUT", "/v1/lines/FAR", { ...common, station: "secondary", ...far });
  const open = far.mailbox ? undefined : (await api.ok("POST", "/v1/lines/FAR/opens")).id;
  const options = { env: { LINEGATE_URL: api.url }, cwd: folder.path };
  return {
    api,
    folder: folder.path,
    options,
    run: (args, input?) => linegate(args, { ...options, input }),
    start: (args) => watch(spawnLinegate(args, options)),
    call: (verb, body?) => api.ok("POST", `/v1/lines/FAR/opens/${open}/${verb}`, body),
    post: (message) => api.ok("POST", "/v1/lines/FAR/outbox?waitMs=60000", message),
    inbox: async (line, query = "") => (await api.ok("GET", `/v1/lines/${line}/inbox${query}`)).messages,
    async [Symbol.asyncDispose]() {
      await api[Symbol.asyncDispose]();
      folder[Symbol.dispose]();
    },
  };
}

Deno.test("a text file reads the same however it was saved, or is refused with the cause", async () => {
  using folder = scratchFolder();
  const path = join(folder.path, "deck.txt");
  const read = async (bytes, options = {}, isDeck = true) => {
    await Deno.writeFile(path, Buffer.from(bytes));
    return await readInput(path, options, isDeck);
  };
  const dos = `${DECK.replaceAll("\n", "\r\n")}\x1a`;
  const utf16 = (text) => Buffer.from(text, "utf16le");
  for (
    const saved of [DECK, dos, `\ufeff${dos}\x1a`, utf16(`\ufeff${dos}`), utf16(`\ufeff${DECK}`).swap16(), utf16(dos)]
  ) {
    for (const isDeck of [true, false]) assert.deepEqual(await read(saved, {}, isDeck), { text: DECK });
  }
  assert.deepEqual(await read(DECK.replaceAll("\n", "\r")), { text: DECK });
  assert.deepEqual(await read("W\r", {}, false), { text: "W\r" });
  assert.deepEqual(await read("A\rB\n"), { text: "A\rB\n" });
  assert.deepEqual(await read(Buffer.from(dos, "latin1"), { encoding: "windows-1252" }), { text: DECK });
  assert.deepEqual(await read(dos, { binary: true }), { data: new TextEncoder().encode(dos) });
  await assert.rejects(read(Buffer.from(DECK, "latin1")), /deck.txt:3: .*--encoding.*--binary/);
  await assert.rejects(read([0x41, 0x00, 0x37, 0x92]), /--binary/);
  await assert.rejects(read("A", { encoding: "klingon" }), /klingon/);
  await assert.rejects(read("\ufeff\x1a"), /is empty/);
  await assert.rejects(read(new Uint8Array(16 * 1024 * 1024 + 1), { binary: true }), /larger than 16777216 bytes/);
});

Deno.test("send takes a file or standard input, and with a key it sends only once", async () => {
  await using lines = await facing(OF_3780);
  await Deno.writeTextFile(join(lines.folder, "deck.txt"), `\ufeff${DECK.replaceAll("\n", "\r\n")}\x1a`);
  const delivered = { code: 0, stdout: "message 1 is delivered: 29 bytes\n", stderr: "" };
  for (const _ of [1, 2]) assert.deepEqual(await lines.run(["send", "near", "deck.txt", "--key", "PAY-1"]), delivered);
  assertHas(await lines.run(["send", "NEAR", "--binary", "--device", "punch"], EVERY_BYTE), { code: 0 });
  await lines.inbox("FAR", "?after=1&waitMs=60000");
  const [deck, program, ...others] = await lines.inbox("FAR");
  assertHas(deck, { text: DECK, device: undefined });
  assertHas(program, { data: EVERY_BYTE.toBase64(), device: "punch" });
  assert.deepEqual(others, []);
});

Deno.test("send gives 1 for what was never stored, and names the cause", async () => {
  await using lines = await facing(OF_3780, {});
  for (
    const [args, cause] of [
      [["NEAR"], /line 2, column 2: HT/],
      [["NEAR", "absent.txt"], /cannot read absent.txt: there is no such file/],
      [["FAR"], /line FAR has no mailbox/],
      [["NONE"], /NONE/],
    ]
  ) {
    const { code, stderr } = await lines.run(["send", ...args], args[0] === "NEAR" && !args[1] ? "A\nB\tC" : undefined);
    assert.equal(code, 1);
    assert.match(stderr, cause);
  }
});

Deno.test("send gives 2 when nothing arrived, and 3 when a part did", async () => {
  await using lines = await facing({ mailbox: { maxTries: 1, blockBytes: 1 } }, {});
  const refused = lines.run(["send", "NEAR"], "AB");
  assertHas(await lines.call("control?waitMs=60000", { operation: "monitor" }), { error: 166 });
  await lines.call("control", { operation: "eot" });
  assertHas(await refused, { code: 2, stdout: "" });
  assert.match((await refused).stderr, /message 1 has failed, and none of it arrived \(error 167/);

  const broken = lines.run(["send", "NEAR"], "AB");
  assertHas(await lines.call("read?waitMs=60000"), { text: "A" });
  assertHas(await lines.call("read"), { text: "B" });
  await lines.call("control", { operation: "eot" });
  assertHas(await broken, { code: 3, stdout: "" });
  assert.match((await broken).stderr, /message 2 is in doubt.*1 of its 2 blocks/);
});

Deno.test("send withdraws a queued message at its timeout, and calls one that has begun in doubt at Ctrl-C", async () => {
  await using lines = await facing({ mailbox: {}, autostart: false }, {});
  assertHas(await lines.run(["send", "NEAR", "--timeout", "0.1"], "A"), { code: 2 });
  assert.deepEqual(await lines.api.ok("GET", "/v1/lines/NEAR/outbox"), { messages: [] });

  await lines.api.ok("POST", "/v1/lines/NEAR/start");
  await Deno.writeTextFile(join(lines.folder, "a.txt"), "A");
  await using sending = lines.start(["send", "NEAR", "a.txt"]);
  assertHas(await lines.call("read?waitMs=60000"), { text: "A" });
  assert.equal((await sending.stop("SIGINT")).code, 3);
  assert.match(sending.output.stderr, /in doubt/);
});

/** Runs a command on a pseudo-terminal of its own, made by util-linux's `script`. */
function onTerminal(args, options) {
  const command = [Deno.execPath(), ...RUN_LINEGATE, ...args].map((word) => `'${word}'`).join(" ");
  const piped = { stdin: "null", stdout: "piped", stderr: "piped" } as const;
  return watch(new Deno.Command("script", { args: ["-qec", command, "/dev/null"], ...options, ...piped }).spawn());
}

Deno.test("both commands show progress on a terminal", { ignore: !existsSync("/usr/bin/script") }, async () => {
  await using lines = await facing({ mailbox: { blockBytes: 1 } }, {});
  await Deno.writeTextFile(join(lines.folder, "a.txt"), "AB");
  await using sending = onTerminal(["send", "NEAR", "a.txt"], lines.options);
  for (const text of "AB") assertHas(await lines.call("read?waitMs=60000"), { text });
  await sending.saying(/(sent 1 of 2 bytes \(50%\))/);
  await lines.call("read");
  assert.equal((await sending.ended).code, 0);

  await using receiving = onTerminal(["receive", "NEAR"], lines.options);
  await lines.call("write", { text: "ONE", end: "ETB" });
  await receiving.saying(/(received 3 bytes so far)/);
  await lines.call("write", { text: "TWO" });
  assert.equal((await receiving.ended).code, 0);
  assert.match(receiving.output.stdout, /\[KONETWO$/);
});

Deno.test("receive writes one message to standard output, and leaves it in the inbox if it cannot", async () => {
  await using lines = await facing(OF_3780);
  assertHas(await lines.run(["receive", "NEAR", "--timeout", "0"]), { code: 2, stdout: "" });
  for (const text of [DECK, "SECOND"]) await lines.post({ text });
  await lines.inbox("NEAR", "?after=1&waitMs=60000");

  const unread = spawnLinegate(["receive", "NEAR"], { ...lines.options, stderr: "null" });
  await unread.stdout.cancel();
  assert.equal((await unread.status).code, 1);
  assert.deepEqual(await lines.run(["receive", "NEAR", "--timeout", "0"]), { code: 0, stdout: DECK, stderr: "" });
  assert.deepEqual((await lines.inbox("NEAR")).map(({ text }) => text), ["SECOND\n"]);
});

Deno.test("receive --dir saves all that is there, and names what is incomplete or may be a repeat", async () => {
  await using lines = await facing(OF_3780, { codePage: "cp037" });
  const transmit = async (...blocks) => {
    for (const block of blocks) assertHas(await lines.call("write", block), { error: 0 });
    await lines.call("control", { operation: "eot" });
  };
  await transmit({ text: "\x11A\x1e", end: "ETB" });
  await transmit({ text: "\x11A\x1e", end: "ETB" }, { text: "B" });
  await transmit({ data: "AP8=", heading: "H" });
  await lines.inbox("NEAR", "?after=2&waitMs=60000");

  await Deno.writeTextFile(join(lines.folder, "file"), "");
  assertHas(await lines.run(["receive", "NEAR", "--dir", "file"]), { code: 1 });
  const { code, stdout, stderr } = await lines.run(["receive", "NEAR", "--dir", "in/new"]);
  assert.equal(code, 3);
  assert.match(stderr, /is incomplete.*\n.*is a possible duplicate/);
  const folder = join(lines.folder, "in/new");
  const saved = readdirSync(folder).sort();
  assert.deepEqual(
    saved.map((name) => [name.replace(/\d{8}T\d{6}Z/, "T"), readFileSync(join(folder, name), "latin1")]),
    [
      ["NEAR-T-000001-printer.txt.incomplete", "A\n"],
      ["NEAR-T-000002-printer.txt.possible-duplicate", "A\nB\n"],
      ["NEAR-T-000003.bin", "\x00\xff"],
      ["NEAR-T-000003.json", '{"heading":"H"}\n'],
    ],
  );
  assert.equal(stdout, saved.slice(0, 3).map((name) => `in/new/${name}\n`).join(""));
  assert.deepEqual(await lines.inbox("NEAR"), []);
});

Deno.test("receive --follow goes on until a signal, and keeps in the inbox what it cannot save", async () => {
  await using lines = await facing({ mailbox: {} });
  await using first = lines.start(["receive", "NEAR", "--dir", "in", "--follow"]);
  for (const text of ["A", "B"]) await lines.post({ text });
  await eventually(async () => first.output.stdout.includes("000002") && (await lines.inbox("NEAR")).length === 0);
  assert.equal((await first.stop()).code, 0);

  await lines.post({ text: "C" });
  await using second = lines.start(["receive", "NEAR", "--dir", "in", "--count", "2"]);
  await second.saying(/(000003)/);
  await Deno.remove(join(lines.folder, "in"), { recursive: true });
  await lines.post({ text: "D" });
  assert.equal((await second.ended).code, 1);
  assert.deepEqual((await lines.inbox("NEAR")).map(({ text }) => text), ["D"]);
});

Deno.test("a message that is saved twice makes one file, and no other file is written over", async () => {
  using scratch = scratchFolder();
  await Deno.writeTextFile(join(scratch.path, ".L.left-by-a-kill.part"), "A");
  const folder = await Folder.open(scratch.path, "L");
  const message = { seq: 1, receivedAt: "2026-01-05T09:30:00.000Z", address: "../ ", possibleDuplicate: false };
  for (const text of ["A", "A", "B", "B"]) await folder.save({ ...message, text });
  const stem = "L-20260105T093000Z-000001-%2E%2E%2F%20";
  assert.deepEqual(readdirSync(scratch.path).sort(), [`${stem}.txt`, `${stem}~2.txt`]);
});
