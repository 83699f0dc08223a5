/** `INFO ..., OBEYFORM` on one gateway, obeyed by another. */
import assert from "node:assert/strict";
import fc from "fast-check";
import { ATTRIBUTE_NAMES, ATTRIBUTES } from "../../lines/config/attributes.ts";
import type { AttributeName } from "../../lines/config/attribute.ts";
import { TEMPLATES } from "../../lines/config/profiles.ts";
import { fits, traitsOf } from "../../lines/config/settings.ts";
import { PROTOCOL_NAMES } from "../../protocols/registry.ts";
import { managedGateway, SEEDED } from "./support.ts";

type Host = Awaited<ReturnType<typeof managedGateway>>;

function configurationOf({ gateway: { catalogue }, stored }: Host) {
  const lines = catalogue.lines.map(({ name, state, ldev, settings }) => [name, state, Boolean(ldev), settings]);
  return { stored: stored(), profiles: catalogue.profiles, lines };
}

const SITE = String.raw`
  ADD PROFILE #SLOW, FILE PENVBSC, TIMEOUT 600
  ADD PROFILE #SLOWER, LIKE SLOW, RETRIES 7
  ADD PROFILE #BARE, FILE PENVASC, UNSET TCHAR1
  ADD DEVICE #A, PROFILE SLOWER, TYPE (7,1), PORT "virtual://a", SECONDARY, BAUD 115200, TIMEOUTMS 2705
  ADD DEVICE #AB, TYPE (7,8), PORT "virtual://ab", MAILBOX (POLL ("""", "&"), RESENDINDOUBT)
  ADD DEVICE #OUT, TYPE (7,32), PORT "virtual://out"
  ADD DEVICE #IN, TYPE (7,33), MULTI $OUT
  ADD DEVICE #IDLE, TYPE (7,40), PROFILE BARE, PORT "virtual://idle", UNSET TCHAR2
  START DEVICE (#A, #AB, #OUT)
  ALTER LINE $A, SYNCS 6
  START LINE ($A, $OUT)`;

Deno.test("it rebuilds profiles, devices, alterations and states", async () => {
  await using first = await managedGateway();
  await first.run(SITE);
  for (const command of ["INFO *, OBEYFORM", "INFO DEVICE $ZZWAN.#*, OBEYFORM", "INFO SUBSYS $ZZWAN, OBEYFORM"]) {
    await using second = await managedGateway();
    await second.run(await first.run(command));
    assert.deepEqual(configurationOf(second), configurationOf(first), command);
  }
});

Deno.test("one line brings its own profile and nothing else, and such files can be obeyed in turn", async () => {
  await using first = await managedGateway();
  await using second = await managedGateway();
  await first.run(SITE);
  await second.run(await first.run("INFO LINE $A, OBEYFORM"));
  assert.deepEqual(second.stored(), { A: first.stored().A });
  assert.equal(second.gateway.catalogue.findProfile("SLOW"), undefined);
  await second.run(await first.run("INFO PROFILE *, OBEYFORM"));
  assert.deepEqual(second.gateway.catalogue.profiles, first.gateway.catalogue.profiles);
  assert.doesNotMatch(await first.run("INFO DEVICE #IDLE, OBEYFORM"), /START/);
  assert.deepEqual(await first.scf("INFO LINE $NONE, OBEYFORM").then(({ ok, output }) => [ok, output]), [false, ""]);
});

Deno.test("it takes as many names as a command can have", async () => {
  await using host = await managedGateway();
  const names = Array.from({ length: 40 }, (_, index) => `L${index}`);
  for (const name of names) await host.define(name);
  assert.equal(await host.run(`INFO DEVICE (${names}), OBEYFORM`), await host.run("INFO DEVICE *, OBEYFORM"));
});

Deno.test("a line that is too long for a record is named as not saved, and all the others are saved", async () => {
  await using first = await managedGateway();
  await first.run(SITE);
  const wanted = configurationOf(first);
  const poll = Array.from({ length: 256 }, (_, index) => `POLL-ADDRESS${index}`);
  await first.define("AA", { protocol: "bisync-supervisor", mailbox: { poll } });
  for (const command of ["INFO *, OBEYFORM", "INFO LINE *, OBEYFORM"]) {
    const { ok, output, errors } = await first.scf(command);
    assert.equal(ok, false);
    assert.match(errors, /#AA/);
    assert.match(output, /^== NOT SAVED: DEVICE \$ZZWAN.#AA /);
    await using second = await managedGateway();
    await second.run(output);
    assert.deepEqual(configurationOf(second).lines, wanted.lines.filter(([, , ldev]) => ldev || !/LINE/.test(command)));
  }
});

function valuesOf(name: AttributeName): fc.Arbitrary<unknown> {
  const { type, default: unset } = ATTRIBUTES[name];
  const nullable = (values: fc.Arbitrary<unknown>) => unset === null ? fc.option(values) : values;
  switch (type.kind) {
    case "boolean":
      return fc.boolean();
    case "integer":
      return nullable(fc.integer(type));
    case "number":
      return fc.oneof(fc.double({ min: type.min, max: type.max, noNaN: true }), fc.constantFrom(9600, 115200));
    case "enum":
      return fc.constantFrom(...type.values);
    case "bytes":
      return fc.array(fc.nat(255));
    case "string":
      if (name === "charset") return fc.constantFrom("ASCII", "latin1", "utf-8", "437");
      return nullable(name === "profile" ? fc.constantFrom(...Object.keys(TEMPLATES)) : fc.constant("virtual://b"));
    case "frames":
      return nullable(fc.constantFrom([{ end: "0d 0A" }], [{ start: "10", length: { at: 1, bytes: 2, plus: -1 } }]));
    case "nodes":
      return nullable(fc.constantFrom(["a"], ["007", "East-1.example", "ON"]));
    case "modem":
      return nullable(
        fc.constantFrom({}, { dial: "0 (555) 12", init: ["&K3", 'AT"H0'], carrier: "none", idleMs: 500 }),
      );
    case "mailbox": {
      const addresses = fc.array(fc.string({ unit: "binary-ascii", minLength: 1, maxLength: 2 }), { maxLength: 2 });
      const options = { poll: addresses, maxTries: fc.integer({ min: 1, max: 9 }), resendInDoubt: fc.boolean() };
      return nullable(fc.record(options, { requiredKeys: [] }));
    }
  }
}

const definitions = fc.constantFrom(...PROTOCOL_NAMES).chain((protocol) => {
  const names = ATTRIBUTE_NAMES.filter((name) =>
    name !== "protocol" && name !== "port" && fits(ATTRIBUTES[name].on, traitsOf({ protocol }))
  );
  return fc.subarray(names, { maxLength: 8 })
    .chain((names) => fc.record(Object.fromEntries(names.map((name) => [name, valuesOf(name)]))))
    .map((keys) => ({ protocol, port: "virtual://a", ...keys }));
});

Deno.test("property: any line that REST can define is stored again, key for key", async () => {
  await using host = await managedGateway();
  await fc.assert(
    fc.asyncProperty(definitions, async (definition) => {
      const { status } = await host.request("PUT", "/v1/lines/A", definition);
      // Keys that are picked one by one often contradict each other.
      fc.pre(status !== 400);
      assert.equal(status, 201);
      const [before, text] = [configurationOf(host), await host.run("INFO LINE $A, OBEYFORM")];
      await host.request("DELETE", "/v1/lines/A");
      try {
        await host.run(text);
        assert.deepEqual(configurationOf(host), before, text);
      } finally {
        await host.request("DELETE", "/v1/lines/A");
      }
    }),
    { ...SEEDED, numRuns: SEEDED.numRuns / 2, maxSkipsPerRun: 5 },
  );
});
