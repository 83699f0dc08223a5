/** A request's body as JSON, and what went wrong on its way when it is none. */
import { ERROR, Refusal } from "../base/errors.ts";
import { messageOf } from "../base/refusal.ts";
import { encodingOf } from "../base/text-encoding.ts";
import { utf8Of } from "../protocols/text.ts";

const BYTE_ORDER_MARK = "\ufeff";
/** Each mistake shows in a body's first characters. */
const EXAMINED_CHARACTERS = 200;

const FROM_A_FILE = "put the JSON in a file and send that, as with curl -d @body.json";
const USUAL_MISTAKES: readonly (readonly [sign: RegExp, advice: string])[] = [
  [/^'?\{\s*\w+\s*:|^'\{|^\{\s*\\/, `it looks as if a shell, such as Windows's, has eaten its quotes: ${FROM_A_FILE}`],
  [/^\{\s*'/, "JSON has double quotes, not single ones"],
  [/[{:,]\s*[“”„‘’]/, "it has curly quotes where JSON has straight ones"],
  [/(^|[\s,{])\/[/*]/, "JSON has no comments"],
  [/^@/, "that is a file's name; only curl's -d and --data-binary read the file"],
  [/^[^{["]/, 'it must be a JSON object, such as {"text": "HELLO"}'],
];

function textOf(bytes: Uint8Array): string {
  const encoding = encodingOf(bytes);
  try {
    const text = encoding === "utf-8" ? utf8Of(bytes) : new TextDecoder(encoding, { fatal: true }).decode(bytes);
    if (text !== undefined) return text.startsWith(BYTE_ORDER_MARK) ? text.slice(1) : text;
  } catch {
    // Refused below.
  }
  throw new Refusal(ERROR.BAD_PARAMETER, `the body is not valid ${encoding.toUpperCase()}; send it as UTF-8`);
}

/** UTF-8 or UTF-16. An empty body counts as `{}`. The content type is not looked at, so `curl -d` works as it is. */
export function parseJson(bytes: Uint8Array): unknown {
  const text = textOf(bytes);
  try {
    return JSON.parse(text);
  } catch (error) {
    const start = text.trimStart().slice(0, EXAMINED_CHARACTERS);
    if (start === "") return {};
    const advice = USUAL_MISTAKES.find(([sign]) => sign.test(start))?.[1];
    throw new Refusal(
      ERROR.BAD_PARAMETER,
      `the body is malformed JSON: ${messageOf(error)}${advice ? `; ${advice}` : ""}`,
    );
  }
}
