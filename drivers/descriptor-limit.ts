import { C, Struct, STRUCTS } from "./linux/abi.ts";
import { hasLibc, libc } from "./linux/libc.ts";

const { rlim_cur, rlim_max } = STRUCTS.rlimit;

function readLimits(): Struct | undefined {
  const limits = new Struct(STRUCTS.rlimit);
  return hasLibc() && libc().getrlimit(C.RLIMIT_NOFILE, limits.bytes) === 0 ? limits : undefined;
}

/** How many files, ports and connections the process may have open, where that can be known. */
export function descriptorLimit(): number | undefined {
  const limits = readLimits();
  return limits && Number(limits.view.getBigUint64(rlim_cur, true));
}

/** Up to the hard limit, which only an administrator can raise. */
export function raiseDescriptorLimit(): void {
  const limits = readLimits();
  if (!limits) return;
  limits.view.setBigUint64(rlim_cur, limits.view.getBigUint64(rlim_max, true), true);
  libc().setrlimit(C.RLIMIT_NOFILE, limits.bytes);
}
