/** The settings of devices, through SPI and SCF. */
import assert from "node:assert/strict";
import { managedGateway } from "./support.ts";

const KEYS = {
  frames: [
    { start: "10 02", end: "1003", escape: "10", trailer: 2 },
    { start: "aa", length: { at: 1, bytes: 2, order: "little", plus: -1 } },
    { length: 4 },
  ],
  charset: "windows-1252",
  cancelEcho: true,
  settleMs: 250,
  dataBits: 8,
  parity: "even",
};

const keysOf = (definition) => Object.fromEntries(Object.keys(KEYS).map((key) => [key, definition[key]]));

Deno.test("SCF sets them, and OBEYFORM rebuilds them", async () => {
  await using first = await managedGateway();
  await using second = await managedGateway();
  await first.run(`ADD DEVICE #A, TYPE (7,40), PORT "virtual://a", CHARSET "windows-1252", CANCELECHO, SETTLEMS 250, &
    CHAR8, EVEN, FRAMES ((START "10 02", END 1003, ESCAPE 10, TRAILER 2), &
    (START aa, LENGTH (AT 1, BYTES 2, ORDER LITTLE, PLUS -1)), (LENGTH 4))`);
  assert.deepEqual(keysOf(first.stored().A), KEYS);
  assert.match(await first.run("INFO DEVICE #A, DETAIL"), /START "10 02"/);
  await second.run(await first.run("INFO *, OBEYFORM"));
  assert.deepEqual(second.stored(), first.stored());
  await first.run('ALTER DEVICE #A, FRAMES (END "0D0A"), CHARSET ASCII');
  assert.deepEqual([first.stored().A.frames, first.stored().A.charset], [[{ end: "0D0A" }], "ascii"]);
});

Deno.test("SPI sets them, each in its own token", async () => {
  await using host = await managedGateway();
  await host.run('ADD DEVICE #A, TYPE (7,40), PORT "virtual://a"');
  const tokens = { CHARSET: "cp437", "CANCEL-ECHO": true, "SETTLE-MS": 250, FRAMES: [KEYS.frames] };
  await host.ok("ALTER DEV $ZZWAN.#A", tokens);
  const { frames, charset, cancelEcho, settleMs } = host.stored().A;
  assert.deepEqual([frames, charset, cancelEcho, settleMs], [KEYS.frames, "cp437", true, 250]);
});

Deno.test("SCF names the key of a shape that cannot work", async () => {
  await using host = await managedGateway();
  const { ok, errors } = await host.scf('ADD DEVICE #A, TYPE (7,40), PORT "virtual://a", FRAMES (LENGTH 4, TRAILER 1)');
  assert.equal(ok, false);
  assert.match(errors, /FRAMES 0\.trailer: needs end/);
});
