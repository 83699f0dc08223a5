/** Slow and vanished peers, against the kernel's own TCP timers. It takes about 35 s. Needs `python3`. */
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { setTimeout as sleep } from "node:timers/promises";
import { openFarEnd } from "../support/far-end.ts";

/** Old kernels let window probes back off, so a peer that vanishes with its window shut takes longest. */
const NOTICED_WITHIN_MS = 90_000;

async function connected(...behaviour) {
  const child = spawn("python3", [`${import.meta.dirname}/tcp-peer.py`, ...behaviour]);
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
  const said = async () => (await lines.next()).value;
  const near = await openFarEnd(`tcp://127.0.0.1:${await said()}`);
  return {
    near,
    said,
    vanish: () => (child.stdin.write("\n"), said()),
    async [Symbol.asyncDispose]() {
      await near[Symbol.asyncDispose]();
      const closed = once(child, "close");
      child.kill();
      await closed;
    },
  };
}

async function slowPeer() {
  await using peer = await connected("slow", "4000");
  await peer.near.send(new Uint8Array(4000));
  assert.deepEqual([await peer.said(), peer.near.told], ["4000", []]);
}

async function vanishedPeer(bytesBefore, bytesAfter) {
  await using peer = await connected("vanish");
  if (bytesBefore) await peer.near.send(new Uint8Array(bytesBefore));
  await sleep(1000);
  await peer.vanish();
  if (bytesAfter) await peer.near.send(new Uint8Array(bytesAfter));
  const began = performance.now();
  await peer.near.until(() => peer.near.told.length > 0, "the loss", NOTICED_WITHIN_MS);
  assert.match((await peer.near.report("lost"))[0], /stopped answering/);
  return Math.round((performance.now() - began) / 1000);
}

Deno.test("a slow peer gets every byte, and one that has vanished is noticed", async () => {
  const [, idle, unacknowledged, windowShut] = await Promise.all([
    slowPeer(),
    vanishedPeer(0, 0),
    vanishedPeer(0, 10),
    vanishedPeer(10_000, 0),
  ]);
  console.log("seconds until noticed:", { idle, unacknowledged, windowShut });
});
