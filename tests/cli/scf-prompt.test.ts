/** `linegate scf` on a pty, key by key. */
import assert from "node:assert/strict";
import { RealClock } from "../../base/real-clock.ts";
import { openPort } from "../../drivers/registry.ts";
import { eventually, RUN_LINEGATE, startGateway } from "../support/gateway-process.ts";

const [CTRL_C, CTRL_D] = ["\x03", "\x04"];

/** Types each text once the screen has shown what stands before it. Gives the exit status. */
async function converse(url: string, dialogue: [shown: RegExp | (() => boolean), typed: string][]) {
  let screen = "";
  const clock = new RealClock();
  const ignore = () => {};
  const data = (bytes: Uint8Array) => screen += new TextDecoder().decode(bytes);
  const terminal = await openPort("pty://terminal", {
    format: { speed: 9600, dataBits: 8, parity: "none", stopBits: 1, flowControl: "none", synchronous: false },
    listener: { data, fault: ignore, signalsChanged: ignore, callerLeft: ignore, lost: ignore },
    clock,
    owner: "the test",
  });
  const program = [Deno.execPath(), ...RUN_LINEGATE, "scf", "--url", url];
  try {
    await using child = new Deno.Command("sh", {
      args: ["-c", 'exec "$@" <"$0" >"$0" 2>&1', terminal.farEnd!, ...program],
      env: { NO_COLOR: "1", TERM: "xterm" },
    }).spawn();
    for (const [shown, typed] of dialogue) {
      await eventually(shown instanceof RegExp ? () => shown.test(screen) : shown, String(shown));
      screen = "";
      terminal.write(new TextEncoder().encode(typed), ignore);
    }
    let status;
    child.status.then((ended) => status = ended);
    return (await eventually(() => status, "SCF's end")).code;
  } finally {
    await terminal.close();
    clock.stop();
  }
}

Deno.test("SCF's prompt", async ({ step }) => {
  await using gateway = await startGateway();
  await gateway.ok("PUT", "/v1/lines/ENV1", { protocol: "async", port: "virtual://env1" });

  await step("outlives an error, and continues a line", async () => {
    const status = await converse(gateway.url, [
      [/SCF> /, "FROB\r"],
      [/is no command[^]*SCF> /, "ASSUME LINE $ENV1\r"],
      [/SCF LINE \$ENV1> /, "STATUS, &\r"],
      [/\n.*& /, "DETAIL\r"],
      [/Opens[^]*STARTED[^]*> /, "EXIT\r"],
    ]);
    assert.equal(status, 0);
  });

  await step("drops the whole command at Ctrl-C, and stays", async () => {
    const status = await converse(gateway.url, [
      [/SCF> /, "STOP LINE $ENV1 &\r"],
      [/\n.*& /, "; ABORT LINE $ENV1\x1b[D"],
      [/ABORT LINE/, CTRL_C],
      [/\^C[^]*SCF> /, "\rSTATUS LINE $ENV1\r"],
      [/^(?![^]*ERROR)[^]*STARTED[^]*SCF> /, CTRL_D],
    ]);
    assert.equal(status, 0);
  });

  await step("completes words and names at Tab", async () => {
    const status = await converse(gateway.url, [
      [/SCF> /, "statu"],
      [/statu/, "\t"],
      [/s/, " line $e"],
      [/\$e/, "\t"],
      [/nv1/, "\r"],
      [/\$ENV1 +STARTED[^]*SCF> /, CTRL_D],
    ]);
    assert.equal(status, 0);
  });
});

Deno.test("Ctrl-C ends SCF's wait for a gateway that hangs, and what was typed ahead is not run", async () => {
  let requests = 0;
  const released = Promise.withResolvers<void>();
  await using server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, async () => {
    requests++;
    await released.promise;
    return new Response();
  });
  const status = await converse(`http://127.0.0.1:${server.addr.port}`, [
    [/SCF> /, "ALLOW ALL ERRORS; VERSION; STOP LINE $A\rSTOP LINE $B\r"],
    [() => requests > 0, CTRL_C],
    [/may still carry the command out[^]*SCF> /, CTRL_D],
  ]).finally(released.resolve);
  assert.deepEqual([status, requests], [1, 1]);
});
