/** A simulator's script: one step a line. It is read whole before anything runs. */
import { ERROR, Refusal } from "../base/errors.ts";
import { messageOf, quote } from "../base/refusal.ts";
import type { FarEnd, SimulatedMessage } from "../simulator/simulator.ts";

export const SCRIPT_HELP = `A script has one step a line; a line that starts with # is a comment.
  send TEXT       queue a message; "TEXT" in quotes may hold JSON escapes such as \\r
  data HEX        queue bytes, as transparent text where the protocol has it
  key N           press function key N of an ADM-2 terminal
  station ADDRESS the poll address that later steps send from
  expect          wait for a message
  wait MS         wait
  repeat          start the script again`;

const LONGEST_WAIT_MS = 86_400_000;
const FULL_QUEUE_PAUSE_MS = 100;

type Action =
  | { readonly kind: "send"; readonly message: SimulatedMessage }
  | { readonly kind: "wait"; readonly ms: number }
  | { readonly kind: "expect" | "repeat" };

export type Step = Action & { readonly where: string };

function wholeNumber(text: string, least: number, most: number): number {
  if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
  throw new Error(`${quote(text)} is no whole number from ${least} to ${most}`);
}

function unquoted(text: string): string {
  // A word processor puts these in place of straight quotes, and they would go out as a part of the text.
  if (/^[“”„‘’‚«»]/.test(text)) {
    throw new Error(`${text[0]} is a curly quote: put the text in straight ones, as in "A"`);
  }
  try {
    return text.startsWith('"') ? JSON.parse(text) : text;
  } catch {
    throw new Error('text that begins with a quote must be one JSON string, such as "A\\r"');
  }
}

function actionOf(verb: string, rest: string, address: string | undefined): Action {
  switch (verb) {
    case "send":
      return { kind: "send", message: { address, text: unquoted(rest) } };
    case "data":
      if (!/^(\s*[0-9a-f]{2})*$/i.test(rest)) throw new Error("data takes pairs of hex digits");
      return { kind: "send", message: { address, data: Uint8Array.fromHex(rest.replace(/\s/g, "")) } };
    case "key":
      return { kind: "send", message: { address, functionKey: wholeNumber(rest, 1, 16) } };
    case "wait":
      return { kind: "wait", ms: wholeNumber(rest, 0, LONGEST_WAIT_MS) };
    case "expect":
    case "repeat":
      if (rest) throw new Error(`${verb} takes nothing after it`);
      return { kind: verb };
    default:
      throw new Error(`${quote(verb)} is no step: use send, data, key, station, expect, wait or repeat`);
  }
}

export function parseScript(text: string, name: string): Step[] {
  const steps: Step[] = [];
  let address: string | undefined;
  for (const [index, line] of text.split("\n").entries()) {
    const [, word, rest] = /^(\S*)\s*(.*)$/s.exec(line.trim())!;
    const [verb, where] = [word.toLowerCase(), `${name}:${index + 1}`];
    if (!verb || verb.startsWith("#")) continue;
    try {
      if (steps.at(-1)?.kind === "repeat") throw new Error("no step can follow repeat");
      if (verb === "repeat" && steps.length === 0) throw new Error("there is nothing to repeat");
      if (verb === "station" && !rest) throw new Error("station takes an address");
      if (verb === "station") address = unquoted(rest);
      else steps.push({ ...actionOf(verb, rest, address), where });
    } catch (error) {
      throw new Error(`${where}: ${messageOf(error)}`);
    }
  }
  return steps;
}

export interface Stage {
  readonly farEnd: FarEnd;
  sleep(ms: number): Promise<void>;
  /** Resolves once for each message that has arrived. */
  nextMessage(): Promise<void>;
}

async function sendPatiently({ farEnd, sleep }: Stage, message: SimulatedMessage, where: string): Promise<void> {
  while (true) {
    try {
      return await farEnd.send(message);
    } catch (error) {
      if (!(error instanceof Refusal) || error.error !== ERROR.NO_ROOM) {
        throw new Error(`${where}: ${messageOf(error)}`);
      }
      await sleep(FULL_QUEUE_PAUSE_MS);
    }
  }
}

export async function playScript(steps: readonly Step[], stage: Stage): Promise<void> {
  for (let next = 0; next < steps.length;) {
    const step = steps[next++];
    if (step.kind === "send") await sendPatiently(stage, step.message, step.where);
    else if (step.kind === "expect") await stage.nextMessage();
    // A repeat sleeps too, so that a script with no wait in it cannot starve the port.
    else await stage.sleep(step.kind === "wait" ? step.ms : 0);
    if (step.kind === "repeat") next = 0;
  }
}
