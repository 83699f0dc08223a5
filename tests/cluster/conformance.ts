/** `deno task conformance:cluster [FOLDER] [FILE...]`: the scenarios, sent to node b while node a has every line. */
import assert from "node:assert/strict";
import { startCluster } from "../support/cluster.ts";
import { ON_PTY, ON_TCP, playScenarios } from "../support/conformance.ts";
import { startPostgres } from "../support/postgres.ts";

await using postgres = await startPostgres();
await using cluster = await startCluster(["a", "b"], { ports: [postgres.port] });
// No line is placed on a node that seems to be leaving.
await postgres.sql(`CREATE FUNCTION seem_leaving() RETURNS trigger LANGUAGE plpgsql
    AS 'BEGIN NEW.is_leaving := true; RETURN NEW; END';
  CREATE TRIGGER seem_leaving BEFORE UPDATE ON nodes FOR EACH ROW WHEN (NEW.name = 'b') EXECUTE FUNCTION seem_leaving();
  UPDATE nodes SET name = name`);
await playScenarios(cluster.b.url, ON_TCP);

// A pty stays with the node that was asked to define it, so those requests alone go to a.
await using front = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, async (request) => {
  const { method, headers, signal } = request;
  const { pathname, search } = new URL(request.url);
  const body = request.body && await request.bytes();
  return await fetch(cluster[method === "PUT" ? "a" : "b"].url + pathname + search, { method, headers, body, signal });
});
await playScenarios(`http://127.0.0.1:${front.addr.port}`, ON_PTY);

const owners = await postgres.sql("SELECT DISTINCT data::json ->> 'node' node FROM events WHERE number = -3");
assert.deepEqual(owners, [{ node: "a" }]);
