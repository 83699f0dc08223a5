/** The guest's ports, and ways to look at them that go round the driver under test. */
import assert from "node:assert/strict";
import { existsSync, openSync, readFileSync, readSync, writeSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { C, Struct, STRUCTS } from "../../../drivers/linux/abi.ts";
import { cString, libc } from "../../../drivers/linux/libc.ts";
import { uartTermios } from "../../../drivers/linux/termios.ts";
import { TTY_FLAGS } from "../../../drivers/linux/tty.ts";
import { FORMAT_8N1 } from "../../support/far-end.ts";

if (!readFileSync("/proc/cmdline", "utf8").includes("linegate.guest=1")) {
  throw new Error("these tests drive serial ports, so they run only in their own guest: deno task test:qemu");
}

/** NEAR is cabled to FAR, and ADAPTER to BEHIND_ADAPTER. */
export const [NEAR, FAR, BEHIND_ADAPTER, NO_UART] = [1, 2, 3, 4].map((number) => `/dev/ttyS${number}`);
export const ADAPTER = "/dev/ttyUSB0";

export const EVERY_BYTE = Array.from({ length: 256 }, (_, value) => value);

/** In loopback a UART hears itself, and DTR, RTS and OUT2 come back as DSR, CTS and DCD. */
export const [TIOCM_OUT2, TIOCM_LOOP] = [0x4000, 0x8000];
const TIOCVHANGUP = 0x5437;

export async function until(isSo: () => unknown) {
  for (const deadline = Date.now() + 30_000; !isSo(); await sleep(5)) {
    assert.ok(Date.now() < deadline, `never saw ${isSo}`);
  }
}

await until(() => existsSync(ADAPTER));

/** A second descriptor, which root may open despite the hold. */
export function sideDoor(path: string) {
  const descriptor = libc().open(cString(path), TTY_FLAGS);
  assert.ok(descriptor >= 0);
  const control = (request: number, argument = Struct.int()) => {
    assert.equal(libc().ioctl(descriptor, BigInt(request), argument.bytes), 0);
    return argument;
  };
  return {
    raise: (bits: number) => void control(C.TIOCMBIS, Struct.int(bits)),
    drop: (bits: number) => void control(C.TIOCMBIC, Struct.int(bits)),
    speed: () => control(C.TCGETS2, new Struct(STRUCTS.termios2)).get(STRUCTS.termios2.c_ospeed),
    setSpeed: (speed: number) => void control(C.TCSETS2, uartTermios({ ...FORMAT_8N1, speed })),
    saysEmpty: () => (control(C.TIOCSERGETLSR).get() & C.TIOCSER_TEMT) !== 0,
    hangUp: () => void control(TIOCVHANGUP),
    [Symbol.dispose]() {
      libc().ioctl(descriptor, BigInt(C.TIOCMBIC), Struct.int(TIOCM_LOOP).bytes);
      libc().close(descriptor);
    },
  };
}

const [DIVISOR, LINE_CONTROL, MODEM_CONTROL] = [0x2f8, 0x2fb, 0x2fc];
const SHOW_DIVISOR = 0x80;
const ioPorts = openSync("/dev/port", "r+");

function register(address: number) {
  const byte = new Uint8Array(1);
  readSync(ioPorts, byte, 0, 1, address);
  return byte[0];
}

/** What the registers of NEAR's 16550A hold. */
export const chip = {
  format() {
    const line = register(LINE_CONTROL);
    return `${5 + (line & 3)}${line & 8 ? line & 16 ? "E" : "O" : "N"}${line & 4 ? 2 : 1}`;
  },
  breaking: () => (register(LINE_CONTROL) & 64) !== 0,
  dtr: () => (register(MODEM_CONTROL) & 1) !== 0,
  rts: () => (register(MODEM_CONTROL) & 2) !== 0,

  /** Only while the port is idle: the divisor shares its address with the data. */
  speed() {
    const line = register(LINE_CONTROL);
    writeSync(ioPorts, Uint8Array.of(line | SHOW_DIVISOR), 0, 1, LINE_CONTROL);
    const divisor = register(DIVISOR) | register(DIVISOR + 1) << 8;
    writeSync(ioPorts, Uint8Array.of(line), 0, 1, LINE_CONTROL);
    return 115_200 / divisor;
  },
};
