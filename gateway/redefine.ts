/** Changing what a line is, whole or not at all: the port is tried before anything is stored. */
import { CommandRefusal } from "../base/refusal.ts";
import { PortError } from "../drivers/port.ts";
import { ATTRIBUTE_NAMES } from "../lines/config/attributes.ts";
import type { Attributes } from "../lines/config/attribute.ts";
import { noticesOf } from "../lines/config/notices.ts";
import { withoutSecrets } from "../lines/config/secrets.ts";
import { portRefusal } from "../lines/connection.ts";
import type { GatewayLine } from "./gateway-line.ts";
import type { Layers } from "../lines/line.ts";
import { portFormatOf } from "../lines/port-format.ts";
import type { Catalogue } from "./catalogue.ts";

/** How long a mailbox gets to finish the message that it is sending, when its line is stopped or altered. */
export const GRACE_MS = 1000;

export function sameJson(a: unknown, b: unknown): boolean {
  return JSON.stringify(a) === JSON.stringify(b);
}

export function checkClosed(lines: readonly GatewayLine[]): void {
  const open = lines.find((line) => line.inUse);
  if (open) throw new CommandRefusal("in-use", `line ${open.name} is open: close it, or abort the line`);
}

export function announceChanges(line: GatewayLine, before: Attributes, after: Attributes): void {
  const [shownBefore, shownAfter] = [withoutSecrets(before), withoutSecrets(after)];
  const show = (value: unknown) => value === null ? "the default" : JSON.stringify(value);
  for (const attribute of ATTRIBUTE_NAMES) {
    if (sameJson(before[attribute] ?? null, after[attribute] ?? null)) continue;
    const [oldValue, newValue] = [shownBefore[attribute] ?? null, shownAfter[attribute] ?? null];
    const hasNewSignOn = attribute === "mailbox" && before.mailbox?.signOn !== after.mailbox?.signOn;
    const message = `${attribute}: ${show(oldValue)} to ${show(newValue)}${hasNewSignOn ? "; signOn has changed" : ""}`;
    line.raise("configChanged", message, { attribute, oldValue, newValue });
  }
}

export function announceNotices(line: GatewayLine): void {
  for (const notice of noticesOf(line.settings)) line.raise("notice", notice);
}

/** One try at the port. One that is absent for now leaves the line SUSPENDED; any other failure is a refusal. */
export async function startOrSuspend(catalogue: Catalogue, line: GatewayLine): Promise<void> {
  catalogue.checkPortIsFree(line);
  catalogue.startDevice(line);
  try {
    await line.start();
  } catch (error) {
    if (!(error instanceof PortError) || error.kind !== "absent") throw portRefusal(error);
    line.suspend(error);
  }
}

/** Gives a closed line new layers. A port that stays the same, modem and all, stays open, so its far end notices nothing. */
async function adopt(catalogue: Catalogue, line: GatewayLine, layers: Layers, running: boolean): Promise<void> {
  const [former, next] = [line.settings, layers.settings];
  const losesBackup = line.path === "backup" && former.backupPort !== next.backupPort;
  const samePorts = former.port === next.port && !losesBackup && former.multi === next.multi;
  if (!line.writer) {
    const keepsPort = samePorts && sameJson(former.modem, next.modem) && line.mayKeepPort(layers.definition);
    if (!keepsPort || !running) await line.stop("the line was redefined", 0);
    if (!samePorts) line.resetPath();
    await line.connection?.configure(portFormatOf(next)).catch((error) => Promise.reject(portRefusal(error)));
  }
  line.layers = layers;
  catalogue.pair(line);
  if (line.writer?.ldev) catalogue.startDevice(line);
  if (running && line.state === "STOPPED") await startOrSuspend(catalogue, line);
}

/**
 * Makes `line` what `layers` say, running or stopped, and stores that. A line that is not in the catalogue yet joins
 * it. On any failure the line is put back as it was.
 */
export async function redefine(
  catalogue: Catalogue,
  line: GatewayLine,
  layers: Layers,
  running: boolean,
): Promise<void> {
  const isNew = !catalogue.find(line.name);
  const [former, wasRunning] = [line.layers, line.state !== "STOPPED"];
  const writer = layers.settings.multi ? catalogue.line(layers.settings.multi) : undefined;
  const touched = [...new Set([...line.units, ...writer?.units ?? []])];
  checkClosed(touched);
  for (const unit of touched) unit.changing = true;
  try {
    await Promise.all(touched.map((unit) => unit.mailbox.pause(GRACE_MS)));
    await adopt(catalogue, line, layers, running);
    await line.mailbox.saveDefinition(layers.definition);
    catalogue.add(line);
    if (!isNew) announceChanges(line, former.definition, layers.definition);
    announceNotices(line);
  } catch (error) {
    if (isNew) {
      if (!line.writer) await line.stop("the definition was refused", 0);
      catalogue.remove(line);
    } else {
      await adopt(catalogue, line, former, wasRunning).catch((failure) => line.suspend(failure));
    }
    throw error;
  } finally {
    for (const unit of touched) {
      unit.changing = false;
      if (catalogue.find(unit.name)) unit.mailbox.resume();
    }
  }
}
