/** Files between two mailboxes: of any content, of the largest size, and through kill -9. */
import assert from "node:assert/strict";
import fc from "fast-check";
import { assertHas, served } from "../../api/served.ts";
import { anyFile, anyFileLine, asReceived } from "../../protocols/bisync/files/samples.ts";
import { freshWire, PATIENT_BISYNC } from "../../support/facing-lines.ts";
import { eventually, scratchFolder, startGateway } from "../../support/gateway-process.ts";

const LIMIT = 16 * 1024 * 1024;
const WAIT = "waitMs=120000";

async function facing(api, from, to = from) {
  const common = { ...PATIENT_BISYNC, port: freshWire() };
  await api.ok("PUT", "/v1/lines/FROM", { ...common, ...from });
  await api.ok("PUT", "/v1/lines/TO", { ...common, ...to, station: "secondary" });
}

const inJson = ({ data, ...file }) => ({ text: undefined, device: undefined, ...file, data: data?.toBase64() });

async function take(api, query = "") {
  const { messages: [message] } = await api.ok("GET", `/v1/lines/TO/inbox?limit=1&${WAIT}${query}`);
  await api.ok("DELETE", `/v1/lines/TO/inbox?through=${message.seq}`);
  return message;
}

Deno.test("property: any text and any bytes cross two mailboxes, under every option", async () => {
  await using api = await served();
  const cases = anyFileLine.chain((line) => fc.tuple(fc.constant(line), fc.array(anyFile(line), { maxLength: 3 })));
  await fc.assert(
    fc.asyncProperty(cases, async ([line, files]) => {
      await facing(api, line);
      for (const file of files) await api.ok("POST", "/v1/lines/FROM/outbox", inJson(file));
      for (const file of files) {
        assertHas(await take(api), { ...inJson(asReceived(file, line.mailbox, line)), incomplete: undefined });
      }
      for (const name of ["FROM", "TO"]) await api.ok("DELETE", `/v1/lines/${name}?force=true`);
    }),
    { seed: 3780, numRuns: 60, endOnFailure: true },
  );
});

Deno.test("a compressed file of exactly 16 MiB is whole, and one that expands past that is cut there", async () => {
  await using api = await served();
  const mailbox = { emulation: "3780", compress: true, columns: 4000, blockBytes: 4000 };
  await facing(api, { mailbox });
  const text = `A${" ".repeat(2046)}\n`.repeat(LIMIT / 2048);
  await api.ok("POST", "/v1/lines/FROM/outbox", { text });
  const whole = await take(api);
  assert.ok(whole.text === text && !whole.incomplete);

  // 1,000 counts of 63 blanks in each block, from a sender that knows nothing of files.
  await api.ok("PATCH", "/v1/lines/FROM", { mailbox: {} });
  const blocks = [{ text: "\x12" }, ...Array(300).fill({ text: '\x1d"'.repeat(1000) })];
  await api.ok("POST", "/v1/lines/FROM/outbox", { blocks });
  const fitting = Math.floor(LIMIT / 63_001);
  for (const lines of [fitting, 300 - fitting]) {
    const { text, incomplete, device } = await take(api);
    assert.deepEqual([text.length, incomplete, device], [lines * 63_001, true, "punch"]);
  }
});

Deno.test("thousands of blocks keep their boundaries, with and without an emulation", async () => {
  await using api = await served();
  await facing(api, { mailbox: {} });
  const blocks = Array.from(
    { length: 2100 },
    (_, n) => n === 1500 ? { data: "AP8=", transparent: true } : { text: String(n), transparent: false },
  );
  await api.ok("POST", "/v1/lines/FROM/outbox", { blocks });
  assert.deepEqual((await take(api, "&blocks=true")).blocks, blocks);

  await facing(api, { mailbox: {} }, { mailbox: { emulation: "2780" } });
  const cards = blocks.filter(({ text }) => text);
  await api.ok("POST", "/v1/lines/FROM/outbox", { blocks: cards });
  assertHas(await take(api), { text: cards.map(({ text }) => `${text}\n`).join(""), incomplete: undefined });
});

for (const victim of ["FROM", "TO"]) {
  Deno.test(`kill -9 of the ${victim === "TO" ? "receiver" : "sender"} in mid-file leaves no short file unmarked`, async () => {
    using data = scratchFolder();
    await using other = await startGateway();
    const line = { protocol: "bisync-point-to-point", mailbox: { emulation: "3780", blockBytes: 81 } };
    const survivor = victim === "TO" ? "FROM" : "TO";
    const listening = { ...line, port: "tcp-listen://127.0.0.1:0", station: "secondary" };
    const { farEnd } = await other.ok("PUT", `/v1/lines/${survivor}`, listening);
    const text = Array.from({ length: 3000 }, (_, n) => `PAY ${n}`.padEnd(79, ".") + "\n").join("");
    const gateways = { [survivor]: other, [victim]: await startGateway({ data: data.path }) };
    try {
      await gateways[victim].ok("PUT", `/v1/lines/${victim}`, { ...line, port: farEnd });
      const { id } = await gateways.FROM.ok("POST", "/v1/lines/FROM/outbox", { text, resendInDoubt: true });
      const outboxMessage = (query = "") => gateways.FROM.ok("GET", `/v1/lines/FROM/outbox/${id}${query}`);
      await eventually(async () => (await outboxMessage()).sentBytes > 800);
      await gateways[victim].stop("SIGKILL");
      gateways[victim] = await startGateway({ data: data.path });

      const short = await take(gateways.TO);
      assert.ok(short.text.length > 800 && short.text.length < text.length && text.startsWith(short.text));
      assertHas(short, { incomplete: true });
      assertHas(await take(gateways.TO), { text, incomplete: undefined, possibleDuplicate: true });
      assertHas(await outboxMessage(`?${WAIT}`), { state: "delivered" });
    } finally {
      await gateways[victim].stop();
    }
  });
}
