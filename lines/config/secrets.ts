/** The parts of a definition that only operators may see, and that no event holds. */
import type { Attributes } from "./attribute.ts";

export function withoutSecrets<Layer extends Attributes>(layer: Layer): Layer {
  if (layer.mailbox?.signOn === undefined) return layer;
  const { signOn: _signOn, ...mailbox } = layer.mailbox;
  return { ...layer, mailbox };
}
