/** Several healthy nodes: where lines go, and that any node answers for any of them. */
import assert from "node:assert/strict";
import { contractOf } from "../api/contract.ts";
import { selfSignedCertificate } from "../support/certificate.ts";
import { lineOnce, startCluster, startDevice, startNode } from "../support/cluster.ts";
import { clientOf, eventually, linegate, scratchFolder, startGateway } from "../support/gateway-process.ts";
import { subscribe } from "../support/http.ts";
import { PASSWORD, startPostgres } from "../support/postgres.ts";

const counts = async (node) =>
  Object.fromEntries((await node.ok("GET", "/v1/nodes")).nodes.map((n) => [n.name, n.lines]));
const scf = (node, command) => node.ok("POST", "/v1/scf", { command });

Deno.test("three nodes", async (t) => {
  await using postgres = await startPostgres();
  await using device = startDevice();
  await using cluster = await startCluster(["a", "b", "c"], { ports: [postgres.port] });
  const { a, b, c } = cluster;
  const tcp = { protocol: "async", port: device.port, mailbox: {} };

  await t.step("are listed, with whether the database has a synchronous standby", async () => {
    const { version } = await a.ok("GET", "/healthz");
    assert.deepEqual(await b.ok("GET", "/v1/nodes"), {
      nodes: [a, b, c].map(({ name, url }) => ({ name, url, alive: true, lines: 0, version })),
      synchronousStandby: false,
    });
    assert.deepEqual(await c.ok("GET", "/readyz"), { status: "ready" });
    assert.match(a.output.stdout + a.output.stderr, /no synchronous standby/);
  });

  await t.step("share lines that may go anywhere, defined in turn or all at once", async () => {
    for (const index of [1, 2, 3]) assert.equal((await a.request("PUT", `/v1/lines/T${index}`, tcp)).status, 201);
    assert.deepEqual(await counts(c), { a: 1, b: 1, c: 1 });
    const names = Array.from({ length: 12 }, (_, index) => `M${index}`);
    await Promise.all(names.map((name) => b.ok("PUT", `/v1/lines/${name}`, tcp)));
    assert.deepEqual(await counts(c), { a: 5, b: 5, c: 5 });
    const { lines } = await c.ok("GET", "/v1/lines");
    assert.deepEqual(lines.map(({ name }) => name), [...names, "T1", "T2", "T3"].sort());
    assert.ok(lines.every(({ state, node }) => state === "STARTED" && node));
    await Promise.all(names.map((name) => c.ok("DELETE", `/v1/lines/${name}`)));
    for (const node of [a, b, c]) assert.equal((await node.request("GET", "/v1/lines/M3")).status, 404);
  });

  await t.step("give one name to one of those that define it at once", async () => {
    const onlyNew = { headers: { "if-none-match": "*" } };
    const answers = await Promise.all(
      [a, b, c].map((node) =>
        node.request("PUT", "/v1/lines/RACE", { protocol: "async", port: "pty://race" }, onlyNew)
      ),
    );
    assert.deepEqual(answers.map(({ status }) => status).sort(), [201, 412, 412]);
    await a.ok("DELETE", "/v1/lines/RACE");
  });

  await t.step("keep nothing of a refused definition", async () => {
    const { status } = await a.request("PUT", "/v1/lines/BAD", { protocol: "async", port: "/dev/null" });
    assert.equal(status, 400);
    assert.equal((await b.request("GET", "/v1/lines/BAD")).status, 404);
    assert.equal((await b.ok("PUT", "/v1/lines/BAD", { protocol: "async", port: "pty://bad" })).node, "b");
    // Each of the others has just seen the name on the node before it.
    for (const [former, next] of [[b, c], [c, a], [a, b]]) {
      await next.ok("GET", "/v1/nodes");
      await former.ok("DELETE", "/v1/lines/BAD");
      const { node, state } = await next.ok("PUT", "/v1/lines/BAD", { protocol: "async", port: "pty://bad" });
      assert.deepEqual([node, state], [next.name, "STARTED"]);
    }
    await c.ok("DELETE", "/v1/lines/BAD");
  });

  await t.step("pass on a mailbox's posts, long polls and streams", async () => {
    await using own = startDevice();
    const line = await a.ok("PUT", "/v1/lines/BOX", { ...tcp, port: own.port, nodes: ["c", "b"] });
    assert.deepEqual([line.node, line.state], ["c", "STARTED"]);
    const init = { headers: { "idempotency-key": "k", "x-forwarded-prefix": "/gw" } };
    const first = await a.request("POST", "/v1/lines/BOX/outbox?waitMs=20000", { text: "PAY" }, init);
    assert.deepEqual([first.body.state, first.headers.get("location")], ["delivered", "/gw/v1/lines/BOX/outbox/1"]);
    assert.equal((await b.ok("POST", "/v1/lines/BOX/outbox", { text: "PAY" }, init)).id, first.body.id);
    await using stream = await subscribe(b, "/v1/lines/$box/inbox");
    const poll = a.ok("GET", "/v1/lines/BOX/inbox?waitMs=20000");
    await own.send("A\0B\r");
    assert.equal((await poll).messages[0].data, btoa("A\0B\r"));
    assert.equal((await stream.next()).id, "1");
    assert.match((await b.request("GET", "/v1/lines/BOX/trace?format=text")).text, /PAY/);
    assert.equal((await b.request("HEAD", "/v1/lines/BOX")).status, 200);
    const large = "X".repeat(3_000_000);
    await b.ok("POST", "/v1/lines/BOX/outbox?waitMs=20000", { text: large });
    await eventually(() => own.heard().length >= large.length + 3);
    assert.equal(own.heard(), `PAY${large}`);
    await a.ok("DELETE", "/v1/lines/BOX?force=true");
    assert.equal(await stream.next(), undefined);
  });

  await t.step("keep a local port on the node that defined it", async () => {
    assert.equal((await b.ok("PUT", "/v1/lines/TTY", { protocol: "async", port: "pty://tty" })).node, "b");
    const { status, body } = await a.request("POST", "/v1/lines/TTY/move", { node: "a" });
    assert.deepEqual([status, body.key], [400, "node"]);
    assert.match(body.detail, /only on b/);
    await a.ok("PATCH", "/v1/lines/TTY", { nodes: ["c"] });
    await lineOnce(a, "TTY", ({ node, state }) => node === "c" && state === "STARTED");
    await a.ok("DELETE", "/v1/lines/TTY");
  });

  await t.step("move a line with its messages, and as the operator left it", async () => {
    const { node: from } = await a.ok("POST", "/v1/lines/T1/stop");
    const to = from === "b" ? "c" : "b";
    const posting = a.ok("POST", "/v1/lines/T1/outbox?waitMs=60000", { text: "LATER" });
    await lineOnce(a, "T1", ({ mailbox }) => mailbox.outbox === 1);
    const { checkAnswer } = contractOf(await a.ok("GET", "/openapi.json"));
    const moved = await clientOf(a.url, undefined, checkAnswer).ok("POST", "/v1/lines/T1/move", { node: to });
    assert.deepEqual([moved.node, moved.state, moved.mailbox.outbox], [to, "STOPPED", 1]);
    assert.equal((await c.ok("POST", "/v1/lines/T1/move", { node: to })).node, to);
    const { id, state } = await posting;
    assert.equal(state, "queued");
    await c.ok("POST", "/v1/lines/T1/start");
    assert.equal((await a.ok("GET", `/v1/lines/T1/outbox/${id}?waitMs=20000`)).state, "delivered");
    const { events } = await c.ok("GET", "/v1/events?line=T1&number=2020&waitMs=20000");
    assert.deepEqual(events.map(({ data }) => data), [{ from, to, cause: "moved" }]);
    const { status, body } = await a.request("POST", "/v1/lines/T1/move", { node: "z" });
    assert.deepEqual([status, body.detail], [400, 'node: there is no node "z", only a, b, c']);
    assert.equal((await a.request("POST", "/v1/lines/NONE/move", { node: "b" })).status, 404);
  });

  await t.step("end the opens of a line that moves", async () => {
    const { open } = await a.openLine("CALLS", { protocol: "async", port: device.port, nodes: ["b", "c"] });
    await c.ok("POST", `${open}/write`, { text: "CALL" });
    for (const [query, body] of [["", { text: 1 }], ["", { text: "X".repeat(70_000) }], ["?waitMs=soon", {}]]) {
      const [direct, passedOn] = await Promise.all(
        [b, a].map((node) => node.request("POST", `${open}/write${query}`, body)),
      );
      assert.deepEqual([passedOn.body, passedOn.body.lineState], [direct.body, "CONTROL"]);
    }
    await a.ok("POST", "/v1/lines/CALLS/move", { node: "c" });
    assert.equal((await a.request("POST", `${open}/write`, { text: "LATE" })).body.error, 16);
    assert.deepEqual(device.heard().match(/CALL|LATE\b/g), ["CALL"]);
    await a.ok("DELETE", "/v1/lines/CALLS");
  });

  await t.step("keep the two units of a full-duplex pair together", async () => {
    const duplex = { protocol: "full-duplex", port: device.port };
    const { node } = await a.ok("PUT", "/v1/lines/W", duplex);
    const other = node === "a" ? "b" : "a";
    await a.ok("PUT", "/v1/lines/R", duplex);
    await a.ok("POST", "/v1/lines/R/move", { node: other });
    assert.equal((await c.ok("PUT", "/v1/lines/R", { protocol: "full-duplex", multi: "W" })).node, node);
    await c.ok("POST", "/v1/lines/R/move", { node: other });
    const { node: now, state } = await c.ok("GET", "/v1/lines/W");
    assert.deepEqual([now, state], [other, "STARTED"]);
    assert.equal((await b.request("DELETE", "/v1/lines/W")).status, 409);
    for (const name of ["R", "W"]) await b.ok("DELETE", `/v1/lines/${name}`);
  });

  await t.step("show and command all lines and nodes in SCF", async () => {
    const { output } = await scf(a, "STATUS LINE $T*\nSTATUS NODE *");
    assert.deepEqual(output.match(/^\$T\d +STARTED +[abc] /gm)?.length, 3, output);
    assert.match(output, new RegExp(`^b +STARTED +\\d +\\S+ +${b.url}$`, "m"));
    assert.match((await scf(a, "STATUS NODE z")).output, /OBJ-NOT-FOUND/);
    const added = await scf(
      b,
      `ADD PROFILE #SLOW, FILE PENVASC, TIMEOUT 500
       ADD DEVICE #S1, PROFILE SLOW, TYPE (7,40), PORT "${device.port}", NODES (c, a)`,
    );
    assert.ok(added.ok, added.output);
    const line = await a.ok("GET", "/v1/lines/S1");
    assert.deepEqual([line.node, line.settings.timeoutMs, line.definition.nodes], ["c", 5000, ["c", "a"]]);
    assert.match((await scf(a, "INFO DEVICE #S1, OBEYFORM")).output, /NODES \("?c"?, "?a"?\)/);
    assert.doesNotMatch((await scf(a, "NAMES LINE $*")).output, /S1/);
    assert.ok((await scf(b, "START DEVICE #S1")).ok);
    assert.match((await scf(a, "NAMES LINE $*")).output, /S1/);
    assert.match((await scf(a, "DELETE PROFILE #SLOW")).output, /line S1 uses profile SLOW/);
    assert.match((await scf(a, "STOP LINE $*")).output, /\$S1 is STOPPED already/);
    assert.ok((await c.ok("GET", "/v1/lines")).lines.every(({ state }) => state === "STOPPED"));
    assert.ok((await scf(a, "STOP DEVICE #S1\nDELETE DEVICE #S1\nDELETE PROFILE #SLOW\nSTART LINE $*")).ok);
    assert.ok(!(await c.ok("GET", "/v1/profiles")).profiles.some(({ name }) => name === "SLOW"));
  });

  await t.step("each give their own lines' metrics, and all nodes'", async () => {
    const { text } = await b.request("GET", "/metrics");
    assert.equal(text.match(/^linegate_line_info/gm)?.length ?? 0, (await counts(a)).b);
    assert.equal(text.match(/^linegate_node_alive\{node="."\} 1$/gm).length, 3);
    assert.match(text, /^linegate_node_info\{node="b"\} 1$/m);
  });

  await t.step("set a damaged definition aside until it is defined again", async () => {
    await a.ok("PUT", "/v1/lines/HURT", { ...tcp, autostart: false });
    await a.ok("POST", "/v1/lines/HURT/outbox", { text: "KEPT" });
    await postgres.sql(`UPDATE lines SET definition = '{"prot' WHERE name = 'HURT';
      UPDATE revision SET number = number + 1; UPDATE placements SET revision = (SELECT number FROM revision)`);
    await eventually(async () => /damaged/.test((await b.request("GET", "/v1/lines/HURT")).body.detail));
    assert.equal((await c.ok("PUT", "/v1/lines/HURT", { ...tcp, autostart: false })).mailbox.outbox, 1);
  });

  await t.step("refuse a second node with a live one's name, and disturb nothing", async () => {
    const { code, stderr } = await linegate(["serve", "--listen", "0", "--store", postgres.url, "--node", "b"]);
    assert.equal(code, 1);
    assert.match(stderr, new RegExp(`a node named b is running already, at ${b.url}`));
    assert.ok(!stderr.includes(PASSWORD));
    assert.ok((await a.ok("GET", "/v1/nodes")).nodes.every(({ alive }) => alive));
  });

  await t.step("check the caller's own token on each", async () => {
    const create = async (...args) =>
      /lg_\S+/.exec((await linegate(["token", "create", ...args, "--store", postgres.url])).stdout)[0];
    const alice = await create("alice", "--role", "operator");
    const billing = await create("billing", "--role", "application", "--lines", "T2");
    for (const { url } of [a, b, c]) {
      await eventually(async () => (await clientOf(url).request("GET", "/v1/lines/T2")).status === 401);
      const asBilling = clientOf(url, billing);
      assert.deepEqual((await asBilling.ok("GET", "/v1/lines")).lines.map(({ name }) => name), ["T2"]);
      assert.equal((await asBilling.request("GET", "/v1/lines/T3")).status, 403);
      assert.doesNotMatch((await scf(asBilling, "STATUS LINE $*\nSTATUS NODE *")).output, /T3|http/);
      await clientOf(url, alice).ok("POST", "/v1/lines/T3/stats/reset");
    }
    const byAlice = async () =>
      (await clientOf(a.url, alice).ok("GET", "/v1/events?line=T3&number=2001")).events
        .filter(({ data }) => data.command === "RESET STATS" && data.by === "alice");
    await eventually(async () => (await byAlice()).length === 3);
  });
  assert.deepEqual(await postgres.sql("SELECT message FROM events WHERE number IN (5, 6)"), [], "internal errors");
});

Deno.test("the same --config on every node disturbs nothing, and a changed one restarts only its line", async () => {
  await using postgres = await startPostgres();
  await using device = startDevice();
  using folder = scratchFolder();
  const configure = (timeoutMs) => {
    const tcp = { protocol: "async", port: device.port };
    const lines = { X: { ...tcp, timeoutMs }, Y: tcp, Z: { protocol: "async", port: "pty://z" } };
    Deno.writeTextFileSync(`${folder.path}/lines.json`, JSON.stringify({ lines }));
  };
  configure(1000);
  await using cluster = await startCluster(["a"], {
    ports: [postgres.port],
    args: ["--config", `${folder.path}/lines.json`],
  });
  const { id } = await cluster.a.ok("POST", "/v1/lines/Y/opens");
  const b = await cluster.start("b");
  assert.deepEqual([await counts(b), device.calls.length], [{ a: 3, b: 0 }, 2]);
  configure(2000);
  await cluster.start("c");
  await lineOnce(b, "X", ({ settings, state }) => settings.timeoutMs === 2000 && state === "STARTED");
  await b.ok("GET", `/v1/lines/Y/opens/${id}`);
  assert.deepEqual([await counts(b), device.calls.length], [{ a: 3, b: 0, c: 0 }, 3]);
  configure(-1);
  await assert.rejects(cluster.start("d"), /timeoutMs/);
});

Deno.test("nodes reach each other over HTTPS, and only with a certificate that they trust", async () => {
  await using postgres = await startPostgres();
  using folder = scratchFolder();
  const { cert, key } = selfSignedCertificate();
  for (const [name, text] of Object.entries({ cert, key })) Deno.writeTextFileSync(`${folder.path}/${name}`, text);
  const [tls, trust] = [["--tls-cert", `${folder.path}/cert`, "--tls-key", `${folder.path}/key`], [
    "--ca-file",
    `${folder.path}/cert`,
  ]];
  await using _a = await startNode("a", postgres.url, { args: tls });
  await using b = await startNode("b", postgres.url, { args: trust });
  await using c = await startNode("c", postgres.url);
  assert.equal((await b.ok("PUT", "/v1/lines/L", { protocol: "async", port: "pty://l", nodes: ["a"] })).node, "a");
  const { status, body } = await c.request("POST", "/v1/lines/L/stop");
  assert.deepEqual([status, body.inDoubt], [503, undefined]);
  assert.match(body.detail, /node a cannot be reached at https:.*certificate/i);
  const [{ problems }] = (await c.ok("GET", "/v1/lines")).lines;
  assert.deepEqual(problems.map(({ code }) => code), ["no-node"]);
});

Deno.test("a gateway on SQLite is ready, has no nodes, and refuses what needs them", async () => {
  await using gateway = await startGateway();
  assert.deepEqual([await gateway.ok("GET", "/readyz"), await gateway.ok("GET", "/v1/nodes")], [{ status: "ready" }, {
    nodes: [],
  }]);
  const line = await gateway.ok("PUT", "/v1/lines/L", { protocol: "async", port: "pty://l", nodes: ["a"] });
  assert.deepEqual([line.state, line.node], ["STARTED", undefined]);
  assert.match((await gateway.request("POST", "/v1/lines/L/move", { node: "a" })).body.detail, /stands alone/);
  assert.match((await linegate(["serve", "--node", "a"])).stderr, /give --store too/);
});
