import assert from "node:assert/strict";
import { Linegate } from "linegate";
import { served } from "../api/served.ts";
import { freshWire, PATIENT_BISYNC } from "../support/facing-lines.ts";

Deno.test("the client gives and takes the bytes of blocks as bytes", async () => {
  await using api = await served();
  const [a, b] = ["A", "B"].map((name) => new Linegate({ url: api.url }).line(name));
  const common = { ...PATIENT_BISYNC, port: freshWire(), mailbox: {} };
  await a.define(common);
  await b.define({ ...common, station: "secondary" });
  const blocks = [{ text: "TWO", transparent: false }, { data: Uint8Array.of(0, 255), transparent: true }];
  assert.equal((await a.send({ blocks })).state, "delivered");
  assert.deepEqual((await b.receive({ blocks: true }).next()).value.blocks, blocks);
});
