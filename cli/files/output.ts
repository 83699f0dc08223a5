/** Where `linegate receive` puts a message. Each function returns only when the message is safe there. */
import { fsyncSync } from "node:fs";
import { join } from "node:path";
import { sameBytes } from "../../base/bytes.ts";
import { messageOf } from "../../base/refusal.ts";
import type { InboxMessage } from "../../openapi/client.ts";

const STDOUT = 1;
const SEQ_DIGITS = 6;
/** Fields of a message that its file's name or content carries, or that say nothing without the gateway. */
const PLAIN_FIELDS: ReadonlySet<string> = new Set<keyof InboxMessage>([
  "seq",
  "receivedAt",
  "text",
  "data",
  "transparent",
  "device",
  "address",
  "entry",
  "transmission",
  "incomplete",
  "possibleDuplicate",
]);

/** `data` first, since on an async line it is what came and `text` only a reading of it. */
export function contentOf({ data, text }: InboxMessage): Uint8Array {
  return data ?? new TextEncoder().encode(text);
}

export function marksOf({ incomplete, possibleDuplicate }: InboxMessage): string[] {
  return [...incomplete ? ["incomplete"] : [], ...possibleDuplicate ? ["possible-duplicate"] : []];
}

/** A heading, a function key or the like, as JSON. */
export function extrasOf(message: InboxMessage): string | undefined {
  const extras = Object.entries(message).filter(([field]) => !PLAIN_FIELDS.has(field));
  return extras.length > 0 ? JSON.stringify(Object.fromEntries(extras)) : undefined;
}

async function writeAll(file: Pick<Deno.FsFile, "write">, bytes: Uint8Array): Promise<void> {
  for (let written = 0; written < bytes.length;) written += await file.write(bytes.subarray(written));
}

export async function writeToStdout(message: InboxMessage): Promise<void> {
  try {
    await writeAll(Deno.stdout, contentOf(message));
    fsyncSync(STDOUT);
  } catch (error) {
    // A pipe or a terminal has nothing to sync.
    if (error instanceof Error && "code" in error && error.code === "EINVAL") return;
    throw new Error(`cannot write to standard output: ${messageOf(error)}`);
  }
}

/** The same for the same message, so that one that is saved twice makes one file. */
function stemOf(line: string, message: InboxMessage): string {
  const { receivedAt, seq, address, device } = message;
  const time = receivedAt.replace(/[-:]|\.\d+/g, "");
  const station = address?.replace(
    /[^A-Za-z0-9]/g,
    (it) => `%${Uint8Array.of(it.charCodeAt(0)).toHex().toUpperCase()}`,
  );
  return [line, time, String(seq).padStart(SEQ_DIGITS, "0"), station, device].filter(Boolean).join("-");
}

function undefinedIfMissing(error: unknown): undefined {
  if (!(error instanceof Deno.errors.NotFound)) throw error;
}

async function syncFolder(path: string): Promise<void> {
  using folder = await Deno.open(path);
  await folder.sync();
}

/** A folder of received files. A file is hidden until it is whole, and none is ever written over. */
export class Folder {
  private constructor(private readonly path: string, private readonly line: string) {}

  static async open(path: string, line: string): Promise<Folder> {
    try {
      const isNew = !await Deno.stat(path).catch(undefinedIfMissing);
      await Deno.mkdir(path, { recursive: true });
      if (isNew) await syncFolder(join(path, ".."));
      for await (const { name } of Deno.readDir(path)) {
        // A run that was killed left it, and its message is still in the inbox.
        if (name.startsWith(`.${line}.`) && name.endsWith(".part")) await Deno.remove(join(path, name));
      }
    } catch (error) {
      throw new Error(`cannot use the folder ${path}: ${messageOf(error)}`);
    }
    return new Folder(path, line);
  }

  /** Gives the path of the message's file. */
  async save(message: InboxMessage): Promise<string> {
    const [stem, marks, extras] = [stemOf(this.line, message), marksOf(message), extrasOf(message)];
    try {
      if (extras) await this.#write(stem, ["json"], new TextEncoder().encode(`${extras}\n`));
      // The marks come last, so that `*.txt` names only whole files.
      return await this.#write(stem, [message.text === undefined ? "bin" : "txt", ...marks], contentOf(message));
    } catch (error) {
      throw new Error(`cannot save message ${message.seq} in ${this.path}: ${messageOf(error)}`);
    }
  }

  async #write(stem: string, extensions: readonly string[], content: Uint8Array): Promise<string> {
    const path = await this.#pathFor(stem, extensions, content);
    const part = join(this.path, `.${this.line}.${crypto.randomUUID()}.part`);
    try {
      using file = await Deno.open(part, { write: true, createNew: true });
      await writeAll(file, content);
      await file.sync();
      await Deno.rename(part, path);
    } catch (error) {
      await Deno.remove(part).catch(() => {});
      throw error;
    }
    await syncFolder(this.path);
    return path;
  }

  /** The first name that is free, or that has this very content. */
  async #pathFor(stem: string, extensions: readonly string[], content: Uint8Array): Promise<string> {
    for (let copy = 1;; copy++) {
      const path = join(this.path, [copy === 1 ? stem : `${stem}~${copy}`, ...extensions].join("."));
      const present = await Deno.readFile(path).catch(undefinedIfMissing);
      if (!present || sameBytes(present, content)) return path;
    }
  }
}
