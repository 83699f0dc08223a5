/** Defining, altering and removing lines, and the layers of their settings. */
import assert from "node:assert/strict";
import { PortPolicy } from "../../gateway/port-policy.ts";
import { ATTRIBUTES } from "../../lines/config/attributes.ts";
import { SqliteStore } from "../../store/sqlite/sqlite-store.ts";
import { FakePort } from "../support/fake-port.ts";
import { rowsIn } from "../support/faulty-disk.ts";
import { virtualGateway } from "../support/virtual-gateway.ts";

const LINE = "/v1/lines/ENV1";
const ASYNC = { protocol: "async", port: "virtual://a" };
const BISYNC = { protocol: "bisync-point-to-point", port: "virtual://a" };

Deno.test("no two attributes share an SPI token", () => {
  const tokens = Object.values(ATTRIBUTES).map(({ token }) => token);
  assert.equal(new Set(tokens).size, tokens.length);
});

Deno.test("a bad definition is refused by key, and defines nothing", async () => {
  await using host = await virtualGateway();
  const cases: [object, string, RegExp][] = [
    [{ ...ASYNC, sped: 1 }, "sped", /unknown/],
    [{ ...ASYNC, swift: true }, "swift", /async lines have no such key/],
    [{ ...BISYNC, terminators: [10] }, "terminators", /no such key/],
    [{ ...ASYNC, protocol: "burroughs", syncs: 2 }, "syncs", /asynchronous burroughs/],
    [{ ...ASYNC, protocol: "x25" }, "protocol", /bisync-point-to-point/],
    [{ port: "virtual://a" }, "protocol", /required/],
    [{ protocol: "async" }, "port", /required/],
    [{ ...ASYNC, port: "carrier-pigeon://a" }, "port", /carrier-pigeon/],
    [{ ...ASYNC, retries: 256 }, "retries", /255/],
    [{ ...ASYNC, timeoutMs: 400_000 }, "timeoutMs", /327670/],
    [{ ...ASYNC, speed: "fast" }, "speed", /number/],
    [{ ...ASYNC, terminators: [256] }, "terminators.0", /255/],
    [{ ...ASYNC, parity: "even", parityBy: "gateway" }, "parity", /8 data bits/],
    [{ ...ASYNC, duplex: "half" }, "duplex", /full duplex/],
    [{ ...ASYNC, profile: "PENVBSC" }, "profile", /not for/],
    [{ ...ASYNC, profile: "NONE" }, "profile", /no profile/],
    [{ ...BISYNC, blockCheck: "lrc" }, "blockCheck", /ascii/],
    [{ ...BISYNC, code: "ascii", envelope: "hercules" }, "envelope", /ebcdic/],
    [{ ...BISYNC, swift: true, multileaving: true }, "multileaving", /swift/],
    [{ ...BISYNC, mailbox: { poll: ["A"] } }, "mailbox", /no poll or select/],
    [{ ...BISYNC, mailbox: { limit: 1 } }, "mailbox.limit", /unknown/],
    [{ ...ASYNC, protocol: "adm2", mailbox: {} }, "mailbox", /needs poll or select/],
    [{ ...ASYNC, protocol: "adm2", mailbox: { poll: ["too long"] } }, "mailbox", /poll/],
    [{ protocol: "full-duplex", multi: "NOBODY" }, "multi", /NOBODY/],
  ];
  for (const [definition, key, cause] of cases) {
    const { status, body } = await host.request("PUT", LINE, definition);
    assert.deepEqual([status, body.key], [400, key], JSON.stringify(definition));
    assert.match(body.detail, cause);
  }
  assert.deepEqual((await host.request("GET", "/v1/lines")).body, { lines: [] });
});

Deno.test("a name's case and $ are ignored, and a malformed one gets 13", async () => {
  await using host = await virtualGateway();
  assert.equal((await host.request("PUT", "/v1/lines/%24env-1_a", ASYNC)).body.name, "ENV-1_A");
  assert.equal((await host.request("GET", "/v1/lines/Env-1_A")).status, 200);
  for (const name of ["1A", "A".repeat(33), "A%20B", "%24%24A", "__proto__"]) {
    assert.equal((await host.request("GET", `/v1/lines/${name}`)).body.error, 13, name);
  }
  assert.equal((await host.request("GET", "/v1/lines/constructor")).body.error, 14);
});

Deno.test("an unchanged definition disturbs nothing; a changed one needs the line closed, and keeps the port", async () => {
  const port = new FakePort();
  let opened = 0;
  await using host = await virtualGateway({ openPort: (...asked) => (opened++, port.open(...asked)) });
  assert.equal((await host.request("PUT", LINE, { ...ASYNC, speed: 300 })).status, 201);
  const { body: { id } } = await host.request("POST", `${LINE}/opens`);
  assert.equal((await host.request("PUT", LINE, { speed: 300, ...ASYNC })).status, 200);
  for (const method of ["PUT", "PATCH", "DELETE"]) {
    assert.equal((await host.request(method, LINE, method === "DELETE" ? undefined : ASYNC)).status, 409, method);
  }
  await host.request("DELETE", `${LINE}/opens/${id}`);
  const { body } = await host.request("PATCH", LINE, { speed: null, retries: 1 });
  assert.deepEqual([body.definition, body.state, port.format.speed, opened], [
    { ...ASYNC, retries: 1 },
    "STARTED",
    2400,
    1,
  ]);
  const changes = (await host.request("GET", "/v1/events?number=1006")).body.events.map(({ data }: { data: object }) =>
    data
  );
  assert.deepEqual(changes, [
    { attribute: "retries", oldValue: null, newValue: 1 },
    { attribute: "speed", oldValue: 300, newValue: null },
  ]);
});

Deno.test("a port that is absent suspends a new line, but START leaves a stopped one stopped", async () => {
  const port = new FakePort();
  port.plugged = false;
  await using host = await virtualGateway({ openPort: port.open });
  const { status, body } = await host.request("PUT", LINE, ASYNC);
  assert.deepEqual([status, body.state, body.reason], [201, "SUSPENDED", "the port is unplugged"]);
  await host.request("POST", `${LINE}/stop`);
  assert.equal((await host.request("POST", `${LINE}/start`)).status, 503);
  port.plugged = true;
  await host.clock.run(60_000);
  assert.equal((await host.request("GET", LINE)).body.state, "STOPPED");
  assert.equal((await host.request("POST", `${LINE}/start`)).body.state, "STARTED");
});

Deno.test("each layer overrides the one above, and only the profile and the device survive a restart", async () => {
  const store = SqliteStore.inMemory();
  const timeouts = async (host: Awaited<ReturnType<typeof virtualGateway>>) => {
    const { settings } = (await host.request("GET", LINE)).body;
    return [settings.timeoutMs, settings.retries, settings.threshold, settings.speed];
  };
  {
    await using host = await virtualGateway({ store });
    const operator = host.gateway.operator("test");
    await operator.addProfile("mine", "PENVASC", { timeoutMs: 10, retries: 1, threshold: 1, speed: 110 });
    await operator.define("ENV1", { ...ASYNC, profile: "mine", retries: 2, threshold: 2, speed: 220 });
    await assert.rejects(operator.alterLine("ENV1", { threshold: 3 }), { fault: "wrong-state" });
    await operator.stop("ENV1");
    await assert.rejects(operator.alterLine("ENV1", { threshold: 3, dataBits: 9 }), { key: "dataBits" });
    await operator.alterLine("ENV1", { threshold: 3, speed: 330 });
    await operator.start("ENV1");
    await host.gateway.catalogue.line("ENV1").open({}).setAttributes({ speed: 440 });
    assert.deepEqual(await timeouts(host), [10, 2, 3, 440]);
    await assert.rejects(operator.deleteProfile("mine"), { fault: "in-use" });
  }
  await using host = await virtualGateway({ store });
  assert.deepEqual(await timeouts(host), [10, 2, 2, 220]);
});

Deno.test("a full-duplex pair starts and stops together, and its write unit outlives its read unit", async () => {
  await using host = await virtualGateway();
  await host.request("PUT", "/v1/lines/OUT", { protocol: "full-duplex", port: "virtual://a" });
  const reader = { protocol: "full-duplex", multi: "$out" };
  assert.equal((await host.request("PUT", "/v1/lines/IN", { ...reader, nasdaq: true })).body.key, "multi");
  assert.equal((await host.request("PUT", "/v1/lines/IN", reader)).body.deviceSubtype, 31);
  assert.equal((await host.request("PUT", "/v1/lines/IN2", reader)).body.key, "multi");
  const states = async () =>
    (await host.request("GET", "/v1/lines")).body.lines.map(({ state }: { state: string }) => state);
  await host.request("POST", "/v1/lines/IN/stop");
  assert.deepEqual(await states(), ["STOPPED", "STOPPED"]);
  await host.request("POST", "/v1/lines/OUT/start");
  assert.deepEqual(await states(), ["STARTED", "STARTED"]);
  assert.equal((await host.request("PUT", "/v1/lines/OUT", ASYNC)).status, 409);
  assert.equal((await host.request("DELETE", "/v1/lines/OUT")).status, 409);
  assert.equal((await host.request("DELETE", "/v1/lines/IN")).status, 204);
  assert.deepEqual(await states(), ["STARTED"]);
});

Deno.test("switching paths ends the pending call with 210, and the open carries on at the other port", async () => {
  const ports = { "virtual://a": new FakePort(), "virtual://b": new FakePort() };
  await using host = await virtualGateway({
    openPort: (address, options) => ports[address as "virtual://a"].open(address, options),
  });
  await host.request("PUT", LINE, { ...ASYNC, backupPort: "virtual://b" });
  const open = `${LINE}/opens/${(await host.request("POST", `${LINE}/opens`)).body.id}`;
  await host.request("POST", `${open}/read?waitMs=0`);
  ports["virtual://b"].plugged = false;
  assert.equal((await host.request("POST", `${LINE}/switch`)).status, 503);
  assert.equal((await host.request("GET", `${open}/operations/1?waitMs=0`)).status, 202);
  ports["virtual://b"].plugged = true;
  assert.equal((await host.request("POST", `${LINE}/switch`)).body.path, "backup");
  assert.equal((await host.request("GET", `${open}/operations/1`)).body.error, 210);
  await host.request("POST", `${open}/write`, { text: "A" });
  assert.deepEqual([ports["virtual://a"].sent, ports["virtual://b"].sent, ports["virtual://b"].dtr], [[], [65], true]);
  assert.equal(ports["virtual://a"].listener, undefined);
});

Deno.test("concurrent definitions of one name take turns", async () => {
  await using host = await virtualGateway();
  const define = (retries: number) => host.gateway.operator("test").define("ENV1", { ...ASYNC, retries });
  const results = await host.settle(Promise.all([1, 2, 3].map(define)));
  assert.deepEqual(results.map(({ created }) => created), [true, false, false]);
  assert.deepEqual(
    rowsIn(host.store, "SELECT * FROM lines").map((row) => JSON.parse(row.definition).retries),
    [3],
  );
});

Deno.test("the allow-list's * stays within one name", () => {
  const policy = new PortPolicy(["/dev/ttyUSB*", "tcp://10.0.0.*:40*"]);
  const allowed = ["/dev/ttyUSB0", "tcp://10.0.0.7:4001", "pty://a", "virtual://b"];
  const refused = [
    "/dev/ttyS0",
    "/dev/ttyUSB0/../ttyS0",
    "tcp://10.0.0.7.example.com:4001",
    "tcp://10.0.0.7:22",
    "tcp://10.0.0.1@x:4001",
    "tcp-listen://10.0.0.7:4001",
  ];
  assert.deepEqual([...allowed, ...refused].filter((address) => policy.allows(address)), allowed);
});
