import assert from "node:assert/strict";
import { facingMailboxes, facingOpens, freshWire, PATIENT_BISYNC } from "../support/facing-lines.ts";
import { served } from "./served.ts";

Deno.test("every operation's successful answer fits the document", async () => {
  await using api = await served();
  const { ok } = api;
  const { near, far } = await facingOpens(api);
  await ok("POST", "/v1/lines/NEAR/trace", {});
  await ok("PATCH", "/v1/lines/NEAR/trace", { wrap: true });
  await ok("POST", `${far}/writeread?waitMs=0`, { data: "AAEC", heading: "H" });
  assert.equal((await ok("POST", `${near}/read`)).data, "AAEC");
  await ok("GET", `${far}/operations?waitMs=0`);
  await ok("POST", `${far}/cancel`);
  await ok("GET", `${far}/operations/1`);
  await ok("POST", `${far}/control`, { operation: 13 });
  await ok("POST", `${far}/haltpoll`);
  await ok("POST", `${far}/setmode`, { attributes: { retries: 1 } });
  await ok("POST", `${far}/write?waitMs=0`, { text: "A" });
  await ok("GET", far);
  await ok("DELETE", far);
  await ok("DELETE", "/v1/lines/NEAR/trace");
  for (const path of ["trace", "trace?source=capture", "stats"]) await ok("GET", `/v1/lines/NEAR/${path}`);
  await ok("POST", "/v1/lines/NEAR/stats/reset");

  const drop = await api.openLine("DROP", {
    protocol: "bisync-supervisor",
    port: freshWire(),
    backupPort: freshWire(),
  });
  await ok("POST", `${drop.open}/definelist`, { poll: ["PA"], select: ["Sa"] });
  await ok("POST", `${drop.open}/changelist`, { entry: 0, active: false });
  assert.equal((await ok("GET", "/v1/lines/DROP")).stations.length, 2);
  for (const verb of ["switch", "abort", "start", "stop"]) await ok("POST", `/v1/lines/DROP/${verb}`);
  await ok("PATCH", "/v1/lines/DROP", { retries: 1 });
  await ok("DELETE", "/v1/lines/DROP");

  await (await facingMailboxes(api))("HELLO");
  await ok("GET", "/v1/lines/TO/inbox");
  await ok("DELETE", "/v1/lines/TO/inbox?through=1");
  await ok("DELETE", "/v1/lines/FROM/outbox/1");
  const unanswered = { ...PATIENT_BISYNC, timeoutMs: 10, retries: 0, port: freshWire(), mailbox: { maxTries: 1 } };
  await ok("PUT", "/v1/lines/ALONE", unanswered);
  const { id, state } = await ok("POST", "/v1/lines/ALONE/outbox?waitMs=60000", { text: "ANYONE" });
  assert.equal(state, "failed");
  await ok("POST", `/v1/lines/ALONE/outbox/${id}/requeue`);
  await ok("GET", `/v1/lines/ALONE/outbox/${id}`);
  await ok("GET", "/v1/lines/ALONE/outbox");

  await ok("POST", "/v1/scf", { command: "STATUS LINE $*" });
  await ok("POST", "/v1/spi", {
    command: "INFO",
    objectType: "LINE",
    tokens: [{ name: "ZCOM-TKN-OBJNAME", value: "$NEAR" }],
  });
  for (const { method, path } of api.contract.operations) {
    if (method === "GET" && !path.includes("{")) await ok(method, path);
  }

  const untried = api.contract.operations.map(({ operationId }) => operationId).filter((id) => !api.succeeded.has(id));
  // That needs a second node: tests/cluster/nodes.test.ts holds its answer against the document.
  assert.deepEqual(untried, ["moveLine"]);
});

Deno.test("the document's examples fit their own schemas", async () => {
  await using api = await served();
  for (const { operationId, requestBody, responses } of api.contract.operations) {
    for (const { content } of [requestBody ?? {}, ...Object.values(responses)]) {
      const json = content?.["application/json"];
      if (json) api.contract.checkValue(json.schema, json.example, `the example of ${operationId}`);
    }
  }
});

Deno.test("the document allows every choice of every attribute", async () => {
  await using api = await served();
  const { LineAttributes, LineChanges } = api.contract.document.components.schemas;
  for (
    const { name, type } of (await api.ok("GET", "/v1/protocols")).protocols.flatMap(({ attributes }) => attributes)
  ) {
    for (const value of type.values ?? []) {
      api.contract.checkValue(
        LineAttributes,
        { [name]: value },
        `${name} ${value}`,
      );
    }
    if (name !== "protocol") api.contract.checkValue(LineChanges, { [name]: null }, `${name} null`);
  }
});

Deno.test("the check itself notices a missing key, a stray key and a wrong status", async () => {
  await using api = await served();
  const answer = await api.request("GET", "/healthz");
  const checking = (change) => () => api.contract.checkAnswer("GET", "/healthz", { ...answer, ...change });
  assert.throws(checking({ body: { status: "ok" } }), /breaks the document/);
  assert.throws(checking({ body: { ...answer.body, extra: 1 } }), /breaks the document/);
  assert.throws(checking({ status: 418 }), /undocumented status/);
});
