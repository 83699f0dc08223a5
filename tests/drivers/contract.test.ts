/** What every driver must do. */
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { setTimeout as sleep } from "node:timers/promises";
import { MOST_QUEUED_BYTES } from "../../drivers/queued-port.ts";
import { FORMAT_8N1, openFarEnd } from "../support/far-end.ts";
import { FAR_ENDS, pairOf } from "./pairs.ts";

const AWKWARD = [...Array(256).keys(), 0x0d, 0x00, 0x0d, 0x0a, 0xff, 0xff, 0xff, 0x00, 0x00, 0xff, 0xf0];
const FAST = { format: { speed: 100_000_000 } };

for (const kind of Object.keys(FAR_ENDS)) {
  const test = (name, body, options) =>
    Deno.test(`${kind}: ${name}`, async () => {
      await using pair = await pairOf(kind, options);
      await body(pair);
    });

  test("every byte value crosses exactly, both ways", async ({ near, far }) => {
    await near.send(AWKWARD);
    await far.send(AWKWARD);
    assert.deepEqual(await near.take(AWKWARD.length), AWKWARD);
    await near.until(() => far.heard.length >= AWKWARD.length);
    assert.deepEqual(far.heard, AWKWARD);
    assert.deepEqual(near.port.signals, { dsr: true, cts: true, dcd: true });
  });

  test("writes larger than any buffer arrive whole and in order", async ({ near, far }) => {
    const blocks = [1, 2, 3].map((step) => Array.from({ length: 70_000 }, (_, index) => index * step % 251));
    const left = [];
    await Promise.all(blocks.map((block, index) => near.send(block).then(() => left.push(index))));
    await near.until(() => far.heard.length >= 210_000);
    assert.deepEqual([left, Uint8Array.from(far.heard)], [[0, 1, 2], Uint8Array.from(blocks.flat())]);
  }, FAST);

  test("the output queue has a limit", async ({ near }) => {
    await assert.rejects(near.send(new Uint8Array(MOST_QUEUED_BYTES + 1)), /queue is full/);
  });

  test("a setting that it cannot take is refused by name, and it works on", async ({ near, far }) => {
    const rs485 = { rtsOnSend: true, delayBeforeMs: 0, delayAfterMs: 0 };
    await assert.rejects(near.port.configure({ ...FORMAT_8N1, rs485 }), { kind: "unusable", message: /rs485/ });
    await near.port.configure({ ...FORMAT_8N1, speed: 134.5, dataBits: 7, parity: "even", stopBits: 2 });
    await far.send([65]);
    assert.deepEqual(await near.take(1), [65]);
  });

  test("after close it says nothing more, and its address is free", async ({ near, far, clock }) => {
    await Promise.all([near.port.close(), near.port.close()]);
    near.told.length = 0;
    near.port.write(Uint8Array.of(1), () => near.told.push("left"));
    await using again = await openFarEnd(far.address, { clock });
    await far.join?.(again.path);
    await again.send([2]);
    await again.until(() => far.heard.length > 0);
    assert.deepEqual([near.told, far.heard], [[], [2]]);
  });

  test("paused input waits, even when it is paused by its listener, and comes in order", async ({ near, far }) => {
    const pieces = [];
    near.onData = (bytes) => near.port.pauseInput(pieces.push(...bytes));
    await far.send([1]);
    await near.until(() => pieces.length > 0);
    await far.send([2]);
    await sleep(30);
    near.port.resumeInput();
    assert.deepEqual(pieces, [1]);
    await near.until(() => pieces.length > 1);
    assert.deepEqual(pieces, [1, 2]);
  });

  test("a long pause holds the sender back, and loses nothing", async ({ near, far }) => {
    const block = Uint8Array.from({ length: 251 * 1000 }, (_, index) => index % 251);
    near.port.pauseInput();
    let blocks = 0;
    const isTaken = (sending) => Promise.race([sending.then(() => true), sleep(200, false)]);
    while (await isTaken((blocks++, far.send(block)))) assert.ok(blocks < 200, "the sender is never held back");
    assert.deepEqual([near.port.holdsSenderBack, near.heard], [true, []]);
    const pieces = [];
    let count = 0;
    near.onData = (bytes) => count += pieces[pieces.push(bytes) - 1].length;
    near.port.resumeInput();
    await near.until(() => count >= blocks * block.length, "all that was sent", 60_000);
    assert.ok(Buffer.concat(pieces).equals(Buffer.concat(Array(blocks).fill(block))));
  }, FAST);

  test("it tells since when input has come as it was sent", async ({ near, far, clock }) => {
    assert.ok(near.port.readingSince <= clock.now());
    near.port.pauseInput();
    await far.send([1]);
    assert.equal(near.port.readingSince, Infinity);
    const resumedAt = clock.now();
    near.port.resumeInput();
    await near.take(1);
    assert.ok(near.port.readingSince >= resumedAt && near.port.readingSince <= clock.now());
  });

  test("paused input can be drained before a close", async ({ near, far }) => {
    near.port.pauseInput();
    await far.send([1, 2, 3]);
    await near.until(() => (near.port.drainInput(), near.heard.length >= 3));
    assert.deepEqual(near.heard, [1, 2, 3]);
  });

  if (kind !== "rfc2217://") {
    test("XOFF holds output until XON, and neither is data", async ({ near, far }) => {
      await far.send([0x13, 65]);
      assert.deepEqual(await near.take(1), [65]);
      const sent = near.send([66]);
      await sleep(30);
      assert.deepEqual(far.heard, []);
      await far.send([0x11]);
      await sent;
      await near.until(() => far.heard.length > 0);
      assert.deepEqual([far.heard, near.heard], [[66], []]);
    }, { format: { flowControl: "xonxoff" } });
  }

  if (kind !== "virtual://" && kind !== "pty://") {
    test("a far end that sends and goes during a pause is heard to the end first", async ({ near, far }) => {
      const end = kind === "tcp-listen://" ? "callerLeft" : "lost";
      await far.send([0]);
      await near.take(1);
      near.told.length = 0;
      near.port.pauseInput();
      // A pty's hang-up empties the kernel's buffer, so there only what the port has read ahead is safe.
      const isPty = kind === "a tty by its path";
      const input = Array.from({ length: isPty ? 1000 : 150_000 }, (_, index) => index % 251);
      await far.send(input);
      if (isPty) await near.until(() => near.port.input.size === input.length);
      await far.vanish();
      await sleep(50);
      assert.deepEqual([near.heard, near.told], [[], []]);
      near.port.resumeInput();
      await near.report(end);
      assert.deepEqual(Uint8Array.from(near.heard), Uint8Array.from(input));
    }, FAST);

    test("it tells, once, when the far end has gone", async ({ near, far }) => {
      await near.send([1]);
      await near.until(() => far.heard.length > 0);
      near.told.length = 0;
      await far.vanish();
      const [reason] = await near.report(kind === "tcp-listen://" ? "callerLeft" : "lost");
      assert.match(reason, /hung up|closed|reset/);
      await sleep(30);
      assert.deepEqual([near.told, near.port.signals.dsr], [[], false]);
    });
  }
}

Deno.test("a malformed address is refused with the right form", async () => {
  for (
    const [address, message] of [
      ["ttyUSB0", /full path/],
      ["udp://127.0.0.1:1", /none of pty:\/\//],
      ["tcp://127.0.0.1", /tcp:\/\/HOST:PORT/],
      ["rfc2217://127.0.0.1:65536", /1 to 65535/],
      ["pty://", /pty:\/\/NAME/],
      ["virtual://a?drop=2", /drop must be a chance/],
      ["virtual://a?fast", /no option "fast"/],
    ]
  ) await assert.rejects(openFarEnd(address), { name: "PortError", kind: "unusable", message });
});
