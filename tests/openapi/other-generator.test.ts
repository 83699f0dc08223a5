/** The document serves tools other than ours: a client from an unrelated generator compiles and works. */
import assert from "node:assert/strict";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { scratchFolder, startGateway } from "../support/gateway-process.ts";

const EXCHANGE = `
import { client } from "./client/client.gen";
import * as sdk from "./client/sdk.gen";

export async function exchange(baseUrl: string) {
  client.setConfig({ baseUrl });
  const throwOnError = true;
  const line = { protocol: "bisync-point-to-point", port: "virtual://wire" } as const;
  await sdk.defineLine({ path: { line: "A" }, body: line, throwOnError });
  await sdk.defineLine({ path: { line: "B" }, body: { ...line, station: "secondary", mailbox: {} }, throwOnError });
  const open = await sdk.openLine({ path: { line: "A" }, throwOnError });
  const path = { line: "A", open: open.data.id };
  const written = await sdk.write({ path, body: { text: "HELLO" }, headers: { "Idempotency-Key": "1" }, throwOnError });
  await sdk.control({ path, body: { operation: "eot" }, throwOnError });
  const inbox = await sdk.readInbox({ path: { line: "B" }, query: { waitMs: 60000 }, throwOnError });
  const refused = await sdk.getLine({ path: { line: "C" } });
  // @ts-expect-error: the types are not so loose that any protocol compiles.
  const _: Parameters<typeof sdk.defineLine>[0]["body"] = { protocol: "sdlc" };
  return [written.data.done && written.data.delivery, inbox.data.messages[0].text, refused.error?.errorName];
}
`;

async function runTool(path: string, args: string[], cwd: string) {
  const tool = fileURLToPath(new URL(`../../node_modules/${path}`, import.meta.url));
  const { success, stdout, stderr } = await new Deno.Command(Deno.execPath(), {
    args: ["run", "-A", "--config", fileURLToPath(new URL("../../deno.json", import.meta.url)), tool, ...args],
    cwd,
  }).output();
  assert.ok(success, new TextDecoder().decode(stdout) + new TextDecoder().decode(stderr));
}

Deno.test("@hey-api/openapi-ts yields a client that compiles and completes an exchange", async () => {
  using folder = scratchFolder();
  await using gateway = await startGateway();
  await Deno.writeTextFile(`${folder.path}/openapi.json`, (await gateway.request("GET", "/openapi.json")).text);
  await Deno.writeTextFile(`${folder.path}/exchange.ts`, EXCHANGE);
  await runTool("@hey-api/openapi-ts/bin/run.js", ["-i", "./openapi.json", "-o", "client"], folder.path);
  const options = "--strict --skipLibCheck --target es2022 --module commonjs --outDir out exchange.ts";
  await runTool("typescript/bin/tsc", options.split(" "), folder.path);
  await Deno.writeTextFile(`${folder.path}/out/package.json`, '{"type": "commonjs"}');
  const { exchange } = createRequire(import.meta.url)(`${folder.path}/out/exchange.js`);
  assert.deepEqual(await exchange(gateway.url), ["yes", "HELLO", "no-such-line"]);
});
