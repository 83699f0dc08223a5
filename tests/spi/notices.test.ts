/** What SCF and the other faces say of a choice that they made, or of a setting that they cannot honour. */
import assert from "node:assert/strict";
import { managedGateway } from "./support.ts";

const ADD = 'ADD DEVICE #A, TYPE (7,0), PORT "virtual://a"';

Deno.test("EBCDIC and ASCII are modifiers, and they exclude each other", async () => {
  for (const code of ["ebcdic", "ascii"]) {
    await using host = await managedGateway();
    assert.doesNotMatch(await host.run(`${ADD}, ${code.toUpperCase()}`), /NOTICE/);
    assert.equal(host.stored().A.code, code);
    assert.match((await host.scf("ALTER DEVICE #A, EBCDIC, ASCII")).errors, /set the same attribute/);
  }
});

Deno.test("ADD DEVICE says which code it chose, unless the profile or the protocol has decided", async () => {
  await using host = await managedGateway();
  assert.match(await host.run(ADD), /NOTICE: DEVICE \$ZZWAN.#A: .*the code is EBCDIC/);
  await host.run("ADD PROFILE #P, FILE PENVBSC, ASCII");
  for (const [index, rest] of ["(7,0), PROFILE P", "(7,13), PROFILE PENVBSC", "(7,40)"].entries()) {
    assert.doesNotMatch(await host.run(`ADD DEVICE #B${index}, PORT "virtual://b", TYPE ${rest}`), /NOTICE/, rest);
  }
});

Deno.test("characters of fewer than 8 bits raise a notice, wherever they are asked for", async () => {
  await using host = await managedGateway();
  const noticed = async () =>
    (await host.request("GET", "/v1/events")).body.events.filter(({ name }) => name === "ZLGT-EVT-NOTICE")
      .map(({ line, message }) => `${line} ${message.slice(0, 17)}`);
  assert.doesNotMatch(await host.run(`${ADD}, EBCDIC, BSCCHAR8`), /NOTICE/);
  assert.match(await host.run("ALTER DEVICE #A, BSCCHAR7"), /NOTICE: .*syncDataBits is 7.* 8 bits/);
  assert.match(await host.run("START DEVICE #A\nALTER LINE $A, CHARSIZE 6"), /NOTICE: .*syncDataBits is 6/);
  const definition = { protocol: "full-duplex", port: "virtual://b", syncDataBits: 5 };
  assert.match((await host.request("PUT", "/v1/lines/B", definition)).body.notices[0], /syncDataBits is 5/);
  assert.deepEqual(await noticed(), ["A syncDataBits is 7", "A syncDataBits is 6", "B syncDataBits is 5"]);
});

Deno.test("TYPE (7,10) is reported and saved as that, until another type replaces it", async () => {
  await using host = await managedGateway();
  const subtype = async () => (await host.request("GET", "/v1/lines/A")).body.deviceSubtype;
  await host.run('ADD DEVICE #A, TYPE (7,10), PORT "virtual://a"');
  assert.equal(await subtype(), 10);
  assert.match(await host.run("INFO DEVICE #A, OBEYFORM"), /TYPE \(7,10\)/);
  await host.run("ALTER DEVICE #A, RESET");
  assert.equal(await subtype(), 10);
  for (const other of [8, 9]) {
    await host.run(`ALTER DEVICE #A, TYPE (7,10)\nALTER DEVICE #A, TYPE (7,${other})`);
    assert.equal(await subtype(), other);
  }
});

Deno.test("an unknown modifier is told the one that was likely meant", async () => {
  await using host = await managedGateway();
  for (const [given, meant] of [["TIMOUT 5", "TIMEOUT"], ["BAUDRATE 9600", "BAUD"], ["SECUNDARY", "SECONDARY"]]) {
    assert.match((await host.scf(`${ADD}, ${given}`)).errors, new RegExp(`did you mean ${meant}\\?`));
  }
});
