/** What the reference pages are written with. */

export const code = (value: unknown): string => `\`${value}\``;

export const codeList = (values: readonly unknown[]): string => values.map(code).join(", ");

export function table(heads: readonly string[], rows: readonly (readonly (string | number)[])[]): string {
  if (rows.length === 0) throw new Error(`the table of ${heads.join(", ")} has no rows`);
  const line = (cells: readonly (string | number)[]) =>
    `| ${cells.map((cell) => String(cell).replaceAll("|", "\\|")).join(" | ")} |`;
  return [heads, heads.map(() => "---"), ...rows].map(line).join("\n");
}

/** `source` is the file whose table the page is made from. */
export function page(title: string, source: string, blocks: readonly string[]): string {
  const notice = `<!-- Generated from ${source} by \`deno task generate\`. Do not edit. -->`;
  return `${[notice, `# ${title}`, ...blocks].join("\n\n")}\n`;
}
