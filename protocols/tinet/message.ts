/**
 * Between TINET's named fields and its messages:
 *
 *   read        STX id key sequence data {order data} ETX
 *   write data  STX id sequence "0" indicators {order [light] data} ETX
 *   write mask  STX id sequence "1" indicators {light length} {order data} ETX
 */
import { concat } from "../../base/bytes.ts";
import { ERROR, Refusal } from "../../base/errors.ts";
import { checkRange, mcwOf } from "../address-list.ts";
import { ETX, spell, STX } from "../ascii.ts";
import type { Content, Payload, TinetField } from "../payload.ts";
import type { Outgoing } from "../protocol.ts";
import type { Settings } from "../settings.ts";
import { describeWire, frameBlock, isText } from "../terminal-line/block.ts";
import { neededMcw } from "../terminal-line/supervisor.ts";
import { decodeText, encodeText, refuseOtherFields, splitText } from "../text.ts";
import {
  COMMANDS,
  HIGHEST_LIGHT,
  INDICATORS,
  KEYS,
  MOST_PROMPTS,
  nameOf,
  OPENERS,
  ORDERS,
  SELECT_OFFSET,
  SF,
  ZERO,
} from "./codes.ts";

const NAMED = ["fields", "mask", "indicators", "sequence"] as const;
const ALWAYS = ["entry", "mcw"] as const;
const ORDER_CODES = Object.values(ORDERS);
/** Where the data of a read message begins. */
const READ_HEADER = 4;

/** `selectAddress` gives the select address of the terminal that an MCW names. */
export function compose(payload: Payload, selectAddress: (mcw: number) => number, settings: Settings): Outgoing {
  const { message, text, data, fields = [], mask, indicators = [], sequence = 0 } = payload;
  refuseOtherFields(payload, [...ALWAYS, ...NAMED, "text", "data", "end", "message"], "a tinet line");
  const mcw = mcwOf(payload);
  if (message) {
    refuseOtherFields(payload, [...ALWAYS, "message"], "message, which holds its own framing");
    return { mcw, message };
  }
  if (text !== undefined || data) {
    refuseOtherFields(payload, [...ALWAYS, "text", "data", "end"], "text or data, which holds its own header");
    return { mcw, message: frameBlock(payload, settings) };
  }
  const id = selectAddress(neededMcw(mcw)) - SELECT_OFFSET;
  if (id < 0x20) throw new Refusal(ERROR.BAD_PARAMETER, "entry: its select address is not 16 above any poll address");
  if (payload.end === "ETB") throw new Refusal(ERROR.BAD_PARAMETER, "end: tinet lines have no ETB");
  const header = [
    id,
    digit("sequence", sequence),
    mask ? COMMANDS.mask : COMMANDS.data,
    indicators.reduce((bits, indicator) => bits | INDICATORS[indicator], ZERO),
  ];
  const body = fields.map((field, index) => encodeField(field, `fields[${index}]`, mask !== undefined));
  return { mcw, message: concat(STX, header, encodeMask(mask ?? []), ...body, ETX) };
}

function digit(field: string, value: number, most = 15): number {
  return ZERO + checkRange(field, value, 0, most);
}

function encodeMask(mask: NonNullable<Payload["mask"]>): number[] {
  if (mask.length > MOST_PROMPTS) {
    throw new Refusal(ERROR.BAD_PARAMETER, `mask: a terminal takes at most ${MOST_PROMPTS} prompts`);
  }
  return mask.flatMap(({ light, length = 0 }, index) => [
    digit(`mask[${index}].light`, light, HIGHEST_LIGHT),
    digit(`mask[${index}].length`, length),
  ]);
}

function encodeField({ text, device = "terminal", light }: TinetField, name: string, inMask: boolean): Uint8Array {
  const characters = encodeFieldText(`${name}.text`, text);
  if (device !== "terminal") {
    if (light !== undefined) throw new Refusal(ERROR.BAD_PARAMETER, `${name}.light: not for an auxiliary device`);
    return concat(ORDERS[device], characters);
  }
  if (inMask) throw new Refusal(ERROR.BAD_PARAMETER, `${name}: only fields for aux1 and aux2 can go with a mask`);
  return concat(SF, digit(`${name}.light`, light ?? 0, HIGHEST_LIGHT), characters);
}

/** Refuses an order code too, which would begin another field. */
export function encodeFieldText(name: string, text: string): Uint8Array {
  return encodeText(name, text, (code) => isText(code) && !ORDER_CODES.includes(code));
}

/** Cuts data at its order codes. What comes before the first is a field of the terminal itself. */
export function splitFields(data: Uint8Array): TinetField[] {
  const fields: TinetField[] = [];
  for (let from = 0; from < data.length;) {
    const device = nameOf(ORDERS, data[from]);
    const start = device ? from + 1 : from;
    for (from = start; from < data.length && !ORDER_CODES.includes(data[from]);) from++;
    fields.push({ device: device ?? "terminal", text: decodeText(data.subarray(start, from)) });
  }
  return fields;
}

/** The value of a character that `ZERO` was added to, if it is one. */
export function valueOf(character: number): number | undefined {
  return (character & ~0x0f) === ZERO ? character - ZERO : undefined;
}

export function explain(message: Uint8Array): Content {
  const content = splitText(message);
  if (message.length <= READ_HEADER) return content;
  const data = message.subarray(READ_HEADER, -1);
  // The terminal's first field has no order code, so an SF in its place means that the operator left it empty.
  const fields = splitFields(data[0] === SF ? concat(SF, data) : data);
  const terminal = String.fromCharCode(message[1]);
  return { ...content, terminal, key: nameOf(KEYS, message[2]), sequence: valueOf(message[3]), fields };
}

/** Calls 1F by its TINET name, where `spell` has BISYNC's. Quoted text is matched first, and so is left alone. */
function spellTinet(bytes: Iterable<number>): string {
  return spell(bytes).replace(/"(?:[^"\\]|\\.)*"|ITB/g, (word) => word === "ITB" ? "SF" : word);
}

export function describe(wire: Uint8Array, settings: Settings): string {
  return describeWire(wire, OPENERS, settings, spellTinet);
}
