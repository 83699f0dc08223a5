/** The attribute table as data for tools, such as a form that shows each protocol's keys. */
import { PROTOCOL_NAMES, PROTOCOLS } from "../../protocols/registry.ts";
import type { ProtocolName } from "../../protocols/settings.ts";
import type { Attribute, AttributeType } from "./attribute.ts";
import { ATTRIBUTE_NAMES, ATTRIBUTES } from "./attributes.ts";
import { defaultOf, fits, traitsOf } from "./settings.ts";

export interface ProtocolReference {
  readonly name: ProtocolName;
  readonly title: string;
  readonly synchronous: boolean;
  readonly multipoint: boolean;
  readonly calls: readonly string[];
  readonly controls: Readonly<Record<string, number>>;
  readonly attributes: { name: string; meaning: string; type: AttributeType; default: unknown; inert: boolean }[];
}

/** Burroughs has two rows, since a synchronous line has other keys than an asynchronous one. */
export function protocolReference(): ProtocolReference[] {
  return PROTOCOL_NAMES.flatMap((name) =>
    (name === "burroughs" ? [false, true] : [undefined]).map((synchronous) => {
      const traits = traitsOf({ protocol: name, synchronous });
      const { title, multipoint, calls, controls } = PROTOCOLS[name];
      const attributes = ATTRIBUTE_NAMES.filter((key) => key !== "protocol" && fits(ATTRIBUTES[key].on, traits)).map(
        (key) => {
          const attribute: Attribute = ATTRIBUTES[key];
          const { meaning, type } = attribute;
          return {
            name: key,
            meaning,
            type,
            default: defaultOf(attribute, traits),
            inert: fits(attribute.inertOn, traits),
          };
        },
      );
      return { name, title, synchronous: traits.includes("synchronous"), multipoint, calls, controls, attributes };
    })
  );
}
