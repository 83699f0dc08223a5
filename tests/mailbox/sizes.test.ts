/** What one mailbox takes, another puts together whole, whatever the size of its blocks. */
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { MESSAGE_LIMIT } from "../../lines/config/mailbox-options.ts";
import { Inbox } from "../../mailbox/inbox.ts";
import { Intake } from "../../mailbox/intake.ts";
import { cutIntoBlocks } from "../../mailbox/outgoing.ts";
import { probeStation } from "../../mailbox/probe.ts";
import { PROTOCOLS } from "../../protocols/registry.ts";
import { SqliteStore } from "../../store/sqlite/sqlite-store.ts";
import { rowsIn } from "../support/faulty-disk.ts";
import { settingsFor } from "../support/settings.ts";
import { VirtualClock } from "../support/virtual-clock.ts";

const MIB = 1024 * 1024;
const BLOCKS_PER_COMMIT = 200;

const patterned = (length) => new Uint8Array(length).map((_, index) => index ^ index >> 8 ^ index >> 16);

function lineWith(mailbox) {
  const settings = settingsFor({ protocol: "bisync-point-to-point", mailbox });
  return { name: "T", settings, raise() {}, station: probeStation(settings) };
}

/** Stores blocks as a receiving line does, with no wire between. Gives the inbox, and the most rows that they took. */
async function receive(blocks) {
  const line = lineWith({});
  const store = SqliteStore.inMemory();
  const own = store.line(line.name);
  const inbox = new Inbox(line, own, { lastSeq: 0, count: 0, bytes: 0 }, new VirtualClock());
  const intake = new Intake(line, inbox, own, { hasBlocks: false, unconfirmed: new Map() });
  const [messages, batch] = [[], []];
  let mostRows = 0;
  for (let index = 0; index < blocks.length; index++) {
    const { message } = line.station.compose(blocks.at(index));
    const content = PROTOCOLS[line.settings.protocol].explain(message, 0, line.settings);
    if (batch.push({ completion: { message }, content }) < BLOCKS_PER_COMMIT && index + 1 < blocks.length) continue;
    assert.ok(await intake.keep(batch.splice(0), false));
    mostRows = Math.max(mostRows, rowsIn(store, "SELECT count(*) count FROM inbox_blocks")[0].count);
  }
  while (messages.length < inbox.depth.count) messages.push(...await inbox.read(messages.length, 1, { waitMs: 0 }));
  await store.close();
  return { messages, mostRows };
}

function blocksOf(letter, mailbox) {
  const { settings, station } = lineWith(mailbox);
  return cutIntoBlocks(letter, settings, station);
}

for (const [size, blockBytes] of [[MESSAGE_LIMIT, undefined], [5 * MIB + 1, 80], [70_000, 1]]) {
  Deno.test(`${size} bytes in blocks of ${blockBytes ?? "the line's size"} are one whole message`, async () => {
    const data = patterned(size);
    const { messages, mostRows } = await receive(blocksOf({ data, heading: "H" }, { blockBytes }));
    assert.deepEqual(messages.map(({ heading, incomplete }) => [heading, incomplete]), [["H", undefined]]);
    assert.ok(Buffer.compare(messages[0].data, data) === 0, "the data differs");
    assert.ok(mostRows < 1500, `its blocks took ${mostRows} rows`);
  });
}

Deno.test("a longer message is cut, loses nothing, and has both parts marked", async () => {
  const data = patterned(MESSAGE_LIMIT + 10_000);
  const { messages } = await receive(blocksOf({ data }, {}));
  assert.deepEqual(messages.map(({ incomplete }) => incomplete), [true, true]);
  assert.ok(Buffer.concat(messages.map(({ data }) => data)).equals(data), "the data differs");
});

Deno.test("a message that only its headings or its empty blocks make longer is cut too", async () => {
  for (const [length, block] of [[66_000, { text: "" }], [1100, { text: "A", heading: "H".repeat(4000) }]]) {
    const { messages } = await receive({
      length,
      at: (index) => ({ ...block, end: index + 1 < length ? "ETB" : "ETX" }),
    });
    assert.deepEqual(messages.map(({ incomplete }) => incomplete), [true, true]);
  }
});

Deno.test("headings and kinds of text come out the same from thousands of blocks as from a few", async () => {
  const blocks = Array.from({ length: 3000 }, () => ({ text: "A", end: "ETB" }));
  for (const [index, heading] of [[5, "H1"], [1500, "H2"], [1501, "H2"], [1502, "H1"]]) blocks[index].heading = heading;
  const { messages: [message] } = await receive([...blocks, { data: Uint8Array.of(0x41) }]);
  assert.deepEqual([message.heading, message.laterHeadings, message.transparent], ["H1", ["H2", "H2"], true]);
  assert.equal(message.data.toHex(), "c1".repeat(3000) + "41");
});

Deno.test("the largest message in blocks of one byte is cut as it is sent, and not beforehand", () => {
  const data = patterned(MESSAGE_LIMIT);
  const blocks = blocksOf({ data }, { blockBytes: 1 });
  assert.ok(!Array.isArray(blocks));
  assert.equal(blocks.length, MESSAGE_LIMIT);
  const lastTwo = [2, 1].map((back) => blocks.at(MESSAGE_LIMIT - back));
  assert.deepEqual(lastTwo.map(({ data, end }) => [...data, end]), [[data.at(-2), "ETB"], [data.at(-1), undefined]]);
});
