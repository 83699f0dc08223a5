/** A line's modem, through SPI and SCF. */
import assert from "node:assert/strict";
import { managedGateway } from "./support.ts";

Deno.test("SCF sets a modem, shows it and its call, and OBEYFORM rebuilds it", async () => {
  await using first = await managedGateway();
  await using second = await managedGateway();
  await first.run(`ADD DEVICE #A, TYPE (7,1), PORT "virtual://a", &
    MODEM (DIAL 05551234, INIT ("&K3", "M0"), CARRIER DSR, IDLEMS 5000)`);
  const modem = { dial: "05551234", init: ["&K3", "M0"], carrier: "dsr", idleMs: 5000 };
  assert.deepEqual(first.stored().A.modem, modem);
  assert.match(await first.run("INFO DEVICE #A, DETAIL"), /DIAL "05551234"/);
  await second.run(await first.run("INFO *, OBEYFORM"));
  assert.deepEqual(second.stored(), first.stored());
  await first.run("ALTER DEVICE #A, MODEM");
  assert.deepEqual(first.stored().A.modem, {});
  await first.run("START DEVICE #A\nSTART LINE $A");
  assert.match(await first.run("STATUS LINE $A, DETAIL"), / Call .*\n.* IDLE /);
  assert.match(await first.run("HELP MODEM"), /REDIALMS/);
});

Deno.test("SCF names a modem's option that is wrong", async () => {
  await using host = await managedGateway();
  const { errors } = await host.scf('ADD DEVICE #A, TYPE (7,40), PORT "virtual://a", MODEM (DIAL "5;H")');
  assert.match(errors, /MODEM dial: may hold only digits/);
});
