/** The C library, loaded at first use so that network lines work where it cannot be. */
import { PortError } from "../port.ts";
import { C } from "./abi.ts";

const OPEN = { name: "open", parameters: ["buffer", "i32"], result: "i32" } as const;
const CLOSE = { name: "close", parameters: ["i32"], result: "i32" } as const;
const IOCTL = { name: "ioctl", parameters: ["i32", "usize", "buffer"], result: "i32" } as const;
const IOCTL_VALUE = { name: "ioctl", parameters: ["i32", "usize", "usize"], result: "i32" } as const;

/** A `...OnPool` function runs on a pool thread: on a USB adapter these calls wait for the device. */
const SYMBOLS = {
  open: OPEN,
  openOnPool: { ...OPEN, nonblocking: true },
  close: CLOSE,
  closeOnPool: { ...CLOSE, nonblocking: true },
  ioctl: IOCTL,
  ioctlOnPool: { ...IOCTL, nonblocking: true },
  ioctlValue: IOCTL_VALUE,
  ioctlValueOnPool: { ...IOCTL_VALUE, nonblocking: true },
  poll: { parameters: ["buffer", "usize", "i32"], result: "i32" },
  // Counts are far below 2^31, and an `i32` result needs no BigInt.
  read: { parameters: ["i32", "buffer", "usize"], result: "i32" },
  write: { parameters: ["i32", "buffer", "usize"], result: "i32" },
  readlink: { parameters: ["buffer", "buffer", "usize"], result: "i32" },
  realpath: { parameters: ["buffer", "buffer"], result: "pointer" },
  opendir: { parameters: ["buffer"], result: "pointer" },
  readdir: { parameters: ["pointer"], result: "pointer" },
  closedir: { parameters: ["pointer"], result: "i32" },
  statx: { parameters: ["i32", "buffer", "i32", "u32", "buffer"], result: "i32" },
  flock: { parameters: ["i32", "i32"], result: "i32" },
  tcflush: { parameters: ["i32", "i32"], result: "i32" },
  posix_openpt: { parameters: ["i32"], result: "i32" },
  unlockpt: { parameters: ["i32"], result: "i32" },
  ptsname_r: { parameters: ["i32", "buffer", "usize"], result: "i32" },
  fcntl: { parameters: ["i32", "i32", "i32"], result: "i32" },
  setsockopt: { parameters: ["i32", "i32", "i32", "buffer", "u32"], result: "i32" },
  getsockopt: { parameters: ["i32", "i32", "i32", "buffer", "buffer"], result: "i32" },
  getrlimit: { parameters: ["i32", "buffer"], result: "i32" },
  setrlimit: { parameters: ["i32", "buffer"], result: "i32" },
  getgrgid: { parameters: ["u32"], result: "pointer" },
  strerror: { parameters: ["i32"], result: "pointer" },
  __errno_location: { parameters: [], result: "pointer" },
} as const;

type Libc = Deno.DynamicLibrary<typeof SYMBOLS>["symbols"];

let loaded: { readonly symbols: Libc; readonly errno: Int32Array } | undefined;

function load(): NonNullable<typeof loaded> {
  const { os, arch } = Deno.build;
  if (os !== "linux" || !["x86_64", "aarch64"].includes(arch)) {
    throw new PortError(
      "unusable",
      `serial ports and ptys need Linux on x86-64 or arm64, and this is ${os} on ${arch}: use a network port`,
    );
  }
  try {
    const { symbols } = Deno.dlopen("libc.so.6", SYMBOLS);
    return { symbols, errno: new Int32Array(Deno.UnsafePointerView.getArrayBuffer(symbols.__errno_location()!, 4)) };
  } catch (error) {
    throw new PortError("unusable", `serial ports and ptys need the C library: ${(error as Error).message}`);
  }
}

/** Throws a `PortError` that says why, where there is none. */
export function libc(): Libc {
  return (loaded ??= load()).symbols;
}

export function hasLibc(): boolean {
  try {
    return libc() !== undefined;
  } catch {
    return false;
  }
}

/** Of the call that has just failed on this thread. */
export function errno(): number {
  return loaded!.errno[0];
}

/** A call's result, or its `errno` negated. */
export function outcome(result: number): number {
  return result < 0 ? -errno() : result;
}

const QUICK_FAILURE_MS = 250;

/**
 * The `outcome` of a call that may wait for a device. A pool thread's `errno` cannot be read from here, so a call
 * that failed quickly is made again on this thread to learn why.
 */
export async function outcomeOnPool(onPool: () => Promise<number>, here: () => number): Promise<number> {
  const began = performance.now();
  const result = await onPool();
  if (result >= 0) return result;
  return performance.now() - began < QUICK_FAILURE_MS ? outcome(here()) : -C.ETIMEDOUT;
}

export function describeErrno(code: number): string {
  if (code === C.EMFILE || code === C.ENFILE) {
    return "no file descriptor is left: raise the limit (ulimit -n, or LimitNOFILE in the systemd unit)";
  }
  return Deno.UnsafePointerView.getCString(libc().strerror(code)!).toLowerCase();
}

export function cString(text: string): Uint8Array<ArrayBuffer> {
  return new TextEncoder().encode(`${text}\0`);
}

export function fromCString(bytes: Uint8Array): string {
  const end = bytes.indexOf(0);
  return new TextDecoder().decode(end < 0 ? bytes : bytes.subarray(0, end));
}
