/** The RFC 2217 driver on Debian's sredird, whose serial port is a pty that the test has made. Needs `sredird`. */
import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";
import { FORMAT_8N1, openFarEnd } from "../support/far-end.ts";
import { scratchFolder } from "../support/gateway-process.ts";
import { AWKWARD_BYTES } from "./peers.ts";

/** It expects inetd to give it the connection as its input and output. */
async function startSredird(tty: string, options: string[]) {
  const folder = scratchFolder();
  const ended = [];
  const server = createServer({ noDelay: true }, (socket) => {
    const child = spawn("/usr/sbin/sredird", [...options, "0", tty, `${folder.path}/lock`], {
      stdio: ["pipe", "pipe", "ignore"],
    });
    socket.on("error", () => {}).on("close", () => child.kill("SIGKILL")).pipe(child.stdin).on("error", () => {});
    child.stdout.pipe(socket);
    ended.push(once(child, "close"));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  return {
    address: `rfc2217://127.0.0.1:${server.address().port}`,
    async [Symbol.asyncDispose]() {
      await Promise.all([once(server.close(), "close"), ...ended]);
      folder[Symbol.dispose]();
    },
  };
}

for (const [name, options] of [["sredird", []], ["sredird in its Cisco mode", ["-i"]]]) {
  Deno.test(`${name}: the speed is confirmed and set, and every byte crosses both ways`, async () => {
    await using device = await openFarEnd("pty://device");
    await using server = await startSredird(device.path, options);
    await using near = await openFarEnd(server.address, { format: { speed: 1200 } });
    const speed = () => Number(execFileSync("stty", ["-F", device.path, "speed"], { encoding: "utf8" }));
    assert.equal(speed(), 1200);
    await near.port.configure({ ...FORMAT_8N1, speed: 38_400 });
    assert.equal(speed(), 38_400);

    await Promise.all([near.send(AWKWARD_BYTES), device.send(AWKWARD_BYTES)]);
    assert.deepEqual(await near.take(AWKWARD_BYTES.length), [...AWKWARD_BYTES]);
    assert.deepEqual(await device.take(AWKWARD_BYTES.length), [...AWKWARD_BYTES]);
  });

  Deno.test(`${name}: tcp:// to it is noticed`, async () => {
    await using device = await openFarEnd("pty://device");
    await using server = await startSredird(device.path, options);
    await using near = await openFarEnd(server.address.replace("rfc2217", "tcp"));
    await near.until(() => near.port.warnings.length > 0);
    assert.equal(near.port.warnings[0].code, "telnet-server");
  });
}
