import assert from "node:assert/strict";
import { parseAddress } from "../../store/postgres/address.ts";
import { fromRoot, linegate, scratchFolder } from "../support/gateway-process.ts";

Deno.test("a URL may have several hosts, and is shown without its password", () => {
  const address = parseAddress(
    "postgresql://ann:p%40s:s@a,b:5433,[::1]:7/lines?sslmode=disable&target_session_attrs=primary",
  );
  assert.deepEqual([address.password, address.tls], ["p@s:s", undefined]);
  assert.equal(address.shown, "postgres://ann@a:5432,b:5433,[::1]:7/lines");
  assert.deepEqual(parseAddress("postgres://ann@/?host=/run/postgresql").hosts, [{
    host: "/run/postgresql",
    port: 5432,
  }]);
  assert.equal(
    parseAddress("postgres://host/db?user=ann@corp&password=secret").shown,
    "postgres://ann@corp@host:5432/db",
  );
});

Deno.test("a bad URL is refused by its fault, and no part of its password is repeated", () => {
  const refusals = {
    "mysql://ann:secret@host/db": /must be like/,
    "postgres://ann:secret@secret@host/db": /%40/,
    "postgres://ann:secret/secret@host/db": /%2F/,
    "postgres://ann:12/secret@host/db": /%2F/,
    "postgres://ann:12?secret=secret@host/db": /%3F/,
    "postgres://ann:secret%@host/db": /%25/,
    "postgres://ann:secret@host:99999/db": /must be like/,
    "postgres://host/db": /names no user/,
    "postgres://ann:secret@host/db?sslmod=require": /parameter that is none of .*sslmode/,
    "postgres://ann@host/db?password=a&secret=secret": /parameter/,
    "postgres://ann:secret@host/db?sslmode=yes": /sslmode that is none of/,
    "postgres://ann:secret@host/db?sslrootcert=/none": /sslrootcert that cannot be read/,
  };
  for (const [url, words] of Object.entries(refusals)) {
    assert.throws(() => parseAddress(url), ({ message }) => words.test(message) && !message.includes("secret"), url);
  }
});

Deno.test("PostgreSQL's client is loaded only by a dynamic import", () => {
  const reached = new Set();
  function visit(url) {
    if (reached.has(url.href)) return;
    reached.add(url.href);
    for (const [, path] of Deno.readTextFileSync(url).matchAll(/^(?:import|export) (?!type )[^;=]*?from "([^"]+)"/gm)) {
      assert.notEqual(path, "pg", `${url} is loaded at every start`);
      if (path.startsWith(".") && path.endsWith(".ts")) visit(new URL(path, url));
    }
  }
  visit(new URL(`file://${fromRoot("main.ts")}`));
  assert.ok([...reached].some((url) => url.endsWith("store/open.ts")));
});

Deno.test("a URL in the wrong place on a command line makes no folder, and the error lacks its password", async () => {
  using folder = scratchFolder();
  const [url, other] = ["postgres://u:s3cret@127.0.0.1/d", "postgresql://u@127.0.0.1/d?password=s3cret"];
  const mistakes = [[url], ["serve", `--stor=${other}`], ["serve", "--data", url], ["token", "list", "--data", url]];
  for (const args of mistakes) {
    const { code, stdout, stderr } = await linegate(args, { cwd: folder.path });
    assert.deepEqual([code, /s3cret/.test(stdout + stderr)], [1, false], stderr);
  }
  assert.deepEqual([...Deno.readDirSync(folder.path)], []);
});
