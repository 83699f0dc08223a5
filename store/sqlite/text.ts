/** SQLite keeps a text whole, but Deno reads it only as far as its first U+0000. So free text is read as JSON. */
import { convertingFreeText, FREE_TEXT_COLUMNS } from "../free-text.ts";

/** A select list whose rows must go through `unquoted`. */
export function quoted(columns: readonly string[]): string {
  return columns.map((column) => FREE_TEXT_COLUMNS.includes(column) ? `json_quote(${column}) ${column}` : column)
    .join();
}

export const unquoted = convertingFreeText(JSON.parse);
