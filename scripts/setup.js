// Lets `npm start` and `npm test` work on a fresh clone: installs the dependencies unless they are as package.json says.
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import process from "node:process";

const root = new URL("../", import.meta.url);

const manifestIn = (folder) => JSON.parse(readFileSync(new URL(`${folder}package.json`, root), "utf8"));

function isInstalled([name, version]) {
  try {
    return manifestIn(`node_modules/${name}/`).version === version;
  } catch {
    return false;
  }
}

const { dependencies, devDependencies } = manifestIn("");
if (!Object.entries({ ...dependencies, ...devDependencies }).every(isInstalled)) {
  console.error("Installing the dependencies (npm ci)");
  const { status } = spawnSync("npm ci --include=dev --no-audit --no-fund", {
    cwd: root,
    stdio: "inherit",
    shell: true,
  });
  process.exit(status ?? 1);
}
