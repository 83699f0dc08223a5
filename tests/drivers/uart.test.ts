/** What a UART's driver may do that QEMU's do not. The bytes cross a real pty, and the ioctls are a model's. */
import assert from "node:assert/strict";
import { C, Struct, STRUCTS } from "../../drivers/linux/abi.ts";
import { cString, libc } from "../../drivers/linux/libc.ts";
import { rs485SettingNotTaken, rs485Struct } from "../../drivers/linux/rs485.ts";
import { TTY_FLAGS } from "../../drivers/linux/tty.ts";
import { LEAD_MS } from "../../drivers/uart-output.ts";
import { UartPort } from "../../drivers/uart.ts";
import { FORMAT_8N1, openFarEnd } from "../support/far-end.ts";
import { VirtualClock } from "../support/virtual-clock.ts";

const RS485 = { rtsOnSend: true, delayBeforeMs: 1, delayAfterMs: 2 };
const [TERMINATE_BUS, EPIPE] = [1 << 5, 32];
const KEYING = { awaitCarrierDrop: false, senseCts: false, dropRts: true, timeoutMs: 1000 };

async function modelUart(format = {}, changes = {}) {
  const [clock, told] = [new VirtualClock(), []];
  const far = await openFarEnd(`pty://test-${crypto.randomUUID()}`);
  const tty = {
    path: "/dev/model",
    descriptor: libc().open(cString(far.path), TTY_FLAGS),
    canFlush: true,
    failing: [],
    signals: 0,
    queued: 0,
    rs485: new Struct(STRUCTS.serial_rs485).set(0, TERMINATE_BUS),
    control(request, argument) {
      if (tty.failing.includes(request)) return Promise.resolve(-EPIPE);
      if (request === C.TIOCMBIS) tty.signals |= argument.get();
      if (request === C.TIOCMBIC) tty.signals &= ~argument.get();
      if (request === C.TIOCOUTQ) argument.set(0, tty.queued);
      if (request === C.TIOCSERGETLSR) argument.set(0, C.TIOCSER_TEMT);
      if (request === C.TCSETS2) tty.termios = argument.copy();
      if (request === C.TIOCGRS485) argument.bytes.set(tty.rs485.bytes);
      if (request === C.TIOCSRS485) tty.rs485 = argument.copy();
      return Promise.resolve(0);
    },
    flush() {},
    close: () => libc().close(tty.descriptor),
    ...changes,
  };
  const listener = {
    data() {},
    signalsChanged() {},
    lost: (reason) => told.push(reason),
    warned: ({ detail }) => told.push(detail),
  };
  const options = { format: { ...FORMAT_8N1, ...format }, listener, clock, owner: "a test" };
  const port = await new UartPort(tty, options).start(options);
  far.port.pauseInput();
  return {
    tty,
    port,
    clock,
    told,
    /** How many bytes the kernel has been given. */
    given: () => (far.port.drainInput(), far.heard.length),
    async [Symbol.asyncDispose]() {
      await port.close();
      await far[Symbol.asyncDispose]();
      assert.equal(clock.pendingTimers, 0);
    },
  };
}

Deno.test("RS-485 keeps the board's bus termination, and the board gets its own settings back", async () => {
  await using uart = await modelUart({ rs485: RS485 });
  const settings = () => [0, 4, 8].map((offset) => uart.tty.rs485.get(offset));
  const ours = [TERMINATE_BUS | C.SER_RS485_ENABLED | C.SER_RS485_RTS_ON_SEND, 1, 2];
  assert.deepEqual(settings(), ours);
  await uart.port.configure(FORMAT_8N1);
  assert.deepEqual(settings(), [TERMINATE_BUS, 0, 0]);
  await uart.port.configure({ ...FORMAT_8N1, rs485: RS485 });
  assert.deepEqual(settings(), ours);
  await uart.port.close();
  assert.deepEqual(settings(), [TERMINATE_BUS, 0, 0]);
});

Deno.test("an RS-485 setting that the driver changed is named", () => {
  const taken = [rs485Struct(RS485), new Struct(STRUCTS.serial_rs485), rs485Struct({ ...RS485, delayAfterMs: 0 })];
  assert.deepEqual(taken.map((it) => rs485SettingNotTaken(RS485, it)), [undefined, "rs485", "rs485DelayAfterMs 2"]);
});

Deno.test("a change of DTR, RTS or a break that fails loses the port, with the reason, and sends nothing", async () => {
  for (
    const [request, act, reason] of [
      [C.TIOCMBIC, (port) => port.setDtr(false), "drop DTR"],
      [C.TIOCMBIS, (port) => port.write(Uint8Array.of(1), () => assert.fail("left")), "raise RTS"],
      [C.TIOCSBRK, (port) => port.setBreak(true), "begin a break"],
    ]
  ) {
    await using uart = await modelUart({ keying: KEYING });
    uart.tty.failing = [request];
    act(uart.port);
    await uart.clock.run(100);
    assert.deepEqual([uart.told, uart.given()], [[`/dev/model: cannot ${reason}: broken pipe`], 0]);
  }
});

Deno.test("a port that never had DTR, RTS or a break says so, and carries data that needs none", async () => {
  await using uart = await modelUart({ keying: KEYING }, { failing: [C.TIOCMBIS, C.TIOCMBIC, C.TIOCCBRK] });
  const { port, clock } = uart;
  const left = [];
  port.setDtr(true);
  port.write(Uint8Array.of(1), (failure) => left.push(failure));
  await port.configure(FORMAT_8N1);
  port.write(Uint8Array.of(2), (failure) => left.push(failure));
  await clock.run(100);
  const lack = "/dev/model cannot set DTR or RTS: broken pipe";
  assert.deepEqual([port.canBreak, uart.told, left], [false, [lack], [`${lack} (set clearRts to false)`, undefined]]);
  assert.equal(uart.given(), 1);
});

Deno.test("an adapter is never short of output, and a write takes its wire time and no more", async () => {
  await using uart = await modelUart({ speed: 1000 }, { canFlush: false });
  let leftAt;
  uart.port.write(new Uint8Array(300), () => leftAt = uart.clock.now());
  for (let ms = 100; ms <= 3100; ms += 100) {
    await uart.clock.run(100);
    assert.ok(uart.given() >= Math.min((ms + LEAD_MS / 2) / 10, 300), `${uart.given()} bytes at ${ms} ms`);
  }
  assert.deepEqual([uart.given(), leftAt], [300, 3000]);
});

Deno.test("a write that is cancelled on an adapter stops soon, and RTS stays up under its last bytes", async () => {
  await using uart = await modelUart({ speed: 1000, keying: KEYING }, { canFlush: false });
  const { port, clock, tty } = uart;
  port.write(new Uint8Array(1000), () => assert.fail("left"));
  await clock.run(1000);
  port.discardOutput();
  await clock.run(LEAD_MS);
  assert.ok(tty.signals & C.TIOCM_RTS);
  await clock.run(20_000);
  assert.deepEqual([tty.signals & C.TIOCM_RTS, uart.given()], [0, (1000 + LEAD_MS) / 10]);
});

Deno.test("an adapter that flow control has stopped is given no more, and is released from it to close", async () => {
  await using uart = await modelUart({ speed: 1000, flowControl: "rtscts" }, { canFlush: false, queued: 50 });
  uart.port.write(new Uint8Array(1000), () => assert.fail("left"));
  await uart.clock.run(20_000);
  await uart.port.close();
  assert.deepEqual([uart.given(), uart.tty.termios.get(STRUCTS.termios2.c_cflag) & C.CRTSCTS], [50, 0]);
});
