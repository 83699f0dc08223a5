/** What a definition asks for that the gateway accepts, but does not do. */
import type { LineSettings } from "./attribute.ts";

export function noticesOf({ synchronous, syncDataBits }: LineSettings): string[] {
  if (!synchronous || syncDataBits === 8) return [];
  return [`syncDataBits is ${syncDataBits}, but every character has 8 bits on the wire`];
}
