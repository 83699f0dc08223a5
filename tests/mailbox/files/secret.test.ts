/** A sign-on may hold a password. */
import assert from "node:assert/strict";
import { served } from "../../api/served.ts";
import { freshWire } from "../../support/facing-lines.ts";
import { eventually } from "../../support/gateway-process.ts";

const card = (password) => `/*SIGNON       REMOTE1  ${password}`;
const LINE = "/v1/lines/HOST";
const SHOWING = ["LINE $HOST", "DEVICE $ZZWAN.#HOST", "LINE $*", "DEVICE $ZZWAN.#*"].flatMap((object) =>
  ["INFO", "STATUS"].flatMap((verb) => ["", ", DETAIL", ", OBEYFORM"].map((option) => `${verb} ${object}${option}`))
);

/** All that REST, SCF and SPI will say of the line. */
async function allSaidTo(client) {
  const spi = (objectType, name, detail) => ({
    command: "INFO",
    objectType,
    tokens: [{ name: "ZCOM-TKN-OBJNAME", value: name }, ...detail],
  });
  const answers = await Promise.all([
    ...["/v1/lines", LINE, `${LINE}/trace`, `${LINE}/outbox?content=true`, `${LINE}/inbox`, "/metrics", "/v1/profiles"]
      .map((path) => client.request("GET", path)),
    ...SHOWING.map((command) => client.request("POST", "/v1/scf", { command })),
    client.request("POST", "/v1/spi", spi("LINE", "$HOST", [])),
    client.request("POST", "/v1/spi", spi("DEV", "$ZZWAN.#HOST", [])),
  ]);
  return answers.map(({ text }) => text);
}

Deno.test("a sign-on is shown to operators, and to no other role or event, by REST, SPI or SCF", async () => {
  const logged = [];
  await using api = await served({ log: (event) => logged.push(event) });
  const operator = await api.grant("boss", "operator");
  const others = [await api.grant("watch", "observer"), await api.grant("app", "application", ["HOST"])];
  const mailbox = (password) => ({ emulation: "3780", signOn: card(password) });
  const definition = { protocol: "bisync-point-to-point", port: freshWire(), timeoutMs: 10, retries: 0 };
  const alter = (options) => `ALTER DEVICE $ZZWAN.#HOST, MAILBOX (${options})`;

  await operator.ok("PUT", LINE, { ...definition, mailbox: mailbox("SECRET1") });
  await operator.ok("PATCH", LINE, { mailbox: mailbox("SECRET2") });
  assert.equal((await operator.request("PATCH", LINE, { mailbox: mailbox("SECRET3\t") })).status, 400);
  await operator.ok("POST", "/v1/scf", { command: "STOP LINE $HOST; STOP DEVICE $ZZWAN.#HOST" });
  for (const client of [...others, operator]) {
    await client.request("POST", "/v1/scf", { command: alter(`SIGNON "${card("SECRET4")}"`) });
    await client.request("POST", "/v1/scf", { command: alter(`EMULATION 3780, SIGNON "${card("SECRET5")}"`) });
  }
  await operator.ok("POST", `${LINE}/start`);
  await eventually(() => logged.some(({ message }) => /sign-on was not/.test(message)));

  assert.deepEqual((await operator.ok("GET", LINE)).definition.mailbox, mailbox("SECRET5"));
  assert.ok((await allSaidTo(operator)).filter((text) => text.includes("SECRET5")).length >= 6);
  for (const client of others) {
    const said = await allSaidTo(client);
    assert.ok(said.filter((text) => text.includes("3780")).length >= 6);
    assert.deepEqual(said.filter((text) => text.includes("SECRET")), []);
  }
  const events = await operator.request("GET", "/v1/events?after=0&limit=1000");
  assert.match(events.text, /signOn has changed/);
  assert.doesNotMatch(events.text + JSON.stringify(logged), /SECRET/);
});
