/** The serial driver on the kernel's FTDI driver, and the list of ports. */
import assert from "node:assert/strict";
import { existsSync, writeFileSync } from "node:fs";
import { listSerialPorts } from "../../../drivers/list-ports.ts";
import { openFarEnd } from "../../support/far-end.ts";
import { ADAPTER, BEHIND_ADAPTER, EVERY_BYTE, sideDoor, until } from "./bench.ts";

/** The kernel takes the device from its driver, as it does when the plug is pulled. */
async function setPlugged(isIn: boolean) {
  writeFileSync("/sys/bus/usb/devices/1-1/authorized", isIn ? "1" : "0");
  await until(() => existsSync(ADAPTER) === isIn);
}

Deno.test("the list has the UARTs and the adapter, and no spare entry", () => {
  assert.deepEqual(JSON.parse(JSON.stringify(listSerialPorts().filter(({ clocked }) => !clocked))), [
    ...[0, 1, 2, 3].map((number) => ({ path: `/dev/ttyS${number}`, driver: "serial" })),
    { path: ADAPTER, driver: "ftdi_sio", description: "QEMU USB SERIAL", manufacturer: "QEMU", serialNumber: "LG0001" },
  ]);
});

Deno.test("a write ends on an adapter that never says that it is empty, as QEMU's does not", async () => {
  await using far = await openFarEnd(BEHIND_ADAPTER);
  await using near = await openFarEnd(ADAPTER);
  using door = sideDoor(ADAPTER);
  near.port.write(Uint8Array.of(0x41), (failure) => near.told.push(["left", failure]));
  assert.deepEqual(await far.take(1), [0x41]);
  assert.deepEqual(await near.report("left"), [undefined]);
  assert.equal(door.saysEmpty(), false);
});

Deno.test("an adapter, which can take nothing back, is given a cancelled write only in part", async () => {
  await using far = await openFarEnd(BEHIND_ADAPTER);
  await using near = await openFarEnd(ADAPTER, { format: { speed: 300 } });
  void near.send(Array(2000).fill(0x55));
  await far.take(1);
  near.port.discardOutput();
  await near.send("A");
  await far.until(() => far.heard.at(-1) === 0x41);
  assert.ok(far.heard.length < 500, `${far.heard.length} bytes`);
});

Deno.test("an adapter that is unplugged in mid-write is lost, then absent, and works when it is back", async () => {
  await using far = await openFarEnd(BEHIND_ADAPTER);
  await using near = await openFarEnd(ADAPTER, { format: { speed: 300 } });
  near.port.write(new Uint8Array(1000).fill(0x55), () => near.told.push(["left"]));
  await far.take(1);
  await setPlugged(false);
  assert.match((await near.report("lost"))[0], /unplugged or hung up/);
  assert.ok(!near.told.some(([kind]) => kind === "left"));
  await near.port.close();
  await assert.rejects(openFarEnd(ADAPTER), { kind: "absent", message: `${ADAPTER} does not exist` });

  await setPlugged(true);
  await using again = await openFarEnd(ADAPTER);
  await far.send(EVERY_BYTE);
  assert.deepEqual(await again.take(256), EVERY_BYTE);
  await again.send("A");
  await far.until(() => far.heard.at(-1) === 0x41);
});
