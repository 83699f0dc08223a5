/** Plays the black-box conformance scenarios on the virtual clock too, where they lie beside the checkout. */
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { transcripts } from "../support/transcript.ts";

const folder = new URL("../../../shared/conformance/scenarios/", import.meta.url);

for (const file of existsSync(folder) ? readdirSync(folder) : []) {
  transcripts(readFileSync(new URL(file, folder), "utf8"), `${file.replace(".txt", "")}: `);
}
