/** `deno task bench [WORK...]` prints a Markdown table. docs/performance.md has the method and the figures. */
import { cpus } from "node:os";
import { raiseDescriptorLimit } from "../../drivers/descriptor-limit.ts";
import { burst } from "./works/burst.ts";
import * as cluster from "./works/cluster.ts";
import { decode } from "./works/decode.ts";
import { files } from "./works/files.ts";
import * as flatness from "./works/flatness.ts";
import * as peers from "./works/peers.ts";
import { polling } from "./works/polling.ts";
import * as thousand from "./works/thousand.ts";
import { wire } from "./works/wire.ts";

const WORKS = { ...peers, wire, polling, ...thousand, ...flatness, burst, files, decode, ...cluster };

const unknown = Deno.args.find((name) => !(name in WORKS));
if (unknown) throw new Error(`there is no work ${unknown}; there are ${Object.keys(WORKS).join(", ")}`);

raiseDescriptorLimit();
console.log(`Deno ${Deno.version.deno}, ${cpus().length} cores of ${cpus()[0].model}\n`);
console.log("| Work | Median of the rounds (least to greatest) |\n|---|---|");
for (const name of Deno.args.length > 0 ? Deno.args : Object.keys(WORKS)) await WORKS[name]();
console.log(`\nIt took ${Math.round(performance.now() / 1000)} s.`);
