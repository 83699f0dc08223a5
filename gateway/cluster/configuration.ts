/** A node's configuration file. It changes only the store, and each line's owner then starts that line again. */
import type { Definition } from "../../lines/config/attribute.ts";
import { applyConfiguration, parseConfiguration, storeConfigured } from "../boot.ts";
import type { Catalogue } from "../catalogue.ts";
import { sameJson } from "../redefine.ts";
import type { Member } from "./member.ts";
import { moveOf } from "./mover.ts";

/** `trial` is an empty catalogue with the profiles. Its lines are only checked, and never started. */
export async function storeConfiguration(
  { self, directory, mover, host }: Member,
  trial: Catalogue,
  lines: Readonly<Record<string, unknown>>,
): Promise<void> {
  const configured = parseConfiguration(lines);
  const changed = [...configured].filter(([name, { definition }]) =>
    !sameJson(directory.entry(name).definition, definition)
  );
  const partners = changed.flatMap(([name, { definition }]) => [name, definition.multi ?? name])
    .flatMap((name) => directory.unitsOf(name));
  const stored = (name: string): Definition | undefined => directory.entry(name).definition;
  try {
    for (const name of new Set(partners)) {
      if (stored(name)?.protocol) trial.add(trial.create(name, trial.resolve(stored(name)!)));
    }
    const replaced = applyConfiguration(trial, new Map(changed));
    if (replaced.size === 0) return;
    const added = changed.map(([name]) => directory.entry(name)).filter(({ definition }) => !definition);
    await Promise.all(
      added.map((entry) => mover.move({ ...moveOf(entry, undefined), home: self.name, startAs: null })),
    );
    await storeConfigured(host, replaced);
    await directory.refresh();
  } finally {
    for (const line of trial.lines) line.close();
  }
}
