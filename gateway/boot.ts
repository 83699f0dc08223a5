/** Bringing up the stored lines, with the configuration file's on top. */
import { CommandRefusal, messageOf } from "../base/refusal.ts";
import { PortError } from "../drivers/port.ts";
import type { Definition } from "../lines/config/attribute.ts";
import { canonicalName } from "../lines/config/names.ts";
import type { Profile } from "../lines/config/profiles.ts";
import { parseDefinition } from "../lines/config/schema.ts";
import { portRefusal } from "../lines/connection.ts";
import type { GatewayLine } from "./gateway-line.ts";
import type { Services } from "../lines/services.ts";
import type { Catalogue } from "./catalogue.ts";
import { announceChanges, announceNotices, sameJson } from "./redefine.ts";

/** How long the start waits for ports. A line whose port is slower comes up by itself. */
const PORT_WAIT_MS = 1000;

/** A line of the configuration that cannot be applied. Nothing stored has changed. */
export class ConfigurationRefusal extends Error {
  /** The keys that lead to the fault, from the line's name down. */
  readonly path: string[];

  constructor(line: string, cause: unknown) {
    super(cause instanceof CommandRefusal ? cause.reason : messageOf(cause), { cause });
    this.path = [line, ...(cause instanceof CommandRefusal ? cause.key?.split(".") : undefined) ?? []];
  }
}

interface Configured {
  /** As the file spells it. */
  readonly key: string;
  readonly definition: Definition;
}

function blaming<T>(key: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw new ConfigurationRefusal(key, error);
  }
}

export function parseConfiguration(lines: Readonly<Record<string, unknown>>): Map<string, Configured> {
  const configured = new Map<string, Configured>();
  for (const [key, input] of Object.entries(lines)) {
    blaming(key, () => {
      const name = canonicalName(key);
      const twin = configured.get(name);
      if (twin) throw new Error(`this is the same line as ${twin.key}`);
      configured.set(name, { key, definition: parseDefinition(input) });
    });
  }
  return configured;
}

/** A row that cannot be made into a line stops no other line. The configuration may be about to replace it. */
async function loadStored(
  { store }: Services,
  catalogue: Catalogue,
  configured: Map<string, Configured>,
): Promise<void> {
  for (const profile of await store.profiles()) catalogue.addProfile(profile as Profile);
  for (const { name, definition, isDamaged } of await store.lines()) {
    try {
      if (isDamaged) throw new Error("its stored definition is damaged");
      catalogue.add(catalogue.create(name, catalogue.resolve(definition as Definition)));
    } catch (error) {
      if (!configured.has(name)) catalogue.setAside(name, error);
    }
  }
  for (const { name, settings: { multi } } of catalogue.lines) {
    if (!multi || catalogue.find(multi) || configured.has(multi) || configured.has(name)) continue;
    catalogue.setAside(name, new Error(`it is the read unit of line ${multi}, which cannot be used`));
  }
}

/** Gives the definitions that were replaced, by line; an empty one for a new line. */
export function applyConfiguration(
  catalogue: Catalogue,
  configured: Map<string, Configured>,
): Map<GatewayLine, Definition | undefined> {
  const replaced = new Map<GatewayLine, Definition | undefined>();
  const readersLast = [...configured].sort(([, a], [, b]) =>
    Number(!!a.definition.multi) - Number(!!b.definition.multi)
  );
  for (const [name, { key, definition }] of readersLast) {
    blaming(key, () => {
      const layers = catalogue.resolve(definition);
      catalogue.check(name, layers);
      const stored = catalogue.find(name);
      const line = stored ?? catalogue.create(name, layers);
      if (!sameJson(stored?.definition, definition)) replaced.set(line, stored?.definition);
      line.layers = layers;
      catalogue.add(line);
    });
  }
  for (const line of catalogue.lines) {
    const { multi, nasdaq } = line.settings;
    if (!multi) continue;
    const blamed = configured.get(line.name) ?? configured.get(multi);
    blaming(blamed?.key ?? line.name, () => catalogue.checkWriter(line.name, multi, nasdaq));
    catalogue.pair(line);
  }
  return replaced;
}

/** Stored lines get their ports first, so that it is a new line that is blamed for a clash. */
export async function startLines(
  { clock }: Services,
  lines: GatewayLine[],
  blame: (line: GatewayLine) => string | undefined,
): Promise<void> {
  const unanswered = new Set(lines);
  const tries = lines.toSorted((a, b) => Number(!!blame(a)) - Number(!!blame(b))).map(async (line) => {
    try {
      await line.start();
    } catch (error) {
      if (!unanswered.has(line)) return;
      const key = blame(line);
      const isAbsent = error instanceof PortError && error.kind === "absent";
      if (key && !isAbsent) throw new ConfigurationRefusal(key, portRefusal(error));
      line.suspend(error);
    } finally {
      unanswered.delete(line);
    }
  });
  const waitLimit = Promise.withResolvers<void>();
  const timer = clock.after(PORT_WAIT_MS, waitLimit.resolve);
  try {
    await Promise.race([Promise.all(tries), waitLimit.promise]);
    for (const line of unanswered) line.suspend();
  } finally {
    timer.cancel();
    unanswered.clear();
  }
}

/** `replaced` is what `applyConfiguration` gave. */
export async function storeConfigured(
  { store }: Services,
  replaced: ReadonlyMap<GatewayLine, Definition | undefined>,
): Promise<void> {
  const changed = [...replaced.keys()].map(({ name, definition, settings }) => ({
    name,
    definition,
    hasMailbox: Boolean(settings.mailbox),
  }));
  if (changed.length > 0) await store.defineLines(changed);
  for (const [line, former] of replaced) {
    const by = "the configuration";
    line.raise("command", `DEFINE LINE ${line.name} by ${by}: done`, { command: "DEFINE LINE", by, outcome: "done" });
    if (former) announceChanges(line, former, line.definition);
    announceNotices(line);
  }
}

export async function boot(
  services: Services,
  catalogue: Catalogue,
  lines: Readonly<Record<string, unknown>>,
): Promise<void> {
  const configured = parseConfiguration(lines);
  await loadStored(services, catalogue, configured);
  const replaced = applyConfiguration(catalogue, configured);
  const all = catalogue.lines;
  await Promise.all(all.map((line) => line.mailbox.load()));
  for (const line of all) catalogue.startDevice(line);
  const wanted = all.filter((line) => !line.writer && line.units.some((unit) => unit.settings.autostart));
  await startLines(services, wanted, (line) => replaced.has(line) ? configured.get(line.name)?.key : undefined);
  await storeConfigured(services, replaced);
  await Promise.all(all.map((line) => line.mailbox.recover()));
  for (const line of all) line.mailbox.resume();
}
