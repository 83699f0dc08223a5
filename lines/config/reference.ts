/** The attribute table as data for tools, such as a form that shows each protocol's keys. */
import { PROTOCOL_NAMES, PROTOCOLS } from "../../protocols/registry.ts";
import type { Discipline } from "../../protocols/row.ts";
import type { ProtocolName } from "../../protocols/settings.ts";
import type { Attribute, AttributeType } from "./attribute.ts";
import { ATTRIBUTE_NAMES, ATTRIBUTES } from "./attributes.ts";
import { defaultOf } from "./defaults.ts";
import { fits, traitsOf } from "./settings.ts";

export interface ProtocolReference {
  readonly name: ProtocolName;
  readonly title: string;
  readonly synchronous: boolean;
  readonly multipoint: boolean;
  readonly discipline: Discipline;
  readonly typesFields: boolean;
  readonly calls: readonly string[];
  readonly controls: Readonly<Record<string, number>>;
  readonly attributes: { name: string; meaning: string; type: AttributeType; default: unknown; inert: boolean }[];
}

/** A protocol of either timing is listed twice, since a synchronous line has other keys than an asynchronous one. */
export function protocolReference(): ProtocolReference[] {
  return PROTOCOL_NAMES.flatMap((name) =>
    (PROTOCOLS[name].timing === "either" ? [false, true] : [undefined]).map((synchronous) => {
      const traits = traitsOf({ protocol: name, synchronous });
      const { title, multipoint, discipline, typesFields = false, calls, controls } = PROTOCOLS[name];
      const attributes = ATTRIBUTE_NAMES.filter((key) => key !== "protocol" && fits(ATTRIBUTES[key].on, traits)).map(
        (key) => {
          const attribute: Attribute = ATTRIBUTES[key];
          const { meaning, type } = attribute;
          return {
            name: key,
            meaning,
            type,
            default: defaultOf(key, traits),
            inert: fits(attribute.inertOn, traits),
          };
        },
      );
      const listed = { name, title, synchronous: traits.includes("synchronous"), multipoint, discipline, typesFields };
      return { ...listed, calls, controls, attributes };
    })
  );
}
