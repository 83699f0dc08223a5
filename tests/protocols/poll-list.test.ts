import assert from "node:assert/strict";
import { AddressList, type EntryFormat, mcwOf } from "../../protocols/address-list.ts";
import { PollList } from "../../protocols/poll-list.ts";
import { sleep, Task } from "../../protocols/procedure.ts";
import { decodeText } from "../../protocols/text.ts";
import { VirtualClock } from "../support/virtual-clock.ts";

const bytesOf = (text: string) => Uint8Array.from(text, (character) => character.charCodeAt(0));
const PLAIN: EntryFormat = { fromAddress: bytesOf, fromTable: (entry) => entry, addressOf: decodeText };
const ABC = { poll: ["A", "B", "C"], select: ["a"], inactive: [], pollingType: 1 };
const TABLE = { list: bytesOf("PA\xd3a"), addressSize: 1, entries: 2, pollCount: 1, pollingType: 0 };

/** A list whose every poll takes 1 ms and gives 176, unless `answers` has another code for the address. */
function polling(pollingType = 1, intervalMs = 0) {
  const clock = new VirtualClock();
  const list = new PollList(PLAIN, clock);
  list.define({ ...ABC, pollingType });
  function start(answers: Record<string, 0 | 171> = {}) {
    const seen: { polled: string; error?: number } = { polled: "" };
    const procedure = list.poll(intervalMs, function* (address) {
      seen.polled += decodeText(address);
      yield* sleep(clock, 1);
      return { error: answers[decodeText(address)] ?? 176 };
    });
    list.beginRead();
    new Task(procedure, ({ error }) => {
      seen.error = error;
      list.endRead();
    }, assert.ifError).run();
    return seen;
  }
  function read(answers?: Record<string, 0 | 171>) {
    const seen = start(answers);
    clock.advance(1000);
    return `${seen.polled} ${seen.error}`;
  }
  return { clock, list, start, read };
}

Deno.test("Envoy's table is copied, and its flag is no part of an address", () => {
  const list = new AddressList(PLAIN, 2);
  const table = TABLE.list.slice();
  list.define({ ...TABLE, list: table });
  assert.deepEqual(table, TABLE.list);
  table.fill(0);
  assert.deepEqual(list.status(), [
    { entry: 0, kind: "poll", address: "PA", active: true, nonresponding: false },
    { entry: 1, kind: "select", address: "Sa", active: false, nonresponding: false },
  ]);
});

Deno.test("a bad list is refused by name, and the old one stays", () => {
  const list = new AddressList({ ...PLAIN, words: 1 }, 2);
  list.define(ABC);
  const before = list.status();
  for (
    const [definition, error, message] of [
      [{ ...TABLE, addressSize: 0 }, 590, /^addressSize/],
      [{ ...TABLE, addressSize: 2, entries: 1 }, 590, /^addressSize/],
      [{ ...TABLE, entries: 0 }, 590, /^entries/],
      [{ ...TABLE, entries: 257 }, 590, /^entries/],
      [{ ...TABLE, entries: 3 }, 21, /^list/],
      [{ ...TABLE, pollCount: 3 }, 590, /^pollCount/],
      [{ ...TABLE, pollCount: -1 }, 590, /^pollCount/],
      [{ ...TABLE, pollingType: 3 }, 590, /^pollingType/],
      [{ ...ABC, inactive: [4] }, 590, /^inactive/],
      [{ ...ABC, poll: [], select: [] }, 590, /number of/],
      [{ ...ABC, poll: Array(256).fill("A") }, 590, /number of/],
    ] as const
  ) assert.throws(() => list.define(definition), { error, message });
  assert.deepEqual([list.status(), list.pollingType], [before, 1]);
});

Deno.test("a tributary's list changes at once, and has no passes or nonresponding stations", () => {
  const list = new AddressList(PLAIN, 2);
  assert.throws(() => list.change({ entry: 0, active: false }), { error: 178 });
  list.define(ABC);
  list.change({ entry: 3, active: false });
  assert.equal(list.entry(3).active, false);
  assert.throws(() => list.change({ entry: -1, active: false }), { error: 590 });
  assert.throws(() => list.change({ pollingType: 1 }), { error: 2 });
  assert.throws(() => list.change({ restoreNonresponding: true }), { error: 2 });
});

Deno.test("entry becomes the MCW, and must agree with one that is given", () => {
  assert.deepEqual([{}, { entry: 3 }, { entry: 3, mcw: 0x103 }].map(mcwOf), [undefined, 3, 0x103]);
  for (const bad of [{ entry: -1 }, { entry: 256 }, { entry: 1, mcw: 2 }]) {
    assert.throws(() => mcwOf(bad), { error: 590 });
  }
});

Deno.test("a pass is one lap from the entry after the one last polled", () => {
  const { read } = polling(2);
  assert.deepEqual([read({ B: 0 }), read()], ["AB 0", "CABCAB 176"]);
});

Deno.test("a silent entry is skipped until it is restored, which enables nothing", () => {
  const { list, read } = polling(0);
  list.change({ entry: 1, active: false });
  assert.deepEqual([read({ A: 171 }), read({ C: 171 }), read()], ["A 171", "C 171", " 176"]);
  assert.deepEqual(list.status().map((entry) => entry.nonresponding), [true, false, true, false]);
  list.change({ restoreNonresponding: true });
  assert.equal(read({ C: 0 }), "AC 0");
});

Deno.test("a specific poll disregards both flags, clears neither and leaves the cursor", () => {
  const { list, read } = polling();
  read({ B: 171 });
  list.change({ entry: 1, active: false });
  list.armSpecificPoll(0x8001);
  assert.equal(read({ B: 0 }), "B 0");
  assert.deepEqual(list.status()[1], { entry: 1, kind: "poll", address: "B", active: false, nonresponding: true });
  assert.equal(read(), "CA 176");
});

Deno.test("a new list forgets the cursor, the marks and the specific poll", () => {
  const { list, read } = polling();
  read({ B: 171 });
  list.armSpecificPoll(2);
  list.define(ABC);
  assert.equal(read(), "ABC 176");
});

Deno.test("changes wait for the READ to end, the latest wins, and a bad one is refused at once", () => {
  const { clock, list, start, read } = polling();
  const seen = start({ C: 171 });
  for (const active of [false, true]) list.change({ entry: 0, active });
  list.change({ entry: 1, active: false });
  list.change({ pollingType: 2 });
  list.change({ restoreNonresponding: true });
  assert.throws(() => list.change({ pollingType: 128 }), { error: 590 });
  assert.throws(() => list.change({ entry: 4, active: true }), { error: 590 });
  clock.advance(10);
  assert.deepEqual([seen.polled, read()], ["ABC", "ACAC 176"]);
});

Deno.test("HALTPOLL awaits the poll on the line, cuts the interval short, and is not remembered", () => {
  const { clock, list, start } = polling(0, 100);
  list.halt();
  const first = start();
  clock.advance(1);
  list.halt();
  assert.deepEqual(first, { polled: "AB" });
  clock.advance(1);
  assert.deepEqual(first, { polled: "AB", error: 176 });
  const second = start();
  clock.advance(102);
  list.halt();
  assert.deepEqual([second, clock.pendingTimers], [{ polled: "CAB", error: 176 }, 0]);
});

Deno.test("a READ halted before it polls leaves the specific poll armed", () => {
  const { list, read } = polling();
  list.armSpecificPoll(2);
  list.beginRead();
  list.halt();
  assert.deepEqual([read(), read()], [" 176", "C 176"]);
});
