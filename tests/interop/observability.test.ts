/** Prometheus's and Wireshark's own tools read what the gateway writes. Needs `promtool`, `tshark` and PostgreSQL. */
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { startNode } from "../support/cluster.ts";
import { facingMailboxes, facingOpens } from "../support/facing-lines.ts";
import { fromRoot, startGateway } from "../support/gateway-process.ts";
import { startPostgres } from "../support/postgres.ts";

function run(command: string, args: string[], input?: string) {
  const { error, status, stdout, stderr } = spawnSync(command, args, { input, encoding: "utf8" });
  assert.ifError(error);
  assert.equal(status, 0, stdout + stderr);
  return stdout;
}

Deno.test("promtool finds no fault in the metrics, with no line and with busy ones", async () => {
  await using gateway = await startGateway();
  run("promtool", ["check", "metrics"], (await gateway.request("GET", "/metrics")).text);
  await (await facingMailboxes(gateway))("HELLO");
  const { text } = await gateway.request("GET", "/metrics");
  assert.match(text, /^linegate_messages_sent_total\{line="FROM"\} 1$/m);
  run("promtool", ["check", "metrics"], text);
});

Deno.test("promtool finds no fault in the alert rules, each fires as it should, and their metrics exist", async () => {
  const rules = fromRoot("deploy/prometheus-alerts.yml");
  run("promtool", ["check", "rules", rules]);
  run("promtool", ["test", "rules", fromRoot("tests/interop/prometheus-alerts.test.yml")]);
  await using postgres = await startPostgres();
  await using gateway = await startNode("a", postgres.url);
  await facingMailboxes(gateway);
  await gateway.ok("POST", "/v1/lines/TO/stop");
  const { text } = await gateway.request("GET", "/metrics");
  run("promtool", ["check", "metrics"], text);
  const used = Deno.readTextFileSync(rules).match(/linegate_\w+/g)!;
  assert.deepEqual(used.filter((name) => !new RegExp(`^${name}[{ ]`, "m").test(text)), []);
});

Deno.test("tshark reads each frame of a trace and of a capture: time, direction, bytes and meaning", async () => {
  await using gateway = await startGateway();
  const { near, far } = await facingOpens(gateway);
  await gateway.ok("POST", "/v1/lines/NEAR/trace", { recordBytes: 10 });
  await gateway.ok("POST", `${near}/read?waitMs=0`);
  await gateway.ok("POST", `${far}/write?waitMs=0`, { text: "HELLO" });
  await gateway.ok("POST", `${near}/read`);
  const file = join(gateway.data, "trace.pcapng");
  const fields = ["time_epoch", "packet_flags_direction", "len", "interface_name", "comment"].map((name) =>
    `frame.${name}`
  );

  for (const source of ["recent", "capture"]) {
    const path = `/v1/lines/NEAR/trace?source=${source}`;
    const { frames } = await gateway.ok("GET", path);
    Deno.writeFileSync(file, await (await fetch(`${gateway.url}${path}&format=pcapng`)).bytes());
    const options = [...fields, "data.data"].flatMap((field) => ["-e", field]);
    const packets = JSON.parse(run("tshark", ["-n", "-r", file, "-T", "json", ...options])).map(({ _source }) =>
      _source.layers
    );
    assert.ok(frames.length >= 3);
    assert.equal(packets.length, frames.length);
    frames.forEach(({ time, direction, length, decoded, hex }, index) => {
      const [seconds, flag, size, line, comment, bytes = ""] = [...fields, "data.data"].map((field) =>
        packets[index][field]?.[0]
      );
      assert.ok(Math.abs(seconds * 1000 - Date.parse(time)) < 2, `${seconds} is not ${time}`);
      assert.deepEqual(
        [["note", "in", "out"][Number(flag)], Number(size), line, comment, bytes.toUpperCase()],
        [direction, length, "NEAR", decoded, hex.replaceAll(" ", "")],
      );
    });
  }
});
