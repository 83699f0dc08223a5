/** The gateway's fsyncs, seen and broken from outside. */
import assert from "node:assert/strict";
import { clientOf, fromRoot, RUN_LINEGATE, scratchFolder, startGateway } from "../support/gateway-process.ts";
import { watch } from "../support/watched-process.ts";

const LINE = { protocol: "bisync-point-to-point", mailbox: {} };

async function serveUnder([command, ...args], data, env = {}) {
  args.push(Deno.execPath(), ...RUN_LINEGATE, "serve", "--listen", "127.0.0.1:0", "--data", data);
  const child = watch(new Deno.Command(command, { args, env, stdout: "piped", stderr: "piped" }).spawn());
  return { ...child, ...clientOf(await child.saying(/listening on (\S+)\n/)) };
}

Deno.test("a block is written and flushed before its acknowledgment, and a POST before its answer", async () => {
  using folder = scratchFolder();
  const log = `${folder.path}/calls`;
  {
    const traced = "trace=fsync,fdatasync,pwrite64,write,writev,sendto";
    const strace = ["strace", "-D", "-f", "--seccomp-bpf", "-y", "-s", "5000", "-e", traced, "-o", log];
    await using gateway = await serveUnder(strace, `${folder.path}/data`);
    await using far = await startGateway();
    const ascii = { ...LINE, code: "ascii" };
    const { farEnd } = await far.ok("PUT", "/v1/lines/B", { ...ascii, port: "pty://b", station: "secondary" });
    await gateway.ok("PUT", "/v1/lines/A", { ...ascii, port: farEnd });
    assert.equal((await far.ok("POST", "/v1/lines/B/outbox?waitMs=60000", { text: "RECEIVED" })).state, "delivered");
    await gateway.ok("POST", "/v1/lines/A/stop");
    await gateway.ok("POST", "/v1/lines/A/outbox", { text: "POSTED" });
  }
  const calls = Deno.readTextFileSync(log).split("\n");
  const next = (from, pattern) => {
    const index = calls.findIndex((call, index) => index > from && pattern.test(call));
    assert.ok(index >= 0, `no call is like ${pattern}`);
    return index;
  };
  for (const [text, answer] of [["RECEIVED", /write\(\d+<\/dev\/pts/], ["POSTED", /202 Accepted/]]) {
    const written = next(0, new RegExp(`pwrite64\\(\\d+<[^>]*-wal>.*${text}`));
    const flushed = next(written, /sync\(\d+<[^>]*-wal>\) += 0|sync resumed>\) += 0/);
    assert.ok(flushed < next(written, answer), `${text} was answered before it was flushed`);
  }
});

for (const isRestarted of [false, true]) {
  Deno.test(`a POST whose fsync fails is in doubt, and its repeat ${isRestarted ? "after a crash " : ""}leaves one message`, async () => {
    using folder = scratchFolder();
    const [library, flag, data] = ["fsync.so", "fail", "data"].map((name) => `${folder.path}/${name}`);
    const args = ["-shared", "-fPIC", "-o", library, fromRoot("tests/interop/failing-fsync.c")];
    assert.ok(new Deno.Command("gcc", { args, stderr: "inherit" }).outputSync().success);
    const serve = () => serveUnder(["env", `LD_PRELOAD=${library}`], data, { FSYNC_FAILS_WHILE: flag });
    const post = ({ request }) =>
      request("POST", "/v1/lines/A/outbox", { text: "PAY" }, { headers: { "idempotency-key": "pay-1" } });
    await using first = await serve();
    await first.ok("PUT", "/v1/lines/A", { ...LINE, port: "virtual://a", autostart: false });
    await first.ok("GET", "/v1/events");
    Deno.writeTextFileSync(flag, "");
    const { status, body } = await post(first);
    assert.deepEqual([status, body.inDoubt], [503, true]);
    await first.saying(/(POST \/v1\/lines\/A\/outbox: .*linegate\.db cannot be written.*may have been kept)/);
    if (isRestarted) await first.stop("SIGKILL");
    Deno.removeSync(flag);
    await using second = isRestarted ? await serve() : undefined;
    const { body: { id } } = await post(second ?? first);
    await (second ?? first).stop("SIGKILL");
    await using last = await serve();
    assert.deepEqual((await last.ok("GET", "/v1/lines/A/outbox")).messages.map(({ id }) => id), [id]);
  });
}
