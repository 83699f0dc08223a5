import assert from "node:assert/strict";
import { createApi } from "../../api/app.ts";
import { PACKAGE_ROOT } from "../../base/version.ts";
import { virtualGateway } from "../support/virtual-gateway.ts";

const TYPES = { html: "text/html", js: "text/javascript", css: "text/css", svg: "image/svg+xml" };

async function site() {
  const virtual = await virtualGateway();
  const { app } = createApi(virtual.gateway);
  return { ...virtual, get: (path, headers = {}) => app.request(path, { headers }) };
}

Deno.test("every file of the console is served as it is, with its type", async () => {
  await using web = await site();
  const folder = new URL("api/console/", PACKAGE_ROOT);
  for (const { name } of Deno.readDirSync(folder)) {
    const response = await web.get({ "index.html": "/", "docs.html": "/docs" }[name] ?? `/console/${name}`);
    assert.equal(response.status, 200, name);
    assert.equal(response.headers.get("content-type").split(";")[0], TYPES[name.split(".").at(-1)], name);
    assert.equal(response.headers.get("x-content-type-options"), "nosniff");
    assert.equal(await response.text(), Deno.readTextFileSync(new URL(name, folder)));
  }
});

for (const page of ["/", "/docs"]) {
  Deno.test(`${page} names only files that the gateway has, by relative paths`, async () => {
    await using web = await site();
    const html = await (await web.get(page)).text();
    const paths = [...html.matchAll(/(?:src|href)="([^"]*)"/g)].map(([, path]) => path);
    assert.ok(paths.length >= 3);
    for (const path of paths) {
      // A relative path also works behind a proxy that adds a prefix.
      assert.doesNotMatch(path, /^\/|:/);
      assert.equal((await web.get(new URL(path, `http://localhost${page}`).pathname)).status, 200, path);
    }
  });

  Deno.test(`${page} forbids inline code, other origins and framing`, async () => {
    await using web = await site();
    const policy = (await web.get(page)).headers.get("content-security-policy");
    for (const rule of ["default-src 'none'", "script-src 'self'", "connect-src 'self'", "frame-ancestors 'none'"]) {
      assert.ok(policy.split("; ").includes(rule), rule);
    }
    assert.doesNotMatch(policy, /unsafe|\*|http/);
    assert.equal(policy.includes("trusted-types 'none'"), page === "/");
  });
}

Deno.test("a file that the browser has already is not sent again", async () => {
  await using web = await site();
  const etag = (await web.get("/console/app.js")).headers.get("etag");
  const again = await web.get("/console/app.js", { "if-none-match": etag });
  assert.deepEqual([again.status, await again.text()], [304, ""]);
  assert.equal((await web.get("/console/api.js", { "if-none-match": etag })).status, 200);
});

Deno.test("no other file can be had", async () => {
  await using web = await site();
  for (const path of ["/console/", "/console/none.js", "/console/..%2Fapp.ts", "/docs/package.json"]) {
    assert.equal((await web.get(path)).status, 404, path);
  }
});

Deno.test("with no token set up, the pages are refused to a foreign Host", async () => {
  await using web = await site();
  for (const path of ["/", "/docs"]) assert.equal((await web.get(path, { host: "gateway.example" })).status, 403);
});
