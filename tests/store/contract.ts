/** What every store must do. */
import assert from "node:assert/strict";
import { SCAN_ROWS } from "../../store/event-store.ts";
import { StoreFailure } from "../../store/failure.ts";

export const bytesOf = (text) => new TextEncoder().encode(text);
const EVERY_BYTE = Uint8Array.from({ length: 256 }, (_, byte) => byte);
/** What a text column, an array literal or a JSON document might stumble on. */
const AWKWARD = "a\0b\\0'\"{},\\\u00e9\u{1f600}";
export const NOTHING = { blocks: [], messages: [], unconfirmed: new Map() };

/** Compares values, whatever their prototypes. */
export function assertSame(actual, expected) {
  const plain = (value) =>
    JSON.parse(JSON.stringify(value ?? null, (_, it) => it instanceof Uint8Array || it instanceof Map ? [...it] : it));
  assert.deepEqual(plain(actual), plain(expected));
}

export function messagesOf(firstSeq, ...texts) {
  const sizes = texts.map(({ length }) => length);
  return { firstSeq, receivedAt: 1_800_000_000_000, details: "{}", bodies: bytesOf(texts.join("")), sizes };
}

export function outgoing(id, changes = {}) {
  const unset = {
    address: null,
    address_kind: null,
    error: null,
    detail: null,
    resend_in_doubt: null,
    finished_at: null,
  };
  const keyless = { idempotency_key: null, fingerprint: null };
  return {
    id,
    entry: -1,
    state: "queued",
    tries: 0,
    doubted: 0,
    size: 3,
    queued_at: 1_800_000_000_000,
    ...unset,
    ...keyless,
    ...changes,
  };
}

export function eventOf(seq, changes = {}) {
  return {
    seq,
    time: 1_800_000_000_000,
    number: 1001,
    line: "A",
    ldev: 1,
    message: "m",
    data: "{}",
    source: "A 1001",
    ...changes,
  };
}

export const CONTENT = { details: '{"form":"text"}', body: bytesOf("PAY") };
const ids = (rows) => rows.map(({ id }) => id);
const seqs = (rows) => rows.map(({ seq }) => seq);

async function mailboxLine(store, name = "A") {
  const line = store.line(name);
  await line.define({ protocol: "async" }, true);
  return line;
}

/** Each gets an empty store, and `reopen`, which closes it and gives the same store anew. */
export const CONTRACT = {
  async "definitions, profiles and tokens are kept, replaced and removed"(store, reopen) {
    await store.defineLines([{ name: "B", definition: { port: "old" }, hasMailbox: false }, {
      name: "A",
      definition: {},
      hasMailbox: true,
    }]);
    await store.line("B").define({ z: 1, port: AWKWARD, a: [2] }, false);
    const profile = { name: "P", template: "PENVASC", attributes: { retries: 2 } };
    const token = { name: "app", hash: "ab", role: "application", lines: ["A"], createdAt: 1_800_000_000_000 };
    for (const name of ["Q", "P"]) await store.addProfile({ ...profile, name });
    for (const name of ["old", "app"]) await store.addToken({ ...token, name, hash: name === "app" ? "ab" : "cd" });
    await Promise.all([store.removeProfile("Q"), store.removeToken("old")]);
    store = await reopen();
    // The order of a definition's keys decides whether it counts as unchanged.
    const lines = [{ name: "A", definition: {} }, { name: "B", definition: { z: 1, port: AWKWARD, a: [2] } }];
    assert.equal(JSON.stringify(await store.lines()), JSON.stringify(lines));
    assertSame([await store.profiles(), await store.tokens()], [[profile], [token]]);
    assert.equal(await store.line("B").loadMailbox(), undefined);
    assert.equal((await store.line("A").loadMailbox()).lastId, 0);
  },

  async "a mailbox is loaded as it was left"(store, reopen) {
    const line = await mailboxLine(store);
    const unconfirmed = new Map([[AWKWARD, [0xffffffff, 2]]]);
    await line.receive({
      blocks: [{ number: 0, ...CONTENT }],
      messages: [messagesOf(7, "AB", "CDE")],
      unconfirmed: new Map([[AWKWARD, [1]]]),
    });
    await line.saveUnconfirmed(unconfirmed);
    await Promise.all([
      line.setFlag("x", true),
      line.setFlag("y", true),
      line.setFlag("y", true),
      line.setFlag("x", false),
    ]);
    const own = { entry: 2, address: AWKWARD, address_kind: "select", resend_in_doubt: 1, fingerprint: "f" };
    const posted = [1, 2, 3, 4, 5].map((id) => outgoing(id, { ...own, idempotency_key: `${AWKWARD}${id}` }));
    await Promise.all(posted.map((row) => line.post(row, CONTENT)));
    const outcome = { tries: 2, doubted: 1, error: 171, detail: AWKWARD, finished_at: 1_800_000_000_001 };
    const changed = ["in-doubt", "failed", "sending", "delivered"].map((state, index) => ({
      ...posted[index],
      ...outcome,
      state,
    }));
    await line.updateOutgoing(changed);
    const again = (await reopen()).line("A");
    assertSame(await again.loadMailbox(), {
      inbox: { lastSeq: 8, count: 2, bytes: 5 },
      hasBlocks: true,
      unconfirmed,
      flags: ["y"],
      lastId: 5,
      held: [changed[0], changed[2], posted[4]],
      failedBytes: 3,
    });
    assertSame(await again.outgoingByKey(`${AWKWARD}2`), changed[1]);
  },

  async "bodies come back exactly, as plain bytes"(store) {
    const line = await mailboxLine(store);
    const large = new Uint8Array(3_000_000).map((_, index) => index * 31 >> 3);
    for (const [index, body] of [new Uint8Array(), EVERY_BYTE, large].entries()) {
      const [number, details] = [index + 1, JSON.stringify({ heading: AWKWARD })];
      const message = { firstSeq: number, receivedAt: 1, details, bodies: body, sizes: [body.length] };
      await line.receive({ ...NOTHING, blocks: [{ number, details, body }], messages: [message] });
      await line.post(outgoing(number), { details, body });
      for (
        const found of [
          (await line.readInbox(index, 9, 9))[0],
          (await line.blocks(number))[0],
          await line.contentOf(number),
        ]
      ) {
        assert.deepEqual([found.details, found.body], [details, body]);
      }
    }
    await line.receive({ ...NOTHING, messages: [messagesOf(4, "", ""), messagesOf(6, "A", "", "BC")] });
    assert.deepEqual((await line.readInbox(3, 9, 9)).map(({ body }) => body), ["", "", "A", "", "BC"].map(bytesOf));
  },

  async "an inbox is read by range, count and size, and removed oldest first"(store) {
    const [line, other] = [await mailboxLine(store), await mailboxLine(store, "B")];
    for (const each of [line, other]) {
      await each.receive({ ...NOTHING, messages: [messagesOf(1, "A", "BB", "CCC"), messagesOf(9, "DDDD")] });
    }
    await line.probeRoom(1000);
    assertSame(await line.readInbox(3, 99, 9), [{
      seq: 9,
      received_at: 1_800_000_000_000,
      details: "{}",
      body: bytesOf("DDDD"),
    }]);
    assert.deepEqual(seqs(await line.readInbox(1, 8, 9)), [2, 3]);
    assert.deepEqual(seqs(await line.readInbox(0, 9, 2)), [1, 2]);
    assert.deepEqual(seqs(await line.readInbox(0, 9, 9, 3)), [1, 2, 3]);
    assert.deepEqual(seqs(await line.readInbox(2, 9, 9, 1)), [3]);
    assertSame(await line.measureOldest(0, 9), { lastSeq: 0, count: 0, bytes: 0 });
    assertSame(await line.measureOldest(9, 2), { lastSeq: 2, count: 2, bytes: 3 });
    await line.removeOldest(await line.measureOldest(8, 9));
    assertSame((await line.loadMailbox()).inbox, { lastSeq: 9, count: 1, bytes: 4 });
    assert.deepEqual(
      [seqs(await line.readInbox(0, Number.MAX_SAFE_INTEGER, 9)), seqs(await other.readInbox(0, 9, 9))],
      [[9], [1, 2, 3, 9]],
    );
  },

  async "an unfinished message loses blocks before it gains others"(store) {
    const line = await mailboxLine(store);
    const block = (number, details) => ({ number, details, body: CONTENT.body });
    const found = async (first) => (await line.blocks(first)).map(({ details }) => details);
    await line.receive({ ...NOTHING, blocks: [block(0, "a"), block(1, "b"), block(2, "c")] });
    await line.receive({ ...NOTHING, removeBlocksFrom: 1, blocks: [block(1, "bc"), block(3, "d")] });
    assert.deepEqual([await found(0), await found(2)], [["a", "bc", "d"], ["d"]]);
    await line.cutBlocksShort();
    assert.deepEqual(await found(0), ["a"]);
    await line.receive({ ...NOTHING, removeBlocksFrom: 0 });
    assert.equal((await line.loadMailbox()).hasBlocks, false);
  },

  async "an outbox is listed by state, and only a delivered message loses its content"(store) {
    const line = await mailboxLine(store);
    for (const id of [1, 2, 3, 4, 5]) await line.post(outgoing(id, { size: id, idempotency_key: `k${id}` }), CONTENT);
    const ended = [[1, "delivered"], [2, "failed"], [3, "in-doubt"], [4, "failed"]];
    await line.updateOutgoing(ended.map(([id, state]) => outgoing(id, { state, finished_at: 10 * id })));
    assert.deepEqual(ids(await line.listOutgoing(undefined, 1, 3)), [2, 3, 4]);
    assert.deepEqual(ids(await line.listOutgoing("failed", 0, 9)), [2, 4]);
    assert.deepEqual(ids(await line.listOutgoing("delivered", 0, 9)), [1]);
    assert.deepEqual(ids(await line.newestOutgoing(2)), [4, 5]);
    assertSame(await line.oldestFinished(3), [1, 2, 4].map((id) => ({ id, finished_at: 10 * id })));
    assert.deepEqual([await line.failedBytes([1, 3, 4]), await line.failedBytes([])], [4, 0]);
    assertSame([await line.contentOf(1), await line.contentOf(2)], [undefined, CONTENT]);
    await line.removeOutgoing([2, 5]);
    assert.deepEqual(
      [await line.outgoingById(2), await line.outgoingByKey("k2"), await line.contentOf(2)],
      Array(3).fill(undefined),
    );
    assert.deepEqual([(await line.outgoingById(3)).state, (await line.loadMailbox()).lastId], ["in-doubt", 5]);
  },

  async "a line with no mailbox keeps a flag"(store) {
    const line = store.line("CALLS");
    await line.define({ protocol: "async" }, false);
    await line.setFlag("x", true);
    assert.deepEqual((await line.loadMailbox()).flags, ["x"]);
  },

  async "erasing a line leaves only its last seq and id, and touches no other"(store) {
    const lines = [await mailboxLine(store), await mailboxLine(store, "B")];
    for (const line of lines) {
      await line.receive({
        blocks: [{ number: 0, ...CONTENT }],
        messages: [messagesOf(4, "A")],
        unconfirmed: new Map([["", [1]]]),
      });
      await Promise.all([line.post(outgoing(6), CONTENT), line.setFlag("x", true)]);
    }
    const before = await lines[1].loadMailbox();
    await lines[0].erase();
    const empty = { hasBlocks: false, unconfirmed: new Map(), flags: [], held: [], failedBytes: 0 };
    assertSame(await lines[0].loadMailbox(), { ...empty, inbox: { lastSeq: 4, count: 0, bytes: 0 }, lastId: 6 });
    assert.deepEqual([await lines[0].readInbox(0, 9, 9), await lines[0].contentOf(6)], [[], undefined]);
    assertSame([(await store.lines()).map(({ name }) => name), await lines[1].loadMailbox()], [["B"], before]);
  },

  async "a change that fails leaves nothing, is reported, and fails none that went with it"(store) {
    const [line, other] = [await mailboxLine(store), await mailboxLine(store, "B")];
    const heard = [];
    store.onFailure = (failure) => heard.push(failure);
    const [first, again, last] = await Promise.allSettled([
      line.receive({ ...NOTHING, messages: [messagesOf(1, "A")] }),
      line.receive({
        ...NOTHING,
        blocks: [{ number: 0, ...CONTENT }],
        messages: [messagesOf(2, "B"), messagesOf(1, "A")],
      }),
      other.post(outgoing(1), CONTENT),
    ]);
    assert.deepEqual([first.status, last.status, heard], ["fulfilled", "fulfilled", [again.reason]]);
    assert.ok(again.reason instanceof StoreFailure);
    assert.deepEqual([again.reason.kind, again.reason.inDoubt], ["rejected", false]);
    const { inbox, hasBlocks } = await line.loadMailbox();
    assertSame([inbox, hasBlocks, seqs(await line.readInbox(0, 9, 9))], [{ lastSeq: 1, count: 1, bytes: 1 }, false, [
      1,
    ]]);
  },

  async "closing waits for the changes that were asked for, and refuses later ones"(store, reopen) {
    const line = await mailboxLine(store);
    const posted = line.post(outgoing(1), CONTENT);
    const again = await reopen();
    await posted;
    await assert.rejects(line.post(outgoing(2), CONTENT), StoreFailure);
    assert.deepEqual(ids((await again.line("A").loadMailbox()).held), [1]);
  },

  async "events are scanned from either end by filter, a part at a time, and dropped by source"({ events }) {
    const rare = (seq) => eventOf(seq, { number: -3, line: "RARE", ldev: null, message: AWKWARD, source: "by olga" });
    const last = SCAN_ROWS + 100;
    await events.add(
      Array.from({ length: last }, (_, index) => [0, last - 1].includes(index) ? rare(index + 1) : eventOf(index + 1)),
    );
    assert.equal(await events.lastSeq(), last);
    const all = { after: 0, through: last, newestFirst: false, limit: 9 };
    assertSame(await events.scan({ ...all, lines: ["RARE", "X"] }), {
      rows: [rare(1)],
      after: 0,
      through: SCAN_ROWS + 1,
    });
    assertSame(await events.scan({ ...all, numbers: [-3], newestFirst: true }), {
      rows: [rare(last)],
      after: 100,
      through: last,
    });
    assert.deepEqual(seqs((await events.scan({ ...all, after: 4, through: 9, limit: 2, newestFirst: true })).rows), [
      9,
      8,
    ]);
    assert.deepEqual((await events.scan({ ...all, numbers: [] })).rows, []);
    await events.removeOldest("A 1001", last - 4);
    assert.deepEqual(await events.countsBySource(), new Map([["A 1001", 2], ["by olga", 2]]));
    assert.deepEqual(seqs((await events.scan(all)).rows), [1, last - 2, last - 1, last]);
  },
};

/** Runs one of the contract's tests on the empty store that `open` gives. */
export async function holdTo(test, open) {
  let store = await open();
  try {
    await test(store, async () => {
      await store.close();
      return store = await open();
    });
  } finally {
    await store.close();
  }
}
