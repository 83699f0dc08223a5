/** What a definition asks for that the gateway accepts, but does not do. */
import { hiddenShape } from "../../protocols/frame-shapes.ts";
import type { LineSettings } from "./attribute.ts";

export function noticesOf({ synchronous, syncDataBits, frames }: LineSettings): string[] {
  const hidden = hiddenShape(frames ?? []);
  if (hidden >= 0) return [`frames.${hidden} is never taken, because an earlier shape fits whenever it does`];
  if (!synchronous || syncDataBits === 8) return [];
  return [`syncDataBits is ${syncDataBits}, but every character has 8 bits on the wire`];
}
