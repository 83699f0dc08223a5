/** The RFC 2217 driver through a real ser2net on a UART, over the guest's own loopback. */
import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { FORMAT_8N1, openFarEnd } from "../../support/far-end.ts";
import { chip, EVERY_BYTE, FAR, NEAR, sideDoor, TIOCM_LOOP, TIOCM_OUT2, until } from "./bench.ts";

const SERVER = "rfc2217://127.0.0.1:4096";

async function startSer2net() {
  writeFileSync(
    "/tmp/ser2net.yaml",
    `connection: &line
  accepter: telnet(rfc2217),tcp,ipv4,127.0.0.1,4096
  connector: serialdev,${NEAR},9600n81,local
`,
  );
  const child = new Deno.Command("ser2net", { args: ["-n", "-u", "-c", "/tmp/ser2net.yaml"], stdin: "null" }).spawn();
  await until(() => readFileSync("/proc/net/tcp", "utf8").includes("0100007F:1000 00000000:0000 0A"));
  return {
    async [Symbol.asyncDispose]() {
      child.kill("SIGKILL");
      await child.status;
    },
  };
}

Deno.test("ser2net: the format, DTR and a break reach the chip, and every byte the cable", async () => {
  await using _ = await startSer2net();
  await using far = await openFarEnd(FAR);
  await using near = await openFarEnd(SERVER, { format: { speed: 1200, dataBits: 7, parity: "even" } });
  assert.deepEqual([chip.speed(), chip.format()], [1200, "7E1"]);
  for (const on of [false, true, false]) {
    near.port.setDtr(on);
    near.port.setBreak(on);
    await until(() => chip.dtr() === on && chip.breaking() === on);
  }
  await near.port.configure(FORMAT_8N1);
  await Promise.all([near.send(EVERY_BYTE), far.send(EVERY_BYTE)]);
  assert.deepEqual([await near.take(256), await far.take(256)], [EVERY_BYTE, EVERY_BYTE]);
});

Deno.test("ser2net: signals that are up are up from the start", async () => {
  await using _ = await startSer2net();
  await using near = await openFarEnd(SERVER);
  assert.deepEqual(near.port.signals, { dsr: true, cts: true, dcd: true });
});

Deno.test("ser2net: on a UART, unlike a pty, it confirms a change of RTS", async () => {
  await using _ = await startSer2net();
  await using telnet = await openFarEnd(SERVER.replace("rfc2217", "tcp"));
  // WILL COM-PORT, and SET-CONTROL to drop RTS.
  await telnet.send(Uint8Array.fromHex("fffb2c" + "fffa2c050cfff0"));
  await telnet.until(() => Uint8Array.from(telnet.heard).toHex().includes("fffa2c690cfff0"));
  assert.equal(chip.rts(), false);
});

Deno.test("ser2net: a UART's signals are followed, also when all are down, and keying waits for CTS", async () => {
  await using _ = await startSer2net();
  using door = sideDoor(NEAR);
  door.raise(TIOCM_LOOP);
  door.drop(TIOCM_OUT2);
  const keying = { awaitCarrierDrop: true, senseCts: true, dropRts: true, timeoutMs: 10_000 };
  await using near = await openFarEnd(SERVER, { format: { keying } });
  near.port.setDtr(false);
  await near.until(() => !Object.values(near.port.signals).includes(true));
  near.port.setDtr(true);
  await near.until(() => near.port.signals.dsr);

  const began = performance.now();
  await near.send("A");
  console.log(`a keyed byte left after ${Math.round(performance.now() - began)} ms`);
  assert.ok(near.port.signals.cts);
  assert.deepEqual(await near.take(1), [0x41]);
  await until(() => !chip.rts());
});
