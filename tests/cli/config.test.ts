import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { join } from "node:path";
import { ConfigFile } from "../../cli/config-file.ts";
import { decodeTextFile } from "../../cli/text-file.ts";
import { linegate, scratchFolder, startGateway } from "../support/gateway-process.ts";

const YAML = `# Zürich
lines:
  HOST:
    protocol: bisync-point-to-point
    port: virtual://host
    timeoutMs: 5000
    switched: false
    mailbox:
      inboxLimit: 5
`;
const HOST = {
  protocol: "bisync-point-to-point",
  port: "virtual://host",
  timeoutMs: 5000,
  switched: false,
  mailbox: { inboxLimit: 5 },
};

const crlf = (text: string) => text.replaceAll("\n", "\r\n");
const SAVED_AS = {
  "UTF-8": (text) => Buffer.from(text),
  "UTF-8 with a BOM and CRLF": (text) => Buffer.from(`\ufeff${crlf(text)}`),
  "UTF-16LE with a BOM and CRLF": (text) => Buffer.from(`\ufeff${crlf(text)}`, "utf16le"),
  "UTF-16LE": (text) => Buffer.from(text, "utf16le"),
  "UTF-16BE with a BOM": (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
  "CR": (text) => Buffer.from(text.replaceAll("\n", "\r")),
  "DOS, with Ctrl-Z": (text) => Buffer.from(`${crlf(text)}\x1a`),
};

const parse = (bytes) => new ConfigFile("c", decodeTextFile(Buffer.from(bytes), "c")).lines;

Deno.test("YAML and JSON read the same however they were saved, and in any letter case", () => {
  const shouted = YAML.replace(
    /^.*$/gm,
    (line) => line.includes("port:") ? line.replace("port", "Port") : line.toUpperCase(),
  );
  for (
    const text of [YAML, shouted, JSON.stringify({ lines: { HOST } }, null, "\t"), JSON.stringify({ lines: { HOST } })]
  ) {
    for (const [how, save] of Object.entries(SAVED_AS)) assert.deepEqual(parse(save(text)), { HOST }, how);
  }
});

Deno.test("lines can share settings by a YAML anchor", () => {
  const lines = parse("lines:\n  A: &usual {protocol: tinet, port: pty://a}\n  B: {<<: *usual, port: pty://b}\n");
  assert.deepEqual(lines.B, { protocol: "tinet", port: "pty://b" });
});

Deno.test("a bare `mailbox:` is a mailbox, and one that is spelt null is none", () => {
  const mailboxOf = (text: string) => parse(text).A.mailbox;
  assert.deepEqual(mailboxOf("lines:\n  A:\n    Mailbox:\n    retries: 1\n"), {});
  assert.equal(mailboxOf("lines:\n  A:\n    mailbox: null\n"), null);
  assert.equal(mailboxOf('{"lines": {"A": {"mailbox": null}}}'), null);
});

Deno.test("digits are text where text is wanted, as they were written, and yes and no are truth", () => {
  const lines = parse(`lines:
  A: &usual
    autostart: no
    switched: On
    profile: no
    speed: 134.5
    terminators: [13, 0x0A]
    mailbox: {poll: [1, 02, 1E1, A], select: &same [3], resendInDoubt: YES, maxTries: 010}
  B: {<<: *usual, mailbox: {poll: *same}}
`);
  const usual = { autostart: false, switched: true, profile: "no", speed: 134.5, terminators: [13, 10] };
  assert.deepEqual(lines, {
    A: { ...usual, mailbox: { poll: ["1", "02", "1E1", "A"], select: ["3"], resendInDoubt: true, maxTries: 10 } },
    B: { ...usual, mailbox: { poll: ["3"] } },
  });
});

Deno.test("// is left alone in a port, in quotes and in a comment", () => {
  const A = { port: "tcp://host:1", backupPort: "a // b" };
  assert.deepEqual(parse("# see // this\nlines:\n  A:\n    port: tcp://host:1\n    backupPort: 'a // b'\n"), { A });
  assert.deepEqual(parse(JSON.stringify({ lines: { A } })), { A });
});

Deno.test("a file that cannot be read as a configuration names its line and the cause", () => {
  const cases = [
    ["", /^c:1: expected a mapping/],
    ["# ours\nline:\n  A: {}\n", /^c:2: line: this key is unknown/],
    ["lines:\n  - A\n", /^c:1: lines: expected a mapping/],
    ["lines:\n  A:\n\tport: x\n", /^c:3: .*[Tt]ab/],
    ["lines:\n  A: {}\n  A: {}\n", /^c:3: A is given twice/],
    ["lines:\n  A:\n    speed: 1\n    SPEED: 2\n", /^c:4: lines.A.speed: is given twice/],
    ['{"lines": {\n"A": {"speed": 1\n"port": "x"}}}', /^c:[23]: /],
    ["lines:\n  A: {}\n  B: *nowhere\n", /^c:3: .*nowhere/],
    ["lines:\n  A:\n    speed:\u00a0300\n    retries: 1\n", /^c:3: .*ordinary space/],
    ["lines: {}\n---\nlines: {}\n", /^c:2: .*one document/],
    ["lines:\n  A:\n    timeoutMs: 30.000\n", /^c:3: lines.A.timeoutMs: 30.000 could mean 30000 or 30:/],
    ['{"lines": {"A": {\n"speed": 9.600}}}', /^c:2: lines.A.speed: 9.600 could mean 9600 or 9.6:/],
    ["lines:\n  A:\n    mailbox:\n      poll: [0x41]\n", /^c:4: lines.A.mailbox.poll.0: this takes text/],
    ['{\n  // ours\n  "lines": {}\n}', /^c:2: \/\/ starts no comment here/],
    ['{"lines": {\n"A": {"speed": 300 /* slow */}}}', /^c:2: \/\* starts no comment here/],
    ["lines:\n  A:\n    port: /dev/ttyS9 // the till\n", /^c:3: \/\/ starts no comment here/],
    [Buffer.from("lines:\n  # Zürich\n", "latin1"), /^c:2: .*UTF-8/],
  ];
  for (const [text, message] of cases) assert.throws(() => parse(text), { message });
});

Deno.test("--config defines its lines at each start; a fault is named, and changes no stored line", async () => {
  using folder = scratchFolder();
  const [data, file] = [join(folder.path, "data"), join(folder.path, "lines.yaml")];
  const save = (text: string) => Deno.writeFileSync(file, SAVED_AS["UTF-16LE with a BOM and CRLF"](text));
  const OTHER = { protocol: "tinet", port: "virtual://other" };
  const definitionsOf = async (gateway) => (await gateway.ok("GET", "/v1/lines")).lines.map((line) => line.definition);

  save(YAML);
  {
    await using gateway = await startGateway({ data, args: ["--config", file] });
    assert.equal((await gateway.ok("GET", "/v1/lines/HOST")).state, "STARTED");
    await gateway.ok("PUT", "/v1/lines/OTHER", OTHER);
  }
  const changed = YAML.replace("5000", "6000");
  const faults = [
    ["  NEW:\n    protocol: tinet\n    port: pty://new\n    Retries: 999\n", /:13: lines.NEW.retries: .*255/],
    [`  NEW:\n    protocol: tinet\n    port: ${file}\n`, /:12: lines.NEW.port: .*(tty|terminal|serial)/],
    ["  $host: {protocol: tinet, port: pty://twin}\n", /:10: lines.\$host: this is the same line as HOST/],
  ];
  for (const [more, message] of faults) {
    save(changed + more);
    const { code, stderr } = await linegate(["serve", "--listen", "127.0.0.1:0", "--data", data, "--config", file]);
    const last = stderr.trimEnd().split("\n").at(-1);
    assert.equal(code, 1);
    assert.ok(last.startsWith(`linegate: ${file}:`), stderr);
    assert.match(last, message);
  }
  {
    await using gateway = await startGateway({ data });
    assert.deepEqual(await definitionsOf(gateway), [HOST, OTHER]);
  }
  Deno.writeTextFileSync(file, JSON.stringify({ lines: { host: { ...HOST, timeoutMs: 6000 } } }));
  await using gateway = await startGateway({ data, args: ["--config", file] });
  assert.deepEqual(await definitionsOf(gateway), [{ ...HOST, timeoutMs: 6000 }, OTHER]);
});
