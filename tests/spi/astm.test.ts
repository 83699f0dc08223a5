import assert from "node:assert/strict";
import { assertHas } from "../api/served.ts";
import { managedGateway } from "./support.ts";

Deno.test("SCF adds an ASTM line by its TYPE, and shows a record size that Envoy's token cannot hold", async () => {
  await using host = await managedGateway();
  await host.run('ADD DEVICE #LAB, TYPE (7,41), PORT "virtual://lab", PRIMARY, CHECKFRAMENUMBERS OFF');
  const { body } = await host.request("GET", "/v1/lines/LAB");
  assertHas(body.definition, { protocol: "astm", station: "primary", checkFrameNumbers: false });
  assert.match(await host.run("INFO DEVICE #LAB"), /\(7,41\) +astm +63997 /);
  await host.run("ALTER DEVICE #LAB, RSIZE 40000");
  assert.match(await host.run("INFO DEVICE #LAB"), /astm +40000 /);
});
