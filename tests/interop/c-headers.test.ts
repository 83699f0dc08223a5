/** Every constant and struct offset of the FFI, against this system's C headers. Needs `cc`. */
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { C, SPEED_CODES, STRUCTS } from "../../drivers/linux/abi.ts";
import { MGSL, MGSL_PARAMS } from "../../drivers/synclink/abi.ts";
import { scratchFolder } from "../support/gateway-process.ts";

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
  const program = `#define _GNU_SOURCE
${HEADERS.map((header) => `#include <${header}>`).join("\n")}
int main(void) { ${Object.keys(ours).map((name) => `printf("%lld\\n", (long long)(${name}));`).join("\n")} }`;
  using folder = scratchFolder();
  Deno.writeTextFileSync(`${folder.path}/abi.c`, program);
  execFileSync("cc", ["abi.c", "-o", "abi"], { cwd: folder.path });
  const values = execFileSync(`${folder.path}/abi`, { encoding: "utf8" }).trim().split("\n").map(Number);
  assert.deepEqual(ours, Object.fromEntries(Object.keys(ours).map((name, index) => [name, values[index]])));
});
