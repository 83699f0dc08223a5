/** Reading the files that people write: configuration, OBEY files and scripts. */
import { messageOf } from "../base/refusal.ts";
import { encodingOf } from "../base/text-encoding.ts";

export const TEXT_FILE_LIMIT = 16 * 1024 * 1024;

/** UTF-8 or UTF-16, with any line ending and with or without a byte-order mark, as text with LF endings. */
export function decodeTextFile(bytes: Uint8Array, name: string): string {
  const encoding = encodingOf(bytes);
  // DOS editors end a file with Ctrl-Z.
  // deno-lint-ignore no-control-regex
  const normalize = (text: string) => text.replace(/\r*\n|\r/g, "\n").replace(/\x1a\n?$/, "").replace(/^\ufeff+/, "");
  let text: string;
  try {
    text = normalize(new TextDecoder(encoding, { fatal: true }).decode(bytes));
  } catch {
    const line = normalize(new TextDecoder(encoding).decode(bytes)).split("\n").findIndex((line) =>
      line.includes("\ufffd")
    );
    throw new Error(`${name}:${line + 1}: this line is not valid ${encoding.toUpperCase()}; save the file as UTF-8`);
  }
  if (text.includes("\0")) throw new Error(`${name}: this is not UTF-8 or UTF-16 text; save the file as UTF-8`);
  return text;
}

export async function readTextFile(path: string): Promise<string> {
  const pieces: Uint8Array<ArrayBuffer>[] = [];
  let size = 0;
  try {
    for await (const piece of (await Deno.open(path)).readable) {
      if ((size += piece.length) > TEXT_FILE_LIMIT) throw new Error(`it is larger than ${TEXT_FILE_LIMIT} bytes`);
      pieces.push(piece);
    }
  } catch (error) {
    throw new Error(
      `cannot read ${path}: ${error instanceof Deno.errors.NotFound ? "there is no such file" : messageOf(error)}`,
    );
  }
  return decodeTextFile(await new Blob(pieces).bytes(), path);
}
