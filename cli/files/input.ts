/** What `linegate send` reads: bytes as they are, or text as a clean file would have it. */
import { MESSAGE_LIMIT } from "../../lines/config/mailbox-options.ts";
import { decodeText, readFile } from "../text-file.ts";

export interface InputOptions {
  readonly binary?: boolean;
  readonly encoding?: string;
}

/** UTF-16 with CR LF takes up to four bytes for one that is sent. Two characters more may be its marks. */
const TEXT_INPUT_LIMIT = 4 * MESSAGE_LIMIT + 4;
const ADVICE = "name its encoding with --encoding, or send its bytes with --binary";

/** `isDeck`: each line becomes a record, so a CR can only be meant as the end of one. */
export async function readInput(
  given: string | undefined,
  { binary, encoding }: InputOptions,
  isDeck: boolean,
): Promise<{ text: string } | { data: Uint8Array }> {
  const path = given === "-" ? undefined : given;
  const name = path ?? "standard input";
  const bytes = await readFile(path, binary ? MESSAGE_LIMIT : TEXT_INPUT_LIMIT);
  const text = binary ? undefined : decodeText(bytes, name, { encoding, advice: ADVICE });
  if ((text ?? bytes).length === 0) throw new Error(`${name} is empty`);
  if (text === undefined) return { data: bytes };
  // Beside LF, a lone CR prints one line over another. On other lines it may be what a device waits for.
  return { text: isDeck && !text.includes("\n") ? text.replaceAll("\r", "\n") : text };
}
