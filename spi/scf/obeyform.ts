/** INFO ..., OBEYFORM: the commands that would rebuild some objects on another gateway. */
import type { AttributeName, Attributes } from "../../lines/config/attribute.ts";
import { tokenIf } from "../buffer.ts";
import { SUBTYPES } from "../device-types.ts";
import { writeModifier } from "../modifiers.ts";
import { displayName, withoutPrefix } from "../names.ts";
import { ERROR_ROWS, type ObjectType } from "../numbers.ts";
import { type Answer, ask, type Exchange } from "./answers.ts";
import { commandBuffer } from "./parser.ts";

const WIDTH = 100;

/** Goes on to a new line with `&` wherever one gets too long. */
function statement(head: string, options: readonly string[]): string {
  const lines = [head];
  for (const option of options) {
    const last = lines.pop()!;
    if (last.length + option.length + 5 > WIDTH) lines.push(`${last}, &`, `    ${option}`);
    else lines.push(`${last}, ${option}`);
  }
  return lines.join("\n");
}

function modifiersOf(attributes: Attributes = {}): string[] {
  return Object.entries(attributes).map(([name, value]) => writeModifier(name as AttributeName, value));
}

function addDevice({ name, devtype, devSubtype, attributes = {} }: Answer): string {
  const { protocol, profile, burroughsMultipoint, ...others } = attributes;
  const implied = SUBTYPES[Number(devSubtype)];
  // Attributes that follow from the TYPE are left out.
  if (protocol !== implied.protocol && !profile) Object.assign(others, { protocol });
  if (burroughsMultipoint === false) Object.assign(others, { burroughsMultipoint });
  const first = profile === undefined ? [] : [profile ? `PROFILE ${profile}` : writeModifier("profile", null)];
  return statement(`ADD DEVICE ${name}`, [...first, `TYPE (${devtype},${devSubtype})`, ...modifiersOf(others)]);
}

function startLines(lines: readonly Answer[]): string[] {
  const starts = (state: string) =>
    lines.filter((line) => line.state === state).map(({ name }) => `START LINE ${name}`);
  const suspended = starts("SUSPENDED");
  if (suspended.length === 0) return starts("STARTED");
  const note = "== These lines were waiting for their ports, which may still be absent.";
  return [...starts("STARTED"), note, "ALLOW ALL ERRORS", ...suspended];
}

function isTooLong({ error }: Answer): boolean {
  return error?.number === ERROR_ROWS["NO-MEM-SPACE"].number;
}

function leftOut({ type, name }: Answer): string {
  return `== NOT SAVED: ${type} ${name} is too long for an SPI buffer. Define it by REST or in the configuration file.`;
}

const bareName = ({ name = "" }: Answer): string => withoutPrefix(name);

/**
 * Devices and lines bring the profiles that they use, and `*` brings them all. If the gateway refused a question,
 * `failed` has its answers, and there is no text. An object that is only too long for a record is in `failed` too,
 * but the others are saved.
 */
export async function obeyform(
  exchange: Exchange,
  type: ObjectType,
  names: readonly string[],
): Promise<{ text?: string; failed: Answer[] }> {
  const failed: Answer[] = [];
  const own = async (type: ObjectType, names: readonly string[], tolerated?: number) => {
    const answers = await ask(exchange, commandBuffer("INFO", type, names, tokenIf("ZENV-TKN-OWN", true)));
    failed.push(...answers.filter(({ error }) => error && error.number !== tolerated));
    return answers.filter(({ error }) => !error);
  };
  const selected = await own(type === "NULL" ? "DEV" : type, names);
  if (!failed.every(isTooLong)) return { failed };
  const chosen = new Set(selected.map(bareName));
  const matching = async (other: ObjectType) => {
    if (type === "PROFILE") return [];
    if (other === type || (other === "DEV" && type === "NULL")) return selected;
    // A device that is stopped has no line.
    const answers = await own(other, names.map(withoutPrefix), ERROR_ROWS["OBJ-NOT-FOUND"].number);
    return answers.filter((one) => chosen.has(bareName(one)));
  };
  const [allDevices, allLines] = [await matching("DEV"), await matching("LINE")];
  // A read unit cannot be added without its write unit.
  const missing = new Set(failed.filter(({ type }) => type !== "LINE").map(bareName));
  const orphans = allDevices.filter(({ attributes }) => missing.has(attributes?.multi ?? ""));
  for (const orphan of orphans) missing.add(bareName(orphan));
  const [devices, lines] = [allDevices, allLines].map((all) => all.filter((one) => !missing.has(bareName(one))));
  const used = new Set(devices.map(({ attributes }) => attributes?.profile));
  const wantsAll = type === "PROFILE" || names.some((name) => withoutPrefix(name) === "*");
  const profiles = (type === "PROFILE" ? selected : await own("PROFILE", ["*"]))
    .filter((profile) => profile.profileName !== bareName(profile) && (wantsAll || used.has(bareName(profile))));
  if (!failed.every(isTooLong)) return { failed };

  const readUnits = new Set(devices.filter(({ attributes }) => attributes?.multi).map(bareName));
  // A read unit starts with its write unit.
  const starters = new Set(
    devices.filter(({ attributes }) => !chosen.has(attributes?.multi ?? "")).map(bareName),
  );
  const running = lines.filter((line) => starters.has(bareName(line)));
  const commands = [
    ...failed.map(leftOut),
    ...orphans.map(({ name }) => `== NOT SAVED: DEVICE ${name} needs its write unit.`),
    ...profiles.map(({ name, profileName, attributes }) =>
      statement(`ADD PROFILE ${name}`, [`FILE ${profileName}`, "REUSE", ...modifiersOf(attributes)])
    ),
    ...devices.toSorted((a, b) => Number(readUnits.has(bareName(a))) - Number(readUnits.has(bareName(b)))).map(
      addDevice,
    ),
    ...running.map((line) => `START DEVICE ${displayName("DEV", bareName(line))}`),
    ...lines.filter(({ attributes }) => attributes).map(({ name, attributes }) =>
      statement(`ALTER LINE ${name}`, modifiersOf(attributes))
    ),
    ...startLines(running),
  ];
  return { text: commands.join("\n") || "== There is nothing to rebuild.", failed };
}
