import { ERRORS } from "../../base/errors.ts";
import { code, page, table } from "./markdown.ts";

export function errorsPage(): string {
  return page("Errors", "base/errors.ts", [
    "Every result and every refusal has an `error`, which is Guardian's number, and an `errorName`.",
    "- What happened **on the line** comes with HTTP 200, whatever its number. Each protocol's page says what to do.\n" +
    "- A request that was **refused** before anything started is `application/problem+json`, with the cause in " +
    "`detail`. The table gives the status that a refusal with each number usually has. Others are 401 (48: no valid " +
    "token), 408 (162: a slow body), 413 (21: a large body), 422 (590: an Idempotency-Key used for another " +
    "request) and 503 (33: a full disk, or too many requests).",
    "SPI's own error numbers are in the [token reference](spi-tokens.md#errors).",
    table(
      ["Error", "Name", "Status if refused", "Meaning"],
      Object.entries(ERRORS).map(([number, { name, status, meaning }]) => [
        number,
        code(name),
        status === 200 ? "" : status,
        meaning,
      ]),
    ),
  ]);
}
