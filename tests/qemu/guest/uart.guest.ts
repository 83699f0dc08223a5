/** The serial driver on the kernel's 8250 driver. */
import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { XOFF, XON } from "../../../drivers/format.ts";
import { READ_AHEAD_BYTES } from "../../../drivers/input-queue.ts";
import { C } from "../../../drivers/linux/abi.ts";
import { FORMAT_8N1, openFarEnd } from "../../support/far-end.ts";
import {
  ADAPTER,
  BEHIND_ADAPTER,
  chip,
  EVERY_BYTE,
  FAR,
  NEAR,
  NO_UART,
  sideDoor,
  TIOCM_LOOP,
  TIOCM_OUT2,
  until,
} from "./bench.ts";

const KEYING = { awaitCarrierDrop: true, senseCts: true, dropRts: true, timeoutMs: 1000 };
const RS485 = { rtsOnSend: true, delayBeforeMs: 0, delayAfterMs: 0 };

const configure = (end, format) => end.port.configure({ ...FORMAT_8N1, ...format });
const refusal = (message) => ({ name: "PortError", kind: "unusable", message });

async function tryFromAnotherProgram(user = {}) {
  const { stdout, stderr } = await new Deno.Command(Deno.execPath(), {
    args: ["run", "-A", "try-port.js", NEAR],
    env: { DENO_DIR: `/tmp/deno-${user.uid}` },
    ...user,
  }).output();
  return new TextDecoder().decode(stdout.length > 0 ? stdout : stderr).trim();
}

Deno.test("standard and odd speeds reach the kernel and the chip's divisor", async () => {
  await using near = await openFarEnd(NEAR);
  using door = sideDoor(NEAR);
  for (const speed of [50, 110, 134.5, 300, 1200, 2000, 3600, 7200, 9600, 14_400, 28_800, 57_600, 115_200]) {
    await configure(near, { speed });
    assert.equal(door.speed(), Math.floor(speed));
    assert.ok(Math.abs(chip.speed() / speed - 1) < 0.01, `${speed} became ${chip.speed()}`);
  }
});

Deno.test("the kernel reports a speed that the chip is far from", () => {
  using door = sideDoor(NEAR);
  door.setSpeed(76_800);
  assert.deepEqual([door.speed(), chip.speed()], [76_800, 57_600]);
});

Deno.test("a speed that the chip cannot make is refused by name, and the old one stays", async () => {
  await using near = await openFarEnd(NEAR, { format: { speed: 9600 } });
  for (const speed of [230_400, 1_000_000, 76_800, 31_250, 12_345]) {
    const outcome = await configure(near, { speed }).then(() => `taken, and the chip runs at ${chip.speed()}`, String);
    assert.match(outcome, new RegExp(`ttyS1 does not take speed ${speed} `));
    assert.equal(chip.speed(), 9600);
  }
  await assert.rejects(openFarEnd(FAR, { format: { speed: 230_400 } }), refusal(/does not take speed 230400/));
});

Deno.test("RS-485 on a UART without it is refused by name, and the port is free again", async () => {
  await assert.rejects(openFarEnd(NEAR, { format: { rs485: RS485 } }), refusal(`${NEAR} does not take rs485`));
  await using near = await openFarEnd(NEAR);
  await assert.rejects(configure(near, { rs485: RS485, speed: 300 }), refusal(`${NEAR} does not take rs485`));
  assert.equal(chip.speed(), 115_200);
});

Deno.test("7E1 and every other character format reach the chip", async () => {
  await using near = await openFarEnd(NEAR, { format: { dataBits: 7, parity: "even" } });
  assert.equal(chip.format(), "7E1");
  for (const dataBits of [5, 6, 7, 8]) {
    for (const parity of ["none", "odd", "even"]) {
      for (const stopBits of [1, 2]) {
        await configure(near, { dataBits, parity, stopBits });
        assert.equal(chip.format(), `${dataBits}${parity[0].toUpperCase()}${stopBits}`);
      }
    }
  }
});

Deno.test("every byte crosses a cable both ways, with FF and what looks like the kernel's marks", async () => {
  await using near = await openFarEnd(NEAR);
  await using far = await openFarEnd(FAR);
  const bytes = [...EVERY_BYTE, 0xff, 0x00, 0x41, 0xff, 0x00, 0x00, 0x0d, 0x00, 0x0d, 0x0a, ...Array(5000).fill(0xff)];
  await Promise.all([near.send(bytes), far.send(bytes)]);
  assert.deepEqual(await far.take(bytes.length), bytes);
  assert.deepEqual(await near.take(bytes.length), bytes);
  assert.deepEqual([near.heard, near.told, far.heard, far.told], [[], [], [], []]);
});

Deno.test("in loopback DTR and RTS are seen as DSR and CTS, and a carrier comes and goes", async () => {
  await using near = await openFarEnd(NEAR);
  using door = sideDoor(NEAR);
  const seen = async (dsr, cts, dcd) => {
    await near.report("signals");
    assert.deepEqual(near.port.signals, { dsr, cts, dcd });
  };
  door.raise(TIOCM_LOOP | TIOCM_OUT2);
  near.port.setDtr(false);
  await seen(false, true, true);
  await near.port.setRts(false);
  await seen(false, false, true);
  near.port.setDtr(true);
  await seen(true, false, true);
  door.drop(TIOCM_OUT2);
  await seen(true, false, false);
  await near.port.setRts(true);
  await seen(true, true, false);
});

Deno.test("closing drops DTR and RTS, and ends a break", async () => {
  {
    await using near = await openFarEnd(NEAR);
    near.port.setDtr(true);
    near.port.setBreak(true);
    await until(() => chip.dtr() && chip.rts() && chip.breaking());
  }
  assert.deepEqual([chip.dtr(), chip.rts(), chip.breaking()], [false, false, false]);
});

Deno.test("keying waits for the carrier to drop, and holds RTS up for the wire time, then drops it", async () => {
  await using near = await openFarEnd(NEAR, { format: { speed: 1200, keying: { ...KEYING, timeoutMs: 30_000 } } });
  using door = sideDoor(NEAR);
  await near.port.setRts(false);
  door.raise(TIOCM_LOOP | TIOCM_OUT2);
  const bytes = EVERY_BYTE.slice(0, 120);
  const sent = near.send(bytes);
  await sleep(300);
  assert.deepEqual([chip.rts(), near.heard], [false, []]);

  const began = performance.now();
  door.drop(TIOCM_OUT2);
  await until(() => chip.rts());
  await until(() => !chip.rts());
  assert.ok(performance.now() - began >= 1000);
  await sent;
  assert.deepEqual(await near.take(bytes.length), bytes);
});

Deno.test("keying fails by name when the carrier stays or CTS drops, and leaves RTS down", async () => {
  await using near = await openFarEnd(NEAR, { format: { speed: 1200, keying: KEYING } });
  assert.equal(chip.rts(), false);
  using door = sideDoor(NEAR);
  door.raise(TIOCM_LOOP | TIOCM_OUT2);
  await assert.rejects(near.send([1]), /carrier did not drop/);
  assert.deepEqual([chip.rts(), near.heard], [false, []]);

  door.drop(TIOCM_OUT2);
  const failed = assert.rejects(near.send(EVERY_BYTE), /CTS dropped/);
  await near.take(1);
  door.drop(C.TIOCM_RTS);
  await failed;
});

Deno.test("a break is sent for as long as it is asked for, and the next byte waits for its end", async () => {
  await using near = await openFarEnd(NEAR);
  await using far = await openFarEnd(FAR);
  near.port.setBreak(true);
  await until(() => chip.breaking());
  await sleep(600);
  assert.ok(chip.breaking());
  near.port.setBreak(false);
  void near.send("A");
  assert.deepEqual(await far.take(1), [0x41]);
  assert.equal(chip.breaking(), false);
});

Deno.test("a break is received as a fault between the bytes around it, and a NUL as data", async () => {
  await using near = await openFarEnd(BEHIND_ADAPTER, { format: { dataBits: 7, parity: "even" } });
  await using far = await openFarEnd(ADAPTER);
  near.onData = (bytes) => near.told.push(...bytes);
  const BREAK = [0x01, 0x62];
  for (const [index, bytes] of [[0x41], BREAK, [0x00], BREAK, [0x42]].entries()) {
    void far.send(bytes);
    await near.until(() => near.told.length > index);
  }
  assert.deepEqual(near.told, [0x41, ["fault", "break", 0], 0x00, ["fault", "break", 0], 0x42]);
});

Deno.test("1,000 bytes at 1200 bit/s have left only after their 8.3 s", async () => {
  await using near = await openFarEnd(NEAR, { format: { speed: 1200 } });
  await using far = await openFarEnd(FAR, { format: { speed: 1200 } });
  const began = performance.now();
  await near.send(Array(1000).fill(0x55));
  const tookMs = performance.now() - began;
  console.log(`left after ${Math.round(tookMs)} ms`);
  assert.ok(tookMs >= 8333);
  await far.take(1000);
});

Deno.test("output that XOFF holds in the kernel has not left, and can be released or discarded", async () => {
  await using near = await openFarEnd(NEAR, { format: { flowControl: "xonxoff" } });
  await using far = await openFarEnd(FAR);
  const tell = async (control) => {
    await far.send([control, 0x2e]);
    assert.deepEqual(await near.take(1), [0x2e]);
  };
  await tell(XOFF);
  const sent = near.send("HELD").then(() => "left");
  assert.equal(await Promise.race([sent, sleep(1000, "held")]), "held");
  assert.deepEqual(far.heard, []);
  await tell(XON);
  await sent;
  assert.equal(String.fromCharCode(...await far.take(4)), "HELD");

  await tell(XOFF);
  void near.send("LOST");
  await sleep(200);
  near.port.discardOutput();
  await tell(XON);
  await near.send("NEXT");
  assert.equal(String.fromCharCode(...await far.take(4)), "NEXT");
});

Deno.test("a long pause sends XOFF, and XON when it ends, and loses nothing", async () => {
  await using near = await openFarEnd(NEAR, { format: { flowControl: "xonxoff" } });
  await using far = await openFarEnd(FAR);
  near.port.pauseInput();
  let count = 0;
  const record = Array(100).fill(0x41);
  // The read-ahead is filled from here, since the emulated cable would take minutes over it.
  near.port.input.pass(new Uint8Array(READ_AHEAD_BYTES));
  for (; !far.heard.includes(XOFF); count += record.length) await far.send(record);
  assert.deepEqual([near.port.holdsSenderBack, near.heard], [true, []]);
  near.port.resumeInput();
  await near.take(READ_AHEAD_BYTES + count);
  await far.until(() => far.heard.includes(XON));
  assert.deepEqual([near.heard, near.told], [[], []]);
});

Deno.test("a port is held against other lines and other programs until it is closed", async () => {
  Deno.chownSync(NEAR, 0, 20);
  Deno.chmodSync(NEAR, 0o660);
  const member = { uid: 1000, gid: 20 };
  {
    await using _ = await openFarEnd(NEAR, { owner: "line ONE" });
    await assert.rejects(openFarEnd(NEAR), { kind: "held", message: `${NEAR} is held by line ONE` });
    for (const user of [{}, member]) {
      assert.equal(await tryFromAnotherProgram(user), `held: ${NEAR} is held by another program`);
    }
    const { stderr } = await new Deno.Command("stty", { args: ["-F", NEAR], ...member }).output();
    assert.match(new TextDecoder().decode(stderr), /busy/);
  }
  assert.equal(await tryFromAnotherProgram(member), "opened");
});

Deno.test("a user outside the port's group is told which group to join", async () => {
  Deno.chownSync(NEAR, 0, 20);
  Deno.chmodSync(NEAR, 0o660);
  assert.match(await tryFromAnotherProgram({ uid: 1000, gid: 1000 }), /^absent: no permission.* group dialout /);
});

Deno.test("a spare entry with no UART behind it is refused as that", async () => {
  await assert.rejects(openFarEnd(NO_UART), { name: "PortError", message: /no UART/ });
});

Deno.test("a hang-up loses the port, and it opens again", async () => {
  {
    await using near = await openFarEnd(NEAR);
    using door = sideDoor(NEAR);
    door.hangUp();
    assert.match((await near.report("lost"))[0], /unplugged or hung up/);
  }
  await using near = await openFarEnd(NEAR);
  await using far = await openFarEnd(FAR);
  await near.send("A");
  assert.deepEqual(await far.take(1), [0x41]);
});
