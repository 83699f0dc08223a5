import { gunzipSync } from "node:zlib";
import { fromRoot, scratchFolder } from "./gateway-process.ts";

/** A copy of a data folder that the first release wrote. `tests/fixtures/format-1/write.ts` says what is in each. */
export function format1Folder(name: "busy" | "spinning") {
  const folder = scratchFolder();
  for (const file of ["linegate.db", "linegate.db-wal"]) {
    const packed = Deno.readFileSync(fromRoot(`tests/fixtures/format-1/${name}.${file}.gz`));
    Deno.writeFileSync(`${folder.path}/${file}`, gunzipSync(packed), { mode: 0o600 });
  }
  return folder;
}
