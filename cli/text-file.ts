/** Reading the files that people write: configuration, OBEY files, scripts, and files to send. */
import { messageOf, quote } from "../base/refusal.ts";
import { encodingOf } from "../base/text-encoding.ts";

export const TEXT_FILE_LIMIT = 16 * 1024 * 1024;
/** A UTF-16 byte-order mark begins with this or the byte above it. */
const FIRST_MARK_BYTE = 0xfe;
const SAMPLE_CHARACTERS = 4096;

function decoderOf(encoding: string, fatal: boolean): TextDecoder {
  try {
    return new TextDecoder(encoding, { fatal });
  } catch {
    throw new Error(`${quote(encoding)} is no encoding that is known, as windows-1252 is`);
  }
}

/**
 * By default UTF-8 or UTF-16. It loses its byte-order mark and a final Ctrl-Z, and CR LF becomes LF. `advice` is what
 * to do about bytes that are no such text.
 */
export function decodeText(bytes: Uint8Array, name: string, options: { encoding?: string; advice: string }): string {
  const { encoding = encodingOf(bytes), advice } = options;
  const decoder = decoderOf(encoding, true);
  let text: string;
  try {
    text = decoder.decode(bytes);
  } catch {
    const lines = decoderOf(encoding, false).decode(bytes).split(/\r*\n|\r/);
    const line = lines.findIndex((line) => line.includes("\ufffd"));
    throw new Error(`${name}:${line + 1}: this line is not valid ${encoding.toUpperCase()}; ${advice}`);
  }
  const isGuess = !options.encoding && encoding !== "utf-8" && bytes[0] < FIRST_MARK_BYTE;
  if (text.includes("\0") || (isGuess && isMostlyWide(text))) {
    throw new Error(`${name}: this is not UTF-8 or UTF-16 text; ${advice}`);
  }
  text = text.replace(/(?<!\r)\r+\n/g, "\n").replace(/^\ufeff+/, "");
  // DOS editors end a file with Ctrl-Z, and CP/M fills its last sector with them.
  // deno-lint-ignore no-control-regex
  return text.replace(/(?<!\x1a)\x1a+\n?$/, "");
}

/** Any bytes with a NUL among the first two can be read as UTF-16, and then come to characters from all over Unicode. */
function isMostlyWide(text: string): boolean {
  const sample = text.slice(0, SAMPLE_CHARACTERS);
  return 2 * [...sample].filter((character) => character > "\xff").length >= sample.length;
}

/** UTF-8 or UTF-16, with any line ending and with or without a byte-order mark, as text with LF endings. */
export function decodeTextFile(bytes: Uint8Array, name: string): string {
  // deno-lint-ignore no-control-regex
  return decodeText(bytes, name, { advice: "save the file as UTF-8" }).replace(/\x1a\r$/, "").replaceAll("\r", "\n");
}

/** With no path, standard input. */
export async function readFile(path: string | undefined, limit: number): Promise<Uint8Array> {
  const pieces: Uint8Array<ArrayBuffer>[] = [];
  let size = 0;
  try {
    for await (const piece of (path === undefined ? Deno.stdin : await Deno.open(path)).readable) {
      if ((size += piece.length) > limit) throw new Error(`it is larger than ${limit} bytes`);
      pieces.push(piece);
    }
  } catch (error) {
    const cause = error instanceof Deno.errors.NotFound ? "there is no such file" : messageOf(error);
    throw new Error(`cannot read ${path ?? "standard input"}: ${cause}`);
  }
  return await new Blob(pieces).bytes();
}

export async function readTextFile(path: string): Promise<string> {
  return decodeTextFile(await readFile(path, TEXT_FILE_LIMIT), path);
}
