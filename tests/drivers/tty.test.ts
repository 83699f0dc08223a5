import assert from "node:assert/strict";
import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import fc from "fast-check";
import { descriptorLimit, raiseDescriptorLimit } from "../../drivers/descriptor-limit.ts";
import { C, Struct, STRUCTS } from "../../drivers/linux/abi.ts";
import { cString, libc } from "../../drivers/linux/libc.ts";
import { MarkedInput } from "../../drivers/linux/marked-input.ts";
import { ptyTermios, settingNotTaken, uartTermios } from "../../drivers/linux/termios.ts";
import { UNREAD_LOOK_MS } from "../../drivers/linux/pty-far-end.ts";
import { TTY_FLAGS } from "../../drivers/linux/tty.ts";
import { takeUnread } from "../../drivers/linux/unread.ts";
import { listSerialPorts } from "../../drivers/list-ports.ts";
import { PtyPort } from "../../drivers/pty.ts";
import { FORMAT_8N1, openFarEnd } from "../support/far-end.ts";
import { scratchFolder } from "../support/gateway-process.ts";
import { VirtualClock } from "../support/virtual-clock.ts";

const newPty = () => openFarEnd(`pty://test-${crypto.randomUUID()}`);

/** Opens a tty as another program would. */
function stranger(path) {
  const descriptor = libc().open(cString(path), TTY_FLAGS);
  return { descriptor, [Symbol.dispose]: () => libc().close(descriptor) };
}

Deno.test("a tty that a line holds is refused to another, by any path, until it is let go", async () => {
  using folder = scratchFolder();
  await using pty = await newPty();
  symlinkSync(pty.path, `${folder.path}/link`);
  const first = await openFarEnd(pty.path, { owner: "line ONE" });
  await assert.rejects(openFarEnd(`${folder.path}/link`), { kind: "held", message: /link is held by line ONE/ });
  await first[Symbol.asyncDispose]();
  await using _second = await openFarEnd(`${folder.path}/link`);
});

Deno.test("of writes that are made together, one that is given up spoils no other and is not reported", async () => {
  await using opened = new AsyncDisposableStack();
  const pair = async () => {
    const far = opened.use(await newPty());
    return { far, near: opened.use(await openFarEnd(far.path)) };
  };
  const [first, plain, replaced, closed, discardedLate] = await Promise.all(Array.from({ length: 5 }, pair));
  const left = [];
  const write = ({ near }, byte, then = () => {}) => near.port.write(Uint8Array.of(byte), () => then(left.push(byte)));
  write(first, 1);
  write(plain, 2, () => discardedLate.near.port.discardOutput());
  write(replaced, 3);
  write(closed, 4);
  write(discardedLate, 5);
  assert.deepEqual(left, [1]);
  replaced.near.port.discardOutput();
  write(replaced, 6);
  await closed.near.port.close();
  const heard = await Promise.all([first, plain, replaced].map(({ far }) => far.take(1)));
  assert.deepEqual([heard, left, closed.far.heard], [[[1], [2], [6]], [1, 2, 6], []]);
});

Deno.test("an answer to a tty's input has left before its write returns", async () => {
  await using far = await newPty();
  await using near = await openFarEnd(far.path);
  const steps = [];
  near.onData = (bytes) => {
    near.port.write(bytes, () => steps.push("left"));
    steps.push("returned");
  };
  await far.send([7]);
  assert.deepEqual([await far.take(1), steps], [[7], ["left", "returned"]]);
});

Deno.test("the hold is a lock that other programs see and set", async () => {
  await using pty = await newPty();
  using other = stranger(pty.path);
  {
    await using _line = await openFarEnd(pty.path);
    assert.equal(libc().flock(other.descriptor, C.LOCK_EX | C.LOCK_NB), -1);
  }
  assert.equal(libc().flock(other.descriptor, C.LOCK_EX | C.LOCK_NB), 0);
  await assert.rejects(openFarEnd(pty.path), { kind: "held", message: /another program/ });
});

Deno.test("what is no tty is refused for good, and what is not there only for now", async () => {
  using folder = scratchFolder();
  writeFileSync(`${folder.path}/file`, "kept");
  for (const path of [`${folder.path}/file`, folder.path, "/dev/null"]) {
    await assert.rejects(openFarEnd(path), { kind: "unusable", message: `${path} is not a tty` });
  }
  await assert.rejects(openFarEnd(`${folder.path}/gone`), { kind: "absent", message: /does not exist/ });
});

Deno.test("any speed is set, a standard one by its code", async () => {
  await using pty = await newPty();
  using other = stranger(pty.path);
  for (const [speed, code] of [[9600, 13], [56_000, C.BOTHER]]) {
    await pty.port.configure({ ...FORMAT_8N1, speed });
    const termios = new Struct(STRUCTS.termios2);
    libc().ioctl(other.descriptor, BigInt(C.TCGETS2), termios.bytes);
    const { c_ospeed, c_cflag } = STRUCTS.termios2;
    assert.deepEqual([termios.get(c_ospeed), termios.get(c_cflag) & 0x100f], [speed, code]);
  }
});

Deno.test("programs can come and go at the far end of a pty://", async () => {
  await using pty = await newPty();
  for (const byte of [1, 2]) {
    await using visitor = await openFarEnd(pty.path);
    await visitor.send([byte]);
  }
  assert.deepEqual([await pty.take(2), pty.told], [[1, 2], []]);
});

Deno.test("what a pty has when it is opened is kept if that is asked for, and counted if not", async () => {
  await using pty = await newPty();
  using _holder = stranger(pty.path);
  for (const [keepWaitingInput, heard, dropped] of [[true, [1, 2, 3], 0], [false, [3], 2]]) {
    await pty.send([1, 2]);
    await using near = await openFarEnd(pty.path, { keepWaitingInput });
    await pty.send([3]);
    assert.deepEqual([await near.take(heard.length), near.port.droppedAtOpen, near.told], [heard, dropped, []]);
  }
});

Deno.test("input that a terminal's settings may have changed is counted and marked, and not delivered", async () => {
  await using pty = await newPty();
  using other = stranger(pty.path);
  const termios = ptyTermios(FORMAT_8N1).set(STRUCTS.termios2.c_iflag, C.ICRNL);
  libc().ioctl(other.descriptor, BigInt(C.TCSETS2), termios.bytes);
  await pty.send("A\r");
  await using near = await openFarEnd(pty.path, { keepWaitingInput: true });
  assert.deepEqual(near.told, []);
  assert.deepEqual([await near.report("fault"), near.port.droppedAtOpen, near.heard], [["overrun", 0], 2, []]);
});

Deno.test("a program that opens a pty:// late finds no old output, and one that reads late loses none", async () => {
  const clock = new VirtualClock();
  await using pty = await openFarEnd(`pty://test-${crypto.randomUUID()}`, { clock });
  const sendAndWait = async (byte) => {
    await pty.send([byte]);
    clock.advance(3 * UNREAD_LOOK_MS);
  };
  await sendAndWait(1);
  {
    using late = stranger(pty.path);
    libc().ioctl(late.descriptor, BigInt(C.TIOCEXCL), null);
    await sendAndWait(2);
    const exclusive = Struct.int();
    libc().ioctl(late.descriptor, BigInt(C.TIOCGEXCL), exclusive.bytes);
    assert.deepEqual([[...takeUnread(late.descriptor)], exclusive.get()], [[2], 1]);
    await sendAndWait(3);
  }
  clock.advance(3 * UNREAD_LOOK_MS);
  using next = stranger(pty.path);
  await sendAndWait(4);
  assert.deepEqual([[...takeUnread(next.descriptor)], pty.told], [[4], []]);
});

Deno.test("a pty that cannot be made raw is refused, since it would echo our output", () => {
  using notATty = stranger("/dev/null");
  assert.throws(() => new PtyPort("pty://a", notATty, { format: FORMAT_8N1, clock: new VirtualClock() }), {
    name: "PortError",
    message: /cannot set up pty:..a: inappropriate ioctl/,
  });
});

Deno.test("output that nobody reads stalls, and can be dropped", async () => {
  await using pty = await newPty();
  using _neverReads = stranger(pty.path);
  let hasLeft = false;
  pty.port.write(new Uint8Array(500_000), () => hasLeft = true);
  await sleep(30);
  pty.port.discardOutput();
  await using reader = await openFarEnd(pty.path);
  await pty.send([7]);
  await reader.until(() => reader.heard.at(-1) === 7);
  assert.ok(!hasLeft && reader.heard.length < 100_000);
});

Deno.test("marks in the input are undone, in any pieces", () => {
  const item = fc.record({ byte: fc.constantFrom(0, 1, 0xff), damaged: fc.boolean() });
  fc.assert(
    fc.property(fc.array(item), fc.integer({ min: 1, max: 5 }), (items, size) => {
      const wire = items.flatMap(({ byte, damaged }) =>
        damaged ? [0xff, 0, byte] : byte === 0xff ? [0xff, 0xff] : byte
      );
      const told = [];
      const input = new MarkedInput({
        data: (bytes) => bytes.forEach((byte) => told.push([byte, false])),
        damaged: (byte) => told.push([byte, true]),
      });
      for (let at = 0; at < wire.length; at += size) input.feed(Uint8Array.from(wire.slice(at, at + size)));
      assert.deepEqual(told, items.map(({ byte, damaged }) => [byte, damaged]));
    }),
    { seed: 1 },
  );
});

Deno.test("a setting that a device changed is named", () => {
  const wanted = { ...FORMAT_8N1, speed: 9600, dataBits: 7, parity: "odd", stopBits: 2, flowControl: "rtscts" };
  const verdict = (changes) => settingNotTaken(wanted, uartTermios({ ...wanted, ...changes }));
  assert.deepEqual(
    [{ speed: 9615 }, { speed: 4800 }, { dataBits: 8 }, { parity: "even" }, { stopBits: 1 }, { flowControl: "none" }]
      .map(verdict),
    [undefined, "speed 9600 (it offers 4800)", "dataBits 7", "parity odd", "stopBits 2", "flowControl rtscts"],
  );
});

Deno.test("ports are listed from /sys, with their adapters' names and stable paths", () => {
  using folder = scratchFolder();
  const root = Deno.realPathSync(folder.path);
  const usb = `${root}/sys/devices/usb1`;
  const make = (path, files = {}, links = {}) => {
    mkdirSync(path, { recursive: true });
    for (const [name, text] of Object.entries(files)) writeFileSync(`${path}/${name}`, `${text}\n`);
    for (const [name, target] of Object.entries(links)) symlinkSync(target, `${path}/${name}`);
  };
  make(usb, { idVendor: "0403", product: "FT232R", manufacturer: "FTDI", serial: "A1" });
  make(`${usb}/port`, {}, { driver: "../drivers/ftdi_sio" });
  make(`${root}/sys/class/tty/ttyUSB0`, {}, { device: `${usb}/port` });
  make(`${root}/sys/class/tty/ttyS3`, { type: 0 }, { device: `${root}/sys/devices` });
  make(`${root}/sys/class/tty/tty1`);
  make(`${root}/dev/serial/by-id`, {}, { "usb-FTDI-A1": "../../ttyUSB0" });
  assert.deepEqual(listSerialPorts(root), [{
    path: `${root}/dev/ttyUSB0`,
    driver: "ftdi_sio",
    description: "FT232R",
    manufacturer: "FTDI",
    serialNumber: "A1",
    stablePath: `${root}/dev/serial/by-id/usb-FTDI-A1`,
  }]);
});

Deno.test("the descriptor limit is raised to the hard one", () => {
  raiseDescriptorLimit();
  const hard = /Max open files\s+\d+\s+(\d+)/.exec(Deno.readTextFileSync("/proc/self/limits"))[1];
  assert.equal(descriptorLimit(), Number(hard));
});
