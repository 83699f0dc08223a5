/** The checks that every protocol shares, in Guardian's order: 29, then 2, then 21. */
import { ERROR, Refusal } from "../../base/errors.ts";
import { quote } from "../../base/refusal.ts";
import type { Payload } from "../../protocols/payload.ts";
import { type Call, type CallName, MCW_BYTES, type Outgoing, type Station } from "../../protocols/protocol.ts";
import { PROTOCOLS } from "../../protocols/registry.ts";
import type { Protocol } from "../../protocols/row.ts";
import type { Settings } from "../../protocols/settings.ts";
import type { CallRequest } from "./operation.ts";
import { asWord } from "./setmode.ts";

const LEAST_READ_COUNT = 3;

/** Refuses a payload that has no content, or two. `offered` names the forms that the caller's route takes. */
export function checkPayload(payload: Payload, offered = "text, data, hex and message"): void {
  const { text, data, message, fields, mask, indicators, send } = payload;
  const forms = Number(text !== undefined) + Number(data !== undefined) + Number(message !== undefined);
  if (forms > 1) throw new Refusal(ERROR.BAD_PARAMETER, `give only one of ${offered}`);
  if (forms === 0 && !(fields ?? mask ?? indicators ?? send)) {
    throw new Refusal(ERROR.MISSING_PARAMETER, `give one of ${offered}`);
  }
}

export function checkOffered(name: CallName, settings: Settings): void {
  const { protocol } = settings;
  if (!PROTOCOLS[protocol].calls.includes(name)) {
    throw new Refusal(ERROR.NOT_OFFERED, `${protocol} lines have no ${name.toUpperCase()}`);
  }
  const reason = PROTOCOLS[protocol].barredBy?.(name, settings);
  if (reason) throw new Refusal(ERROR.NOT_OFFERED, reason);
}

/** The call as the station takes it, with its defaults filled in and its buffer built. */
export function toCall(request: CallRequest, station: Station, settings: Settings): Call {
  const protocol = PROTOCOLS[settings.protocol];
  checkOffered(request.kind, settings);
  switch (request.kind) {
    case "read":
      return { kind: "read", readCount: readCountOf(request.readCount, protocol, settings), refuses: request.refuses };
    case "write":
      return { kind: "write", buffer: bufferOf(request.payload, station, settings) };
    case "writeread": {
      const readCount = readCountOf(request.readCount, protocol, settings);
      return { kind: "writeread", buffer: bufferOf(request.payload, station, settings), readCount };
    }
    case "control": {
      const operation = controlNumberOf(request.operation, protocol, settings);
      const parameter = request.parameter === undefined ? undefined : asWord(request.parameter, "parameter");
      return { kind: "control", operation, parameter };
    }
  }
}

function checkCount(what: string, count: number, least: number, most: number): void {
  if (count >= least && count <= most) return;
  throw new Refusal(
    ERROR.BAD_COUNT,
    `${what} is ${count}, and must be ${least} to ${most} with the MCW's ${MCW_BYTES} bytes`,
  );
}

function readCountOf(given: number | undefined, protocol: Protocol, settings: Settings): number {
  if (given === undefined) return (protocol.defaultReadCount ?? protocol.maxCount)(settings);
  checkCount("readCount", given, LEAST_READ_COUNT, protocol.maxCount(settings));
  return given;
}

export function bufferOf(payload: Payload, station: Station, settings: Settings): Outgoing {
  const buffer = station.compose(payload);
  const { minWriteCount, maxCount } = PROTOCOLS[settings.protocol];
  checkCount("the write count", MCW_BYTES + buffer.message.length, minWriteCount, maxCount(settings));
  return buffer;
}

function controlNumberOf(operation: number | string, { controls }: Protocol, settings: Settings): number {
  const offered = Object.entries(controls);
  const wanted = typeof operation === "string" ? operation.toLowerCase() : operation;
  const found = offered.find((control) => control.includes(wanted));
  if (found) return found[1];
  const list = offered.map(([name, number]) => `${name} (${number})`).join(", ");
  const shown = typeof operation === "string" ? quote(operation) : operation;
  throw new Refusal(ERROR.NOT_OFFERED, `${settings.protocol} lines have no CONTROL ${shown}; they have ${list}`);
}
