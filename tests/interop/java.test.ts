/** A Java client from openapi-generator-plus, on RESTEasy. Needs a JDK, npm and the Debian libraries in `.ci/run`. */
import assert from "node:assert/strict";
import { cpSync, globSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { scratchFolder, startGateway } from "../support/gateway-process.ts";

const LIBRARIES = `resteasy-client resteasy-jaxrs jaxrs-api jaxb-api swagger-annotations geronimo-annotation-1.3-spec
  jackson-annotations jackson-core jackson-databind jackson-jaxrs-base jackson-jaxrs-json-provider
  jackson-module-jaxb-annotations jboss-logging httpclient httpcore commons-logging commons-io commons-codec
  jakarta-activation`;
const CLASS_PATH = ["classes", ...LIBRARIES.split(/\s+/).map((name) => `/usr/share/java/${name}.jar`)].join(":");
/** It only documents a field, and is newer than Debian's annotations. */
const REQUIRED_MODE = /, requiredMode = [\w.]+/g;

Deno.test("a generated Java client builds and exchanges a message", async () => {
  using folder = scratchFolder();
  await using gateway = await startGateway();
  async function run(command, ...args) {
    const { success, stdout, stderr } = await new Deno.Command(command, { args, cwd: folder.path }).output();
    const [printed, errors] = [stdout, stderr].map((bytes) => new TextDecoder().decode(bytes));
    assert.ok(success, `${command} failed:\n${printed}${errors}`);
    return printed;
  }

  cpSync(new URL("java", import.meta.url), folder.path, { recursive: true });
  writeFileSync(join(folder.path, "openapi.json"), (await gateway.request("GET", "/openapi.json")).text);
  await run("npm", "ci", "--no-audit", "--no-fund");
  await run("npx", "ogplus", "-c", "generator.yml");

  // ApiProviders sets Jackson up with modules that Debian lacks. Exchange.java does that in its place.
  const sources = globSync(`${folder.path}/**/*.java`, { exclude: (path) => /node_modules|ApiProviders/.test(path) });
  for (const path of sources) writeFileSync(path, readFileSync(path, "utf8").replace(REQUIRED_MODE, ""));
  await run("javac", "-J-XX:TieredStopAtLevel=1", "-encoding", "UTF-8", "-cp", CLASS_PATH, "-d", "classes", ...sources);

  const printed = await run("java", "-Dfile.encoding=UTF-8", "-cp", CLASS_PATH, "Exchange", gateway.url);
  assert.deepEqual(printed.trimEnd().split("\n"), [
    "defined A",
    "defined B",
    "sent delivered",
    "received Grüezi",
    "bytes 8",
    "later []",
    "seq 5000000000",
    "events true",
    "traced true",
    "refused in-use",
  ]);
});
