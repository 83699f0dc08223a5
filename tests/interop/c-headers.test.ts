/** Every constant and struct offset of the FFI, against this system's C headers. Needs `cc`, or the compiler in CC. */
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { C, SPEED_CODES, STRUCTS } from "../../drivers/linux/abi.ts";
import { MGSL, MGSL_PARAMS } from "../../drivers/synclink/abi.ts";

// The kernel's termios, not libc's: only that has termios2.
const HEADERS = ["asm/termbits.h", "dirent.h", "errno.h", "fcntl.h", "grp.h", "linux/major.h", "linux/serial.h"]
  .concat(["netinet/in.h", "netinet/tcp.h", "stddef.h", "stdio.h", "sys/file.h", "sys/ioctl.h"])
  .concat(["sys/resource.h", "sys/stat.h", "poll.h", "linux/synclink.h"]);

Deno.test("the FFI's numbers are those of the C headers", () => {
  const ours = { ...C, ...MGSL };
  const { size, ...fields } = MGSL_PARAMS;
  ours["sizeof(MGSL_PARAMS)"] = size;
  for (const [field, offset] of Object.entries(fields)) ours[`offsetof(MGSL_PARAMS, ${field})`] = offset;
  for (const [speed, code] of SPEED_CODES) ours[`B${speed}`] = code;
  for (const [name, { size, ...offsets }] of Object.entries(STRUCTS)) {
    ours[`sizeof(struct ${name})`] = size;
    for (const [field, offset] of Object.entries(offsets)) ours[`offsetof(struct ${name}, ${field})`] = offset;
  }
  const program = [
    "#define _GNU_SOURCE",
    ...HEADERS.map((header) => `#include <${header}>`),
    ...Object.entries(ours).map(([name, value]) => `_Static_assert((${name}) == ${value}LL, "${name} is ${value}");`),
  ].join("\n");
  // Nothing is run, so a cross-compiler can check another architecture's headers.
  const { status, stderr, error } = spawnSync(Deno.env.get("CC") ?? "cc", ["-fsyntax-only", "-x", "c", "-"], {
    input: program,
    encoding: "utf8",
  });
  assert.equal(status, 0, error ?? stderr);
});
