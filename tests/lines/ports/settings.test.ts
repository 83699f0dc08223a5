import assert from "node:assert/strict";
import { COMMANDS } from "../../../drivers/rfc2217/com-port.ts";
import { assertHas, assertProblem } from "../../api/served.ts";
import { DO, rfc2217Server, WILL } from "../../support/rfc2217-server.ts";
import { cabledLine, CABLES, KINDS, PATIENT } from "./cables.ts";
import { expectWire, site } from "./site.ts";

const ASYNC = { protocol: "async", ...PATIENT, idleGapMs: 0 };
const LINE = "/v1/lines/LINE";

for (const kind of KINDS) {
  Deno.test(`${kind}: rs485 is refused by name, parity is emulated, and a break is sent or refused`, async () => {
    await using gateway = await site();
    {
      await using cable = await CABLES[kind](gateway.clock);
      assertProblem(
        await gateway.request("PUT", LINE, { ...ASYNC, port: cable.address, rs485: true }),
        400,
        590,
        /rs485/,
      );
    }
    await using line = await cabledLine(gateway, kind, { ...ASYNC, dataBits: 7, parity: "even", parityBy: "gateway" });
    await line.call("write", { text: "AC" });
    await expectWire(line, [0x41, 0xc3]);
    await line.send([0xc3, 0x43]);
    assertHas(await line.call("read"), { error: 120 });
    await line.call("setmode", { attributes: { timeoutMs: 10 } });
    const { body } = await gateway.request("POST", `${line.open}/control`, { operation: "break" });
    assert.equal(body.error, ["rfc2217://", "virtual://"].includes(kind) ? 0 : 2);
  });
}

Deno.test("rfc2217://: a server that never confirms a setting leaves the line SUSPENDED, with its name", async () => {
  await using server = await rfc2217Server({
    confirm: (command, value) => command === COMMANDS.parity ? undefined : value,
  });
  await using gateway = await site();
  const { state, reason } = await gateway.ok("PUT", LINE, { ...ASYNC, port: server.address });
  assert.equal(state, "SUSPENDED");
  assert.match(reason, /did not confirm parity/);
});

Deno.test("rfc2217://: a server that confirms another speed has PUT and SETMODE refused, and the line goes on", async () => {
  const BIT_RATE_9600 = [0, 0, 0x25, 0x80];
  await using server = await rfc2217Server({ confirm: (_, value) => value.length === 4 ? BIT_RATE_9600 : value });
  await using gateway = await site();
  const definition = { ...ASYNC, port: server.address };
  assertProblem(await gateway.request("PUT", LINE, definition), 400, 590, /speed.*offers 9600/);
  const { open } = await gateway.openLine("LINE", { ...definition, speed: 9600 });
  assertProblem(await gateway.request("POST", `${open}/setmode`, { attributes: { speed: 300 } }), 400, 590, /speed/);
  assert.equal((await gateway.ok("GET", LINE)).settings.speed, 9600);
  assertHas(await gateway.ok("POST", `${open}/write`, { text: "A" }), { error: 0 });
});

Deno.test("rfc2217://: a server that acknowledges every DO and WILL again starts no loop", async () => {
  await using gateway = await site();
  await using line = await cabledLine(gateway, "rfc2217://", ASYNC);
  const { negotiations, raw } = line.cable.peer;
  const before = negotiations.length;
  for (const [verb, option] of negotiations) raw(255, verb === WILL ? DO : WILL, option);
  await line.deliver([0x41]);
  await line.call("write", { text: "B" });
  await expectWire(line, [0x42]);
  assert.deepEqual([before > 0, negotiations.length], [true, before]);
});
