import assert from "node:assert/strict";
import { eventually, startGateway } from "../support/gateway-process.ts";

const hasCurl = await new Deno.Command("sh", { args: ["-c", "command -v curl"] }).output().then((it) => it.success);

Deno.test("serve --demo", async (test) => {
  await using gateway = await startGateway({ args: ["--demo"] });
  const guide = await eventually(() => /Each demo line[^]*\/docs\n/.exec(gateway.output.stdout)?.[0]);
  const rows = [...guide.matchAll(/^ {2}(DEMO\S*) +(\S+) +(\{.*\})/gm)];

  await test.step({
    name: "its curl commands work as printed",
    ignore: !hasCurl,
    async fn() {
      const printed = [];
      for (const command of guide.match(/^ +curl .*/gm)) {
        const { stdout } = await new Deno.Command("sh", { args: ["-c", command], env: { no_proxy: "*" } }).output();
        printed.push(new TextDecoder().decode(stdout));
      }
      assert.equal(JSON.parse(printed[0]).state, "delivered");
      assert.deepEqual(JSON.parse(printed[1]).messages.map(({ text }) => text), ["HELLO"]);
      assert.equal(printed[2].match(/STX "HELLO" ETX, check ok/g).length, 2);
    },
  });

  await test.step("each line answers the message that the table shows", async () => {
    assert.equal(new Set(rows.map(([, , protocol]) => protocol)).size, 9);
    await Promise.all(rows.map(async ([, name, , json]) => {
      const [line, letter] = [`/v1/lines/${name}`, JSON.parse(json)];
      const after = (await gateway.ok("GET", `${line}/inbox`)).messages.at(-1)?.seq ?? 0;
      assert.equal((await gateway.ok("POST", `${line}/outbox?waitMs=60000`, letter)).state, "delivered", name);
      const [echo] = (await gateway.ok("GET", `${line}/inbox?after=${after}&waitMs=60000`)).messages;
      assert.equal((echo.fields?.[0] ?? echo).text, (letter.fields?.[0] ?? letter).text, name);
    }));
  });

  await test.step("no station is reported silent, and nothing is critical", async () => {
    const { events } = await gateway.ok("GET", "/v1/events?limit=1000");
    assert.ok(events.length > 0);
    assert.deepEqual(events.filter(({ number, critical }) => number === 2006 || critical), []);
  });

  await test.step("DEMO-CALLS answers calls, and again after a stop and a start", async () => {
    const line = "/v1/lines/DEMO-CALLS";
    for (const text of ["BEFORE", "AFTER"]) {
      const open = `${line}/opens/${(await gateway.ok("POST", `${line}/opens`)).id}`;
      const write = async () => (await gateway.ok("POST", `${open}/write`, { text })).error === 0;
      // A simulator that has found its port again begins with EOT, which refuses a bid that crosses it.
      assert.ok(text === "BEFORE" ? await write() : await eventually(write));
      assert.equal((await gateway.ok("POST", `${open}/read`)).text, text);
      assert.equal((await gateway.ok("POST", `${open}/read`)).error, 163);
      await gateway.ok("DELETE", open);
      for (const verb of ["stop", "start"]) await gateway.ok("POST", `${line}/${verb}`);
    }
  });

  assert.equal((await gateway.stop()).code, 0);
});
