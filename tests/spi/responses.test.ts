/** Which objects a command selects, who may give it, and how its records are packed. */
import assert from "node:assert/strict";
import fc from "fast-check";
import { createToken, type Principal } from "../../gateway/tokens.ts";
import { type SpiBuffer, valueIn } from "../../spi/codec.ts";
import { matches } from "../../spi/names.ts";
import { COMMANDS } from "../../spi/numbers.ts";
import { faultyDisk } from "../support/faulty-disk.ts";
import { VirtualClock } from "../support/virtual-clock.ts";
import { commandOf, managedGateway, SEEDED, summariesOf } from "./support.ts";

const EVERYTHING = { "ALLOW-TYPE": "ERR-WARN-AND-NORM" };
const contextOf = ({ tokens }: SpiBuffer) => valueIn(tokens, "ZSPI-TKN-CONTEXT");
const namesOf = (records: Record<string, unknown>[]) => records.map(({ OBJNAME }) => OBJNAME).join(" ");

async function gatewayWith(...names: string[]) {
  const host = await managedGateway();
  for (const name of names) await host.define(name);
  return host;
}

Deno.test("names and patterns select each object once, in name order", async () => {
  await using host = await gatewayWith("B1", "A10", "A2", "A1", "A-1");
  const cases = {
    "LINE $*": "$A-1 $A1 $A10 $A2 $B1",
    "LINE a?": "$A1 $A2",
    "LINE $*1": "$A-1 $A1 $B1",
    "LINE $b1 $A1* $A1": "$A1 $A10 $B1",
    "DEV $zzwan.#?1": "$ZZWAN.#A1 $ZZWAN.#B1",
  };
  for (const [object, names] of Object.entries(cases)) assert.equal(namesOf(await host.all(`STATUS ${object}`)), names);
  assert.equal((await host.one("STATUS LINE $Z*")).RETCODE, -33);
  assert.equal((await host.one("STATUS LINE $Z")).RETCODE, -17);
  for (const name of ["$1A", "$", "$$A", "A.B", "A/B", "A".repeat(33), "$ZZWAN.#A1", "$Ä", "ſ"]) {
    assert.equal((await host.one(`STATUS LINE ${name}`)).RETCODE, -19, name);
  }
  assert.equal((await host.one("ADD DEV #A*")).RETCODE, -19);
  assert.equal((await host.one("STATUS LINE", { OBJNAME: Array(33).fill("A*") })).RETCODE, -12);
});

Deno.test("property: a pattern matches what its regular expression matches", () => {
  const made = (...units: string[]) => fc.string({ unit: fc.constantFrom(...units), maxLength: 6 });
  fc.assert(
    fc.property(made("A", "B", "*", "?"), made("A", "B"), (pattern, name) => {
      const expression = new RegExp(`^${pattern.replaceAll("?", ".").replaceAll("*", ".*")}$`);
      assert.equal(matches(pattern, name), expression.test(name));
    }),
    SEEDED,
  );
});

Deno.test("MAXRESP 0 gives one bare record; any other gives data lists", async () => {
  await using host = await gatewayWith("A", "B", "C");
  const shape = async (maxResponses: number) => {
    const response = await host.send(commandOf("STATUS LINE *", {}, { maxResponses }));
    assert.deepEqual([response.maxResponses, response.serverVersion], [maxResponses, "F40"]);
    const count = (wanted: string) => response.tokens.filter(({ name }) => name === `ZSPI-TKN-${wanted}`).length;
    assert.equal(namesOf(await host.all("STATUS LINE *", {}, { maxResponses })), "$A $B $C");
    return [count("RETCODE"), count("DATALIST"), count("CONTEXT")];
  };
  assert.deepEqual(await shape(0), [1, 0, 1]);
  assert.deepEqual(await shape(1), [0, 1, 1]);
  assert.deepEqual(await shape(2), [0, 2, 1]);
  assert.deepEqual(await shape(3), [0, 3, 0]);
  assert.deepEqual(await shape(-1), [0, 3, 0]);
  assert.equal((await host.one("STATUS LINE *", {}, { maxResponses: -2 })).RETCODE, -30);
});

Deno.test("ALLOW-TYPE says when to stop, without a CONTEXT; RESPONSE-TYPE which records to give", async () => {
  // STOP is normal on A and D, a warning on B, and an error on C.
  const cases: [object, string, string][] = [
    [{}, "$A $B", "STARTED"],
    [{ "ALLOW-TYPE": "WARN-AND-NORM" }, "$A $B $C", "STARTED"],
    [EVERYTHING, "$A $B $C $D", "STOPPED"],
    [{ ...EVERYTHING, "RESPONSE-TYPE": "ERR-AND-WARN" }, "$B $C", "STOPPED"],
  ];
  for (const [values, names, lastState] of cases) {
    await using host = await gatewayWith("A", "B", "C", "D");
    await host.ok("STOP LINE B");
    await host.open("C");
    const response = await host.send(commandOf("STOP LINE *", values));
    assert.deepEqual([namesOf(summariesOf(response)), contextOf(response)], [names, undefined]);
    assert.equal((await host.ok("STATUS LINE D")).OBJSTATE, lastState);
    assert.equal((await host.one("STATUS LINE *", { "RESPONSE-TYPE": "ERR-AND-WARN" })).RETCODE, -33);
  }
});

Deno.test("a CONTEXT belongs to its command, and gives -33 once the rest has gone", async () => {
  await using host = await gatewayWith("A", "B");
  const CONTEXT = contextOf(await host.send(commandOf("STATUS LINE *", {}, { maxResponses: 1 })));
  const next = async (words: string, values = {}) =>
    summariesOf(await host.send(commandOf(words, { CONTEXT, ...values })))[0];
  assert.equal((await next("STATUS LINE *")).OBJNAME, "$B");
  assert.equal((await next("STOP LINE *")).RETCODE, -36);
  assert.equal((await next("STATUS LINE B*")).RETCODE, -36);
  assert.equal((await next("STATUS LINE *", { DETAIL: true })).RETCODE, -36);
  for (const CONTEXT of ["", "AAAA", "AAAAAAAAAABBIDE="]) {
    assert.equal((await next("STATUS LINE *", { CONTEXT })).RETCODE, -36);
  }
  await host.request("DELETE", "/v1/lines/B");
  assert.equal((await next("STATUS LINE *")).RETCODE, -33);
});

Deno.test("a continued command neither skips nor repeats an object, whatever the buffer's size", async () => {
  const names = Array.from({ length: 40 }, (_, index) => `LINE-WITH-A-LONG-NAME-${100 + index}`);
  await using host = await gatewayWith(...names);
  const counters = host.gateway.catalogue.lines.map(({ statistics }) => statistics);
  const expected = names.map((name) => `$${name}`).join(" ");
  for (const bufferLength of [3900, 1000, 400]) {
    for (const statistics of counters) statistics.count("messagesSent", 100);
    const records = [];
    let context = {};
    do {
      const response = await host.send(commandOf("RESETSTATS LINE *", context, { bufferLength }));
      assert.equal(response.bufferLength ?? 3900, bufferLength);
      records.push(...summariesOf(response));
      assert.equal(counters.filter((one) => one.sample().messagesSent === 0).length, records.length);
      context = { CONTEXT: contextOf(response) };
    } while (Object.values(context)[0]);
    assert.equal(namesOf(records), expected);
    assert.ok(records.every((record) => record["STATS-MESSAGES-SENT"] === 1));
  }
  assert.equal(namesOf(await host.all("INFO LINE *", { DETAIL: true })), expected);
  assert.equal(namesOf(await host.all("ABORT LINE *")), expected);
});

Deno.test("an object whose record cannot fit gets -14, and is left alone", async () => {
  await using host = await gatewayWith("A");
  const { statistics } = host.gateway.catalogue.line("A");
  statistics.count("messagesSent", 100);
  assert.equal((await host.one("RESETSTATS LINE A", {}, { bufferLength: 100 })).RETCODE, -14);
  assert.equal(statistics.sample().messagesSent, 1);
});

Deno.test("CMD-TIMEOUT gives warning -2, and the command goes on", async () => {
  const clock = new VirtualClock();
  const disk = faultyDisk(clock);
  await using host = await managedGateway({ clock, store: disk.store });
  disk.commitMs = 500;
  const record = await host.one("ADD DEV #A", { "DEV-SUBTYPE": 0, PORT: "virtual://a", "CMD-TIMEOUT": 1000 });
  assert.deepEqual([record.warning, host.stored()], [-2, {}]);
  await clock.run(2000);
  await host.ok("STATUS DEV #A");
});

Deno.test("a sensitive command from anyone but an operator is -22, changes nothing, and is an event", async () => {
  await using host = await gatewayWith("A");
  const others: Principal[] = [{ name: "olga", role: "observer" }, { name: "app", role: "application", lines: ["A"] }];
  const open = ["GETVERSION", "INFO", "LISTOBJECTS", "STATUS", "STATISTICS"];
  for (const who of others) {
    for (const [command, { objects }] of Object.entries(COMMANDS)) {
      for (const type of objects.filter((type) => type !== "NODE")) {
        const [{ RETCODE }] = await host.all(`${command} ${type} ${type === "PROFILE" ? "PENVBSC" : "A"}`, {}, {}, who);
        assert.equal(RETCODE, open.includes(command) ? 0 : -22, `${who.role}: ${command} ${type}`);
      }
    }
  }
  assert.equal((await host.ok("STATUS LINE A")).OBJSTATE, "STARTED");
  const { body: { events } } = await host.request("GET", "/v1/events");
  assert.ok(events.some(({ message }: { message: string }) => /ABORT LINE A by olga: refused/.test(message)));
});

Deno.test("an application sees its own lines only", async () => {
  await using host = await gatewayWith("A", "B");
  const who: Principal = { name: "app", role: "application", lines: ["B"] };
  assert.equal(namesOf(await host.all("STATUS LINE *", {}, {}, who)), "$B");
  assert.equal((await host.one("INFO DEV #A", {}, {}, who)).RETCODE, -17);
});

Deno.test("the routes give SPI and SCF the role of the bearer token", async () => {
  const { store } = faultyDisk();
  const headers = { authorization: `Bearer ${await createToken(store, { name: "olga", role: "observer" })}` };
  await using host = await managedGateway({ store });
  const { status, body } = await host.request("POST", "/v1/spi", commandOf("STOP LINE *"), headers);
  assert.deepEqual([status, summariesOf(body)[0].RETCODE], [200, -22]);
  assert.match((await host.request("POST", "/v1/scf", { command: "STOP LINE *" }, headers)).body.output, /ERROR -22/);
  assert.equal((await host.request("POST", "/v1/spi", commandOf("GETVERSION"))).status, 401);
});
