import { z } from "@hono/zod-openapi";
import { toStandardBase64 } from "../../base/base64.ts";
import { HEX_PATTERN, isHex } from "../../base/bytes.ts";

export const LONGEST_WAIT_MS = 120_000;

export function bytesSchema(description: string): z.ZodType<string> {
  return z.string().overwrite(toStandardBase64).check(z.base64("must be base64")).meta({ description, format: "byte" });
}

export function hexSchema(description: string): z.ZodType<string> {
  return z.string().refine(isHex, "must be pairs of hex digits").meta({ description, pattern: HEX_PATTERN.source });
}

/** A whole number in a query string. */
export function queryInteger(min: number, max: number): z.ZodType<number, unknown> {
  const toNumber = (value: unknown) => typeof value === "string" && /^-?\d+$/.test(value) ? Number(value) : value;
  return z.preprocess(toNumber, z.int().min(min).max(max));
}

export function queryFlag(): z.ZodType<boolean, unknown> {
  const values: Record<string, boolean> = { "": true, true: true, 1: true, false: false, 0: false };
  return z.preprocess((value) => Object.hasOwn(values, String(value)) ? values[String(value)] : value, z.boolean());
}

export function waitMsSchema(defaultMs: number, what: string): z.ZodType<number, unknown> {
  return queryInteger(0, LONGEST_WAIT_MS).default(defaultMs).describe(`How long to wait for ${what}`);
}

export function cursorSchema(description: string): z.ZodOptional<z.ZodType<number, unknown>> {
  return queryInteger(0, Number.MAX_SAFE_INTEGER).optional().describe(description);
}

export const timeSchema = z.iso.datetime().meta({ pattern: undefined });
