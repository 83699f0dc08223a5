/**
 * Sends or receives a file as an IBM 3780 does: one transmission of blocks that end in ETB, the last in ETX, then EOT.
 * Text goes as records that end in IRS, and with --binary the bytes go as transparent text.
 *
 * It makes Envoy's calls, because it chooses where each block ends and stores each before it is acknowledged.
 */
import { Buffer } from "node:buffer";
import { open as openFile, readFile, rename } from "node:fs/promises";
import process from "node:process";
import { parseArgs } from "node:util";
import { Linegate, type Open, type OperationResult } from "linegate";

const USAGE = "usage: file-transfer.ts send|receive LINE FILE [--binary]";
/** A 3780's buffer. */
const BLOCK_SIZE = 512;
const RECORD_SEPARATOR = "\x1e";
/** Starts a count of spaces, where the sender compresses them. */
const GROUP_SEPARATOR = "\x1d";

type Block = { text: string } | { data: Uint8Array };

/** No record is split between two blocks. */
function textBlocks(text: string): Block[] {
  const blocks = [{ text: "" }];
  for (const [index, line] of text.replace(/\r?\n$/, "").split(/\r?\n/).entries()) {
    const record = line + RECORD_SEPARATOR;
    if (record.length > BLOCK_SIZE) throw new Error(`line ${index + 1} does not fit a block: use --binary`);
    if (/[^ -~\xa0-\xff]/.test(line)) {
      throw new Error(`line ${index + 1} has a control or wide character: use --binary`);
    }
    if (blocks.at(-1)!.text.length + record.length > BLOCK_SIZE) blocks.push({ text: "" });
    blocks.at(-1)!.text += record;
  }
  return blocks;
}

function binaryBlocks(bytes: Uint8Array): Block[] {
  return Array.from({ length: Math.ceil(bytes.length / BLOCK_SIZE) }, (_, index) => ({
    data: bytes.subarray(index * BLOCK_SIZE, (index + 1) * BLOCK_SIZE),
  }));
}

async function send(open: Open, blocks: Block[]): Promise<void> {
  try {
    for (const [index, block] of blocks.entries()) {
      const { errorName, delivery } = await open.write({ ...block, end: index === blocks.length - 1 ? "ETX" : "ETB" });
      if (delivery !== "yes") throw new Error(`block ${index + 1} ended with ${errorName}; delivery: ${delivery}`);
    }
  } finally {
    // Before the ETX block, EOT tells the far end that the file is abandoned. If it fails, the far end times out.
    await open.control("eot").catch(() => {});
  }
}

function contentOf({ data, text = "" }: OperationResult): Uint8Array {
  if (data) return data;
  if (text.includes(GROUP_SEPARATOR)) throw new Error("the sender compresses spaces: turn that off");
  return Buffer.from(text.replaceAll(RECORD_SEPARATOR, "\n"));
}

/** The file gets its name only when it is whole. Gives the number of blocks. */
async function receive(open: Open, path: string): Promise<number> {
  await using file = await openFile(`${path}.part`, "w");
  let [blocks, isWhole] = [0, false];
  while (true) {
    const result = await open.read();
    if (result.error === 0) {
      // The next READ acknowledges this block, so it goes to the disk first.
      await file.appendFile(contentOf(result));
      await file.sync();
      [blocks, isWhole] = [blocks + 1, result.end === "ETX"];
    } else if (isWhole && result.errorName === "eot-received") {
      await rename(`${path}.part`, path);
      return blocks;
    } else if (blocks > 0 || !["timed-out", "eot-received"].includes(result.errorName)) {
      throw new Error(`${result.errorName} after ${blocks} blocks, which are in ${path}.part`);
    }
  }
}

async function main(): Promise<void> {
  const { values, positionals } = parseArgs({ options: { binary: { type: "boolean" } }, allowPositionals: true });
  const [verb, name, path] = positionals;
  if (positionals.length !== 3 || !["send", "receive"].includes(verb)) throw new Error(USAGE);
  const line = new Linegate({ url: process.env.LINEGATE_URL, token: process.env.LINEGATE_TOKEN }).line(name);
  if (verb === "receive") {
    await using open = await line.open();
    return console.log(`Received ${await receive(open, path)} blocks`);
  }
  const bytes = await readFile(path);
  if (bytes.length === 0) throw new Error(`${path} is empty`);
  const blocks = values.binary ? binaryBlocks(bytes) : textBlocks(bytes.toString());
  await using open = await line.open();
  await send(open, blocks);
  console.log(`Sent ${blocks.length} blocks`);
}

await main().catch((error) => {
  console.error(error.message);
  process.exitCode = 1;
});
