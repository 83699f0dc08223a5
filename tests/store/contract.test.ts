import { holdDataFolder } from "../../store/sqlite/data-folder.ts";
import { scratchFolder } from "../support/gateway-process.ts";
import { CONTRACT, holdTo } from "./contract.ts";

for (const [name, test] of Object.entries(CONTRACT)) {
  Deno.test(`SQLite: ${name}`, async () => {
    using folder = scratchFolder();
    await holdTo(test, () => holdDataFolder(folder.path));
  });
}
