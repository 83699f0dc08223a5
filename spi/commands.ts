/** What each command takes, and what it does to one object. */
import { isDeepStrictEqual } from "node:util";
import { VERSION } from "../base/version.ts";
import type { Catalogue } from "../gateway/catalogue.ts";
import type { Effect, Operator } from "../gateway/operator.ts";
import { statusOf } from "../gateway/status.ts";
import type { Principal } from "../gateway/tokens.ts";
import { noticesOf } from "../lines/config/notices.ts";
import type { GatewayLine } from "../gateway/gateway-line.ts";
import { SpiFault, type Token, tokenIf } from "./buffer.ts";
import { type Given, type Plan, planDevice, planLine, planProfile, readGiven } from "./changes.ts";
import { displayName, withoutPrefix } from "./names.ts";
import { type CommandName, type ObjectType, SERVER_VERSION } from "./numbers.ts";
import type { Objects } from "./objects.ts";
import type { Outcome, Subject } from "./records.ts";
import { lineInfo, lineStatus, nodeStatus, profileInfo, statisticsTokens } from "./reports.ts";
import type { Request, Takes } from "./request.ts";

export interface Scope {
  readonly request: Request;
  readonly catalogue: Catalogue;
  readonly objects: Objects;
  readonly operator: Operator;
  readonly principal: Principal;
  /** All that the command selects, in this response or another. */
  readonly subjects: readonly Subject[];
}

export interface Handler {
  takes(type: ObjectType): Takes;
  /** Checks the command as a whole, and gives what to do to each object. */
  prepare(scope: Scope): (subject: Subject) => Outcome | Promise<Outcome>;
  /** For a sensitive command: tokens as large as those of its record, to check beforehand that the record fits. */
  sample?(scope: Scope, subject: Subject): Token[];
}

const MODIFIERS: Takes = ["attributes", "ZWAN-TKN-MODIFIER", "ZWAN-TKN-RECSIZE"];
const DEVICE_TYPE: Takes = ["ZWAN-TKN-PROFILE-NAME", "ZWAN-TKN-DEVTYPE", "ZWAN-TKN-DEV-SUBTYPE"];

const TRACE_OPTIONS = {
  to: "ZENV-TKN-TRACE-TO",
  count: "ZENV-TKN-TRACE-COUNT",
  pages: "ZENV-TKN-TRACE-PAGES",
  recordBytes: "ZENV-TKN-TRACE-RECSIZE",
  wrap: "ZENV-TKN-TRACE-WRAP",
} as const;

function noticeOf(passedOver: readonly string[]): Outcome {
  return passedOver.length > 0 ? { notice: `accepted without effect: ${[...new Set(passedOver)].join(", ")}` } : {};
}

async function carryOut({ changes, passedOver }: Plan, action: (changes: unknown) => Promise<unknown>) {
  await action(changes);
  return noticeOf(passedOver);
}

/** Envoy's manuals give no default code, so a definition that was written for Envoy may mean the other one. */
function codeNotices({ definition, settings }: GatewayLine, catalogue: Catalogue): string[] {
  const inherited = definition.profile ? catalogue.profile(definition.profile).attributes.code : undefined;
  const wasChosen = settings.code === "ebcdic" && !definition.code && !inherited;
  return wasChosen ? ["neither EBCDIC nor ASCII was given, so the code is EBCDIC"] : [];
}

async function changeLine(
  { changes, passedOver }: Plan,
  action: (changes: unknown) => Promise<GatewayLine>,
  moreNotices: (line: GatewayLine) => string[] = () => [],
): Promise<Outcome> {
  const line = await action(changes);
  const notices = [...moreNotices(line), ...noticesOf(line.settings), noticeOf(passedOver).notice].filter(Boolean);
  return notices.length > 0 ? { notice: notices.join("; ") } : {};
}

function changeOfState(action: (operator: Operator, subject: Subject) => Promise<Effect>): Handler {
  return {
    takes: () => [],
    sample: ({ objects }, subject) => objects.stateOf(subject),
    prepare: ({ operator, objects }) => async (subject) => {
      const effect = await action(operator, subject);
      const data = objects.stateOf(subject);
      if (effect === "done") return { data };
      const message = `${displayName(subject.type, subject.name)} is ${data[0]?.value} already`;
      return { data, fault: new SpiFault("OBJ-ALRDY-IN-SUMSTATE", message, { tokens: data }) };
    },
  };
}

function addProfile({ request, catalogue, operator }: Scope, given: Given, name: string): Promise<Outcome> | Outcome {
  const named = given.modifiers.find((modifier) => modifier.kind === "attribute" && modifier.name === "profile");
  const source = named?.kind === "attribute" ? String(named.value) : given.keys.profile;
  const detail = { token: "ZWAN-TKN-PROFILE-NAME" };
  if (!source) throw new SpiFault("TKN-REQ", "a profile needs its template (FILE), or another to be LIKE", detail);
  // A template may be named as its file is: $SYSTEM.SYS00.PENVBSC.
  const likeName = withoutPrefix(source.slice(source.lastIndexOf(".") + 1)).toUpperCase();
  const like = catalogue.profiles.find((profile) => profile.name === likeName);
  if (!like) throw new SpiFault("TKN-VAL-INV", `there is no template or profile ${likeName}`, detail);
  const plan = planProfile(given, like);
  const wanted = { name, template: like.template, attributes: { ...like.attributes, ...plan.changes } };
  if (request.flag("ZWAN-TKN-REUSE") && isDeepStrictEqual(catalogue.findProfile(name), wanted)) {
    return { notice: "this very profile was there already" };
  }
  return carryOut(plan, (changes) => operator.addProfile(name, like.name, changes));
}

function prepareTrace({ request, catalogue, operator }: Scope): ReturnType<Handler["prepare"]> {
  const kinds = request.all<string | number>("ZENV-TKN-TRACE-SELECT");
  const options: Record<string, unknown> = Object.fromEntries(
    Object.entries(TRACE_OPTIONS).flatMap(([key, token]) => request.all(token).map((value) => [key, value])),
  );
  if (kinds.length > 0) {
    options.select = kinds.includes("ALL") ? undefined : [...new Set(kinds)].filter((kind) => typeof kind === "string");
  }
  const stops = request.flag("ZENV-TKN-TRACE-STOP");
  if (stops && Object.keys(options).length > 0) {
    throw new SpiFault("TKN-CODE-INV", "STOP takes no other option", { token: "ZENV-TKN-TRACE-STOP" });
  }
  const ignored = (["BACKUP", "NOCOLL"] as const).filter((option) => request.flag(`ZENV-TKN-TRACE-${option}`));
  return async ({ name }) => {
    await operator.trace(name, stops ? "stop" : options.to ? "start" : "modify", options);
    const data = tokenIf("ZENV-TKN-TRACING", statusOf(catalogue.line(name)).tracing);
    if (!options.to) return { data, ...noticeOf(ignored) };
    const where = `no file is written: the records are at /v1/lines/${name}/trace?source=capture`;
    return { data, notice: [where, noticeOf(ignored).notice].filter(Boolean).join("; ") };
  };
}

function prepareSwitch({ request, catalogue, operator, subjects }: Scope): ReturnType<Handler["prepare"]> {
  const wanted = request.one<"primary" | "backup">("ZENV-TKN-PATH");
  return async ({ name }) => {
    const line = catalogue.line(name);
    // The units of a pair share their port, which must not move there and back.
    const partner = subjects.find((other) => other.name < name && line.units.some((unit) => unit.name === other.name));
    const canMove = Boolean(line.units[0].settings.backupPort);
    const effect = partner && canMove && !wanted ? "done" : await operator.switchPath(name, wanted);
    const data = tokenIf("ZENV-TKN-PATH", line.path);
    if (effect === "done") return { data };
    return { data, fault: new SpiFault("ALRDY-USING-RES", `$${name} is on its ${line.path} port already`) };
  };
}

function statisticsOf({ catalogue }: Scope, { name }: Subject): Token[] {
  return statisticsTokens(catalogue.line(name).statistics.sample());
}

export const HANDLERS: Readonly<Record<CommandName, Handler>> = {
  GETVERSION: {
    takes: () => [],
    prepare: () => () => ({ data: tokenIf("ZSPI-TKN-SERVER-BANNER", `LINEGATE ${VERSION} - ENVOY ${SERVER_VERSION}`) }),
  },
  LISTOBJECTS: { takes: () => [], prepare: () => () => ({}) },
  INFO: {
    takes: () => ["ZENV-TKN-DETAIL", "ZENV-TKN-OWN"],
    prepare: ({ request, catalogue, objects, principal }) => (subject) => {
      const { type, name } = subject;
      const depth = request.flag("ZENV-TKN-OWN") ? "own" : request.flag("ZENV-TKN-DETAIL") ? "detail" : "summary";
      if (type === "PROFILE") return { data: profileInfo(catalogue.profile(name), depth) };
      const info = lineInfo(catalogue.line(name), type === "DEV" ? type : "LINE", depth, catalogue, principal);
      return { data: [...objects.stateOf(subject), ...info] };
    },
  },
  STATUS: {
    takes: () => ["ZENV-TKN-DETAIL"],
    prepare: ({ request, catalogue, objects }) => (subject) => {
      if (subject.type === "NODE") return { data: nodeStatus(objects.node(subject.name)!) };
      return {
        data: [
          ...objects.stateOf(subject),
          ...lineStatus(catalogue.line(subject.name), request.flag("ZENV-TKN-DETAIL")),
        ],
      };
    },
  },
  STATISTICS: { takes: () => [], prepare: (scope) => (subject) => ({ data: statisticsOf(scope, subject) }) },
  RESETSTATS: {
    takes: () => [],
    sample: statisticsOf,
    prepare: ({ operator }) => async ({ name }) => ({ data: statisticsTokens(await operator.resetStatistics(name)) }),
  },
  ADD: {
    takes: (type) => [
      ...MODIFIERS,
      "ZENV-TKN-UNSET",
      ...type === "DEV" ? DEVICE_TYPE : ["ZWAN-TKN-PROFILE-NAME", "ZWAN-TKN-REUSE"] as const,
    ],
    prepare(scope) {
      const given = readGiven(scope.request);
      return ({ type, name }) => {
        if (type === "PROFILE") return addProfile(scope, given, name);
        return changeLine(
          planDevice(given, scope.catalogue),
          (definition) => scope.operator.addDevice(name, definition),
          (line) => codeNotices(line, scope.catalogue),
        );
      };
    },
  },
  ALTER: {
    takes: (type) => [...MODIFIERS, "ZENV-TKN-RESET", ...type === "DEV" ? DEVICE_TYPE : []],
    prepare({ request, catalogue, operator }) {
      const given = readGiven(request);
      const count = Object.keys(given.keys).length + given.modifiers.filter(({ kind }) => kind !== "set").length;
      if (count === 0 && !given.resetsAll && given.subtype === undefined) {
        throw new SpiFault("TKN-REQ", "ALTER needs an attribute to change");
      }
      return ({ type, name }) => {
        const line = catalogue.line(name);
        if (type === "LINE") return changeLine(planLine(given, line), (changes) => operator.alterLine(name, changes));
        return changeLine(
          planDevice(given, catalogue, line.definition),
          (changes) => operator.alterDevice(name, changes),
        );
      };
    },
  },
  DELETE: {
    takes: () => [],
    prepare: ({ operator }) => async ({ type, name }) => {
      await (type === "DEV" ? operator.deleteDevice(name) : operator.deleteProfile(name));
      return {};
    },
  },
  START: changeOfState((operator, { type, name }) => operator[type === "DEV" ? "startDevice" : "start"](name)),
  STOP: changeOfState((operator, { type, name }) => operator[type === "DEV" ? "stopDevice" : "stop"](name)),
  ABORT: changeOfState((operator, { name }) => operator.abort(name)),
  SWITCH: { takes: () => ["ZENV-TKN-PATH"], sample: () => tokenIf("ZENV-TKN-PATH", "backup"), prepare: prepareSwitch },
  TRACE: {
    takes: () => [
      ...Object.values(TRACE_OPTIONS),
      ...(["SELECT", "STOP", "BACKUP", "NOCOLL"] as const).map((option) => `ZENV-TKN-TRACE-${option}` as const),
    ],
    sample: () => tokenIf("ZENV-TKN-TRACING", true),
    prepare: prepareTrace,
  },
};
