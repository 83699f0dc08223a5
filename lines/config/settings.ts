/** From layers of attributes to the settings that a line runs on, and the rules between attributes. */
import { CommandRefusal } from "../../base/refusal.ts";
import { synchronousCommandOf } from "../../drivers/modem/settings.ts";
import { isCharset } from "../../protocols/charset.ts";
import { PROTOCOL_NAMES, PROTOCOLS } from "../../protocols/registry.ts";
import { ATTRIBUTE_NAMES, ATTRIBUTES } from "./attributes.ts";
import type { AttributeName, Attributes, Definition, LineSettings, Trait } from "./attribute.ts";
import { defaultOf } from "./defaults.ts";
import { checkMailbox } from "./mailbox-rules.ts";
import { type Profile, type TemplateName, TEMPLATES } from "./profiles.ts";

const LONGEST_TIMEOUT_MS = 327_670;
const LARGEST_RECORD_SIZE = 4096;
const LEAST_DATA_BITS = 7;

export function traitsOf({ protocol, synchronous, code }: Definition | LineSettings): Trait[] {
  const { timing: offered, isAlwaysAscii } = PROTOCOLS[protocol];
  const timing = offered !== "either" ? offered : synchronous ? "synchronous" : "asynchronous";
  const traits: Trait[] = ["all", protocol, timing];
  if (offered === "either") traits.push(`${timing}-${protocol}`);
  if (timing === "synchronous" && (isAlwaysAscii || code === "ascii")) traits.push("synchronous-ascii");
  return traits;
}

export function fits(kinds: readonly Trait[] | undefined, traits: readonly Trait[]): boolean {
  return kinds?.some((kind) => traits.includes(kind)) ?? false;
}

/** Refuses, by name, a key that this kind of line lacks. */
export function checkKeys(layer: object, traits: readonly Trait[]): void {
  for (const name of Object.keys(layer) as AttributeName[]) {
    if (fits(ATTRIBUTES[name].on, traits)) continue;
    const [, protocol, timing] = traits;
    const kind = traits.includes(`${timing}-${protocol}` as Trait) ? `${timing} ${protocol}` : protocol;
    throw new CommandRefusal("unknown-key", `${kind} lines have no such key`, name);
  }
}

function charactersOfTchars(settings: LineSettings, stripping: boolean): number[] {
  const tchars = [settings.tchar1, settings.tchar2, settings.tchar3, settings.tchar4];
  const wanted = tchars.filter((tchar): tchar is number => tchar !== null && tchar >= 0x80 === stripping);
  return [...new Set(wanted.flatMap((tchar) => [tchar & 0x7f, tchar | 0x80]))];
}

/**
 * The defaults, then the profile, then `own` (the definition with any ALTER LINE on top).
 * Refuses keys that the line lacks and values that contradict each other.
 */
export function resolveSettings(own: Definition, profile?: Profile): LineSettings {
  const traits = traitsOf({ ...profile?.attributes, ...own });
  checkKeys(own, traits);
  if (profile && !fits(TEMPLATES[profile.template].serves, traits)) {
    throw new CommandRefusal("bad-value", `${profile.name} is not for this kind of ${own.protocol} line`, "profile");
  }
  const inherited = Object.entries(profile?.attributes ?? {});
  const given: Attributes = {
    ...Object.fromEntries(inherited.filter(([name]) => fits(ATTRIBUTES[name as AttributeName].on, traits))),
    ...own,
  };
  const values = ATTRIBUTE_NAMES.map((
    name,
  ) => [name, name in given ? given[name] : defaultOf(name, traits)]);
  const plain = Object.fromEntries(values) as LineSettings;
  const settings: LineSettings = {
    ...plain,
    ...plain.modem && { switched: own.switched ?? true, dsrSense: true },
    synchronous: traits.includes("synchronous"),
    terminators: given.terminators ?? charactersOfTchars(plain, false),
    strip: given.strip ?? charactersOfTchars(plain, true),
    buffers: Math.max(plain.buffers, 2),
    unit: plain.multi ? "read" : "both",
    speedIsGiven: "speed" in given,
  };
  checkRules(settings);
  checkConfigurationRules(settings);
  return settings;
}

function forbid(isBroken: boolean, key: AttributeName, reason: string): void {
  if (isBroken) throw new CommandRefusal("bad-value", reason, key);
}

/** Rules that hold at all times. */
export function checkRules(s: LineSettings): void {
  const { longestTimeoutMs = LONGEST_TIMEOUT_MS, largestRecordSize = LARGEST_RECORD_SIZE, rules = [] } =
    PROTOCOLS[s.protocol];
  forbid(s.timeoutMs > longestTimeoutMs, "timeoutMs", `must be at most ${longestTimeoutMs}`);
  forbid(s.recordSize > largestRecordSize, "recordSize", `must be at most ${largestRecordSize}`);
  forbid(s.synchronous && s.code === "ebcdic" && s.parity !== "none", "parity", "EBCDIC has no parity");
  forbid(!s.resyncAfterEot, "resyncAfterEot", "cannot be turned off");
  forbid(s.rs485 && s.flowControl === "rtscts", "flowControl", "rtscts and rs485 both need RTS");
  forbid(s.modem !== null && !s.switched, "switched", "a line with a modem is always switched");
  forbid(s.modem !== null && !s.dsrSense, "dsrSense", "on a line with a modem DSR stands for the call");
  forbid(s.modem !== null && s.dataBits < LEAST_DATA_BITS, "dataBits", "a modem's commands need at least 7");
  for (const { isBroken, key, reason } of rules) forbid(isBroken(s), key, reason);
}

/** Rules for definitions only: SETMODE changes one value at a time, and must pass through mixed settings. */
function checkConfigurationRules(s: LineSettings): void {
  if (!s.port && !s.multi) throw new CommandRefusal("missing-key", "is required", "port");
  forbid(Boolean(s.multi && (s.port || s.backupPort)), "multi", "a read unit has no port of its own");
  forbid(s.backupPort !== null && s.backupPort === s.port, "backupPort", "must differ from port");
  if (s.synchronous) {
    forbid(s.code === "ebcdic" && s.blockCheck === "lrc", "blockCheck", "lrc needs code ascii");
    forbid(s.envelope === "hercules" && s.code !== "ebcdic", "envelope", "hercules needs code ebcdic");
  } else {
    const needsNinthBit = s.dataBits === 8 && s.parity !== "none" && s.parityBy === "gateway";
    forbid(
      needsNinthBit,
      "parity",
      "only the port can add parity to 8 data bits: set parityBy to port, or dataBits to 7",
    );
    forbid(!isCharset(s.charset), "charset", "is no character set that the gateway knows, as latin1 and cp437 are");
    const { leastDataBits = LEAST_DATA_BITS } = PROTOCOLS[s.protocol];
    forbid(s.dataBits < leastDataBits, "dataBits", `${s.protocol} needs at least ${leastDataBits}`);
    forbid(s.duplex === "half", "duplex", "asynchronous lines are always full duplex");
    forbid(s.speedDetect && !s.switched, "speedDetect", "needs a switched line");
    forbid(s.bufferWords > 32_767, "bufferWords", "must be at most 32767");
  }
  if (s.modem) checkModem(s, s.modem);
  if (s.mailbox) checkMailbox(s.mailbox, s);
}

function checkModem(s: LineSettings, modem: NonNullable<LineSettings["modem"]>): void {
  const command = synchronousCommandOf(modem);
  forbid(Boolean(command) && !s.synchronous, "modem", `${command} makes a call synchronous, and this line is not`);
  forbid(s.multi !== null, "modem", "a read unit has no port of its own: give it to the write unit");
  forbid(s.speedDetect, "speedDetect", "a modem finds the speed itself");
}

/** The attributes that this kind of line has, with the values in force. */
export function attributesInForce(settings: LineSettings): Attributes {
  const traits = traitsOf(settings);
  const names = ATTRIBUTE_NAMES.filter((name) => fits(ATTRIBUTES[name].on, traits));
  return Object.fromEntries(names.map((name) => [name, settings[name]]));
}

/** Refuses, by name, a key that no line of the template's class has. */
export function checkProfileKeys(attributes: Attributes, template: TemplateName): void {
  const lines = PROTOCOL_NAMES.flatMap((protocol) =>
    [true, false].map((synchronous) => traitsOf({ protocol, synchronous }))
  );
  const served = lines.filter((traits) => fits(TEMPLATES[template].serves, traits)).flat();
  const foreign = (Object.keys(attributes) as AttributeName[]).find((name) => !fits(ATTRIBUTES[name].on, served));
  if (foreign) throw new CommandRefusal("unknown-key", `${template} lines have no such key`, foreign);
}
