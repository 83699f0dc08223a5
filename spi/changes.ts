/**
 * From the tokens of ADD and ALTER to the keys of a definition. Only what the operator said becomes a key, so that
 * REST, SPI and SCF store the same line.
 */
import type { Catalogue } from "../gateway/catalogue.ts";
import { DEVICE_TYPE } from "../gateway/status.ts";
import { ATTRIBUTES } from "../lines/config/attributes.ts";
import type { AttributeName, Attributes, Trait } from "../lines/config/attribute.ts";
import { type Profile, TEMPLATES } from "../lines/config/profiles.ts";
import { applyChanges, type Changes } from "../lines/config/schema.ts";
import { fits, traitsOf } from "../lines/config/settings.ts";
import type { GatewayLine } from "../gateway/gateway-line.ts";
import { PROTOCOL_NAMES, PROTOCOLS } from "../protocols/registry.ts";
import { SpiFault, type Value } from "./buffer.ts";
import { findToken } from "./catalogue.ts";
import { CONNECTIONS, isPartOfType, SUBTYPES } from "./device-types.ts";
import { ATTRIBUTE_SETS, checkOnce, CONNECTION_TYPES, type Modifier, parseModifier } from "./modifiers.ts";
import { withoutPrefix } from "./names.ts";
import type { Request } from "./request.ts";
import { statementsOf } from "./syntax.ts";

/** What a device is and where, which RESET without a name leaves alone. */
// deno-fmt-ignore
const IDENTITY: readonly string[] = [
  "protocol", "profile", "port", "backupPort", "multi", "nasdaq", "burroughsMultipoint", "synchronous", "autostart",
  "nodes", "mailbox", "modem",
] satisfies AttributeName[];

/** What the tokens of an ADD or ALTER say, before it is known what kind of line they are for. */
export interface Given {
  /** From attribute tokens, and from RESET and UNSET as null. */
  readonly keys: Changes;
  readonly modifiers: readonly Modifier[];
  readonly subtype?: number;
  readonly resetsAll: boolean;
}

export interface Plan {
  readonly changes: Changes;
  /** Modifiers that mean nothing here. */
  readonly passedOver: readonly string[];
}

function contradiction(message: string): SpiFault {
  return new SpiFault("TKN-VAL-INV", message);
}

function modifiersIn(text: string, index: number): Modifier[] {
  try {
    const phrases = [...statementsOf(text)].flatMap(({ phrases }) => phrases);
    return phrases.filter((phrase) => phrase.length > 0).map(parseModifier);
  } catch (error) {
    if (!(error instanceof SpiFault)) throw error;
    throw new SpiFault(error.error, error.message, { token: "ZWAN-TKN-MODIFIER", index: index + 1 });
  }
}

function subtypeOf(request: Request): number | undefined {
  if ((request.one<number>("ZWAN-TKN-DEVTYPE") ?? DEVICE_TYPE) !== DEVICE_TYPE) {
    throw new SpiFault("TKN-VAL-INV", `the device type must be ${DEVICE_TYPE}`, { token: "ZWAN-TKN-DEVTYPE" });
  }
  const subtype = request.one<number>("ZWAN-TKN-DEV-SUBTYPE");
  if (subtype === undefined || SUBTYPES[subtype]) return subtype;
  const message = `the subtype must be one of ${Object.keys(SUBTYPES).join(", ")}`;
  throw new SpiFault("TKN-VAL-INV", message, { token: "ZWAN-TKN-DEV-SUBTYPE" });
}

/** JSON text that is spaced in its own way is not parsed by the codec, which must keep it exactly. */
function parsedIfText(value: Value): unknown {
  try {
    return typeof value === "string" ? JSON.parse(value) : value;
  } catch {
    return value;
  }
}

export function readGiven(request: Request): Given {
  const wanTokens: Record<string, AttributeName> = {
    "ZWAN-TKN-PROFILE-NAME": "profile",
    "ZWAN-TKN-RECSIZE": "recordSize",
  };
  const fromTokens = request.entries.flatMap(([word, values]): [string, AttributeName, unknown][] => {
    const { attribute = wanTokens[word], type } = findToken(word)!;
    if (attribute) return [[word, attribute, type === "JSON" ? parsedIfText(values[0]) : values[0]]];
    if (word !== "ZENV-TKN-RESET" && word !== "ZENV-TKN-UNSET") return [];
    return values.filter((name) => name !== "ALL").map((name) => [`${word} ${name}`, name as AttributeName, null]);
  }).map(([word, name, value]) => ({ kind: "attribute" as const, word, line: 1, name, value }));
  const modifiers = request.all("ZWAN-TKN-MODIFIER").flatMap(modifiersIn);
  checkOnce([...fromTokens, ...modifiers]);
  return {
    keys: Object.fromEntries(fromTokens.map(({ name, value }) => [name, value])),
    modifiers,
    subtype: subtypeOf(request),
    resetsAll: request.all("ZENV-TKN-RESET").includes("ALL"),
  };
}

/** Some of Envoy's words mean another attribute on some lines. */
function meaningOn({ word, name }: Modifier & { kind: "attribute" }, traits: readonly Trait[]): AttributeName {
  if (word === "CHARSIZE" && !traits.includes("synchronous")) return "dataBits";
  if (word === "CHARSET" && fits(ATTRIBUTES.charset.on, traits)) return "charset";
  if (word === "SELADDR" && fits(ATTRIBUTES.buffers.on, traits) && !fits(ATTRIBUTES[name].on, traits)) return "buffers";
  return name;
}

/** Everything that was given, as if the line had every attribute. */
function everyKey({ keys, modifiers }: Given): Changes {
  const all: Record<string, unknown> = { ...keys };
  for (const modifier of modifiers) if (modifier.kind === "attribute") all[modifier.name] = modifier.value;
  for (const key of ["profile", "multi"]) if (typeof all[key] === "string") all[key] = withoutPrefix(all[key]);
  return all;
}

/** Keeps what lines with these traits have, passes over what Envoy lets them be given, and refuses the rest. */
function planFor(given: Given, traits: readonly Trait[], kind: string): Plan {
  const passedOver: string[] = [];
  const kept = given.modifiers.flatMap((modifier): Modifier[] => {
    const { word } = modifier;
    const foreign = new SpiFault("TKN-CODE-INV", `${word} is not for ${kind} lines`, { token: "ZWAN-TKN-MODIFIER" });
    if (CONNECTION_TYPES.includes(word) && CONNECTIONS[kind]?.includes(word) === false) {
      throw contradiction(`${word} contradicts the device type, which is for ${kind} lines`);
    }
    if (modifier.kind === "set" && !fits(ATTRIBUTE_SETS[word], traits)) throw foreign;
    const isIdle = modifier.kind === "unit"
      ? !isPartOfType("unit", kind)
      : modifier.kind === "multipoint" && !CONNECTIONS[kind];
    if (isIdle || modifier.kind === "ignored") passedOver.push(word);
    if (modifier.kind !== "attribute") return [];
    const name = meaningOn(modifier, traits);
    const isUnsetAlias = name === "buffers" && modifier.value === 0;
    if (fits(ATTRIBUTES[name].on, traits) && !isUnsetAlias) return [{ ...modifier, name }];
    if (!fits(ATTRIBUTES[name].envoy?.toleratedOn, traits)) throw foreign;
    passedOver.push(word);
    return [];
  });
  checkOnce(kept);
  return { changes: everyKey({ ...given, modifiers: kept }), passedOver };
}

function resets(layer: Attributes, keep: readonly string[]): Changes {
  return Object.fromEntries(Object.keys(layer).filter((key) => !keep.includes(key)).map((key) => [key, null]));
}

/** The keys that a subtype calls for, beyond what the profile and the defaults give. */
function keysOfSubtype(subtype: number, said: Changes, former: Attributes, profile?: Profile): Changes {
  const isSynchronous = profile && TEMPLATES[profile.template].serves.includes("synchronous");
  const { unit: _unit, meaning: _meaning, ifSynchronous, ...attributes } = SUBTYPES[subtype];
  const wanted: Attributes = attributes;
  const keepsProtocol = !profile && (said.protocol ?? former.protocol) === ifSynchronous;
  if (ifSynchronous && (isSynchronous || keepsProtocol)) wanted.protocol = ifSynchronous;
  wanted.burroughsMultipoint ??= false;
  if (PROTOCOLS[attributes.protocol].timing === "either" && profile) wanted.synchronous = isSynchronous;
  const keys: Record<string, unknown> = {};
  for (const [key, value] of Object.entries(wanted) as [AttributeName, unknown][]) {
    if ((said[key] ?? value) !== value) {
      throw contradiction(`TYPE (${DEVICE_TYPE},${subtype}) means that ${key} is ${value}, not ${said[key]}`);
    }
    if (said[key] === value || (former[key] === value && said[key] !== null)) continue;
    const isImplied = key === "switched" && applyChanges(former, said).modem;
    if (!isImplied && value !== (profile?.attributes[key] ?? false)) keys[key] = value;
    else if (key in former) keys[key] = null;
  }
  return keys;
}

function checkUnit({ modifiers, subtype }: Given, { multi }: Attributes): void {
  const unit = modifiers.find((modifier) => modifier.kind === "unit")?.value;
  const typed = subtype === undefined ? undefined : SUBTYPES[subtype].unit;
  if (unit !== undefined && typed !== undefined && typed !== unit) {
    throw contradiction(`TYPE (${DEVICE_TYPE},${subtype}) is UNIT ${typed}`);
  }
  const isReadUnit = (typed ?? unit ?? Number(Boolean(multi))) === 1;
  if (isReadUnit && !multi) throw new SpiFault("TKN-REQ", "a read unit needs MULTI, the name of its write unit");
  if (!isReadUnit && multi) throw contradiction("a write unit takes no MULTI");
}

/** The definition for ADD DEVICE; or, with the `former` one, the changes for ALTER DEVICE. */
export function planDevice(given: Given, catalogue: Catalogue, former: Attributes = {}): Plan {
  // On a point-to-point line, being switched is part of the device type.
  const keep = isPartOfType("switched", former.protocol) ? [...IDENTITY, "switched"] : IDENTITY;
  const cleared = given.resetsAll ? resets(former, keep) : {};
  const said = everyKey(given);
  const profileName = applyChanges(former, said).profile;
  const profile = catalogue.profiles.find(({ name }) => name === profileName?.toUpperCase());
  if (profileName && !profile) {
    throw new SpiFault("TKN-VAL-INV", `there is no profile ${profileName}`, { token: "ZWAN-TKN-PROFILE-NAME" });
  }
  const typed = given.subtype === undefined ? {} : keysOfSubtype(given.subtype, said, former, profile);
  const next = applyChanges(former, { ...cleared, ...said, ...typed });
  const { protocol } = next;
  if (!protocol) {
    const message = `a device needs its TYPE, such as (${DEVICE_TYPE},0), or its PROTOCOL`;
    throw new SpiFault("TKN-REQ", message, { token: "ZWAN-TKN-DEV-SUBTYPE" });
  }
  const plan = planFor(given, traitsOf({ ...profile?.attributes, ...next, protocol }), protocol);
  const changes = { ...cleared, ...plan.changes, ...typed };
  if (isPartOfType("unit", protocol)) checkUnit(given, next);
  const writer = catalogue.lines.find(({ name }) => name === next.multi?.toUpperCase());
  if (writer && changes.port) {
    if (changes.port !== writer.definition.port) {
      throw contradiction(`the PORT is not that of write unit $${writer.name}`);
    }
    delete changes.port;
  }
  return { ...plan, changes };
}

export function planLine(given: Given, line: GatewayLine): Plan {
  const plan = planFor(given, traitsOf(line.settings), line.settings.protocol);
  if (isPartOfType("unit", line.settings.protocol)) checkUnit(given, line.settings);
  return { ...plan, changes: { ...given.resetsAll && resets(line.layers.alterations, []), ...plan.changes } };
}

/** The own attributes of a profile that is made from `like`. */
export function planProfile(given: Given, like: Profile): Plan {
  const kinds = PROTOCOL_NAMES.flatMap((protocol) => [true, false].map((synchronous) => ({ protocol, synchronous })));
  const traits = kinds.map(traitsOf).filter((traits) => fits(TEMPLATES[like.template].serves, traits)).flat();
  const { changes: { profile: _, ...changes }, passedOver } = planFor(given, traits, like.template);
  return { changes, passedOver };
}
