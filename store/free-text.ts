/** The columns that may hold any text, U+0000 included. The others hold names, or JSON, which has its own escapes. */
export const FREE_TEXT_COLUMNS: readonly string[] = ["address", "detail", "idempotency_key", "message", "source"];

/** Gives a function that copies a row, with `convert` applied to its free text. */
export function convertingFreeText(convert: (text: string) => string | null): <Row extends object>(row: Row) => Row {
  return (row) => {
    const converted = { ...row } as Record<string, unknown>;
    for (const column of FREE_TEXT_COLUMNS) {
      const value = converted[column];
      if (typeof value === "string") converted[column] = convert(value);
    }
    return converted as typeof row;
  };
}
