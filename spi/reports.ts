/** The data tokens of the commands that show something. */
import process from "node:process";
import type { Catalogue } from "../gateway/catalogue.ts";
import type { NodeStatus } from "../gateway/cluster/status.ts";
import { sameJson } from "../gateway/redefine.ts";
import { DEVICE_TYPE, shownTo, statusOf } from "../gateway/status.ts";
import type { Principal } from "../gateway/tokens.ts";
import type { AttributeName, Attributes } from "../lines/config/attribute.ts";
import { type Profile, TEMPLATES } from "../lines/config/profiles.ts";
import { attributesInForce } from "../lines/config/settings.ts";
import type { GatewayLine } from "../gateway/gateway-line.ts";
import type { StatisticsReport } from "../lines/monitor/statistics.ts";
import { PROTOCOLS } from "../protocols/registry.ts";
import { type Token, tokenIf } from "./buffer.ts";
import { attributeToken, statisticsToken } from "./catalogue.ts";
import { cutText, TEXT_LIMIT } from "./records.ts";
import { timestampOf } from "./values.ts";

/** Which attributes INFO gives: the main ones, all that are in force, or those set on the object itself. */
export type Depth = "summary" | "detail" | "own";

/** With `showsUnset`, null is a value that somebody gave. */
function attributeTokens(attributes: Attributes, showsUnset = false): Token[] {
  return Object.entries(attributes).flatMap(([name, value]) => {
    if (value !== null) return [{ name: attributeToken(name as AttributeName), value }];
    return showsUnset ? tokenIf("ZENV-TKN-UNSET", name) : [];
  });
}

export function profileInfo({ template, attributes }: Profile, depth: Depth): Token[] {
  const inherited = depth === "own" ? TEMPLATES[template].attributes : {};
  const shown = Object.entries(attributes).filter(([key, value]) => !sameJson(value, inherited[key as AttributeName]));
  return [
    ...tokenIf("ZWAN-TKN-PROFILE-NAME", template),
    ...depth === "summary" ? [] : attributeTokens(Object.fromEntries(shown), true),
  ];
}

const LARGEST_INT = 0x7fff;

/** A DEVICE shows its two layers. A LINE shows all four, as an application finds them. */
export function lineInfo(
  line: GatewayLine,
  type: "LINE" | "DEV",
  depth: Depth,
  catalogue: Catalogue,
  viewer: Principal,
): Token[] {
  const settings = type === "DEV"
    ? catalogue.resolve(line.definition).settings
    : line.opens.session?.settings ?? line.settings;
  const { protocol, synchronous, port, multi, profile, recordSize } = settings;
  // Envoy's token has 16 bits, so a larger size goes in the attribute's own.
  const fitsInt = recordSize <= LARGEST_INT;
  const brief = { protocol, synchronous, port, multi, profile, ...!fitsInt && { recordSize } };
  const inForce = { ...brief, ...depth === "detail" && attributesInForce(settings) };
  return [
    ...tokenIf("ZWAN-TKN-DEVTYPE", DEVICE_TYPE),
    ...tokenIf("ZWAN-TKN-DEV-SUBTYPE", PROTOCOLS[protocol].subtype(settings)),
    ...tokenIf("ZWAN-TKN-RECSIZE", fitsInt ? recordSize : undefined),
    ...depth === "own"
      ? attributeTokens(shownTo(viewer, type === "DEV" ? line.definition : line.layers.alterations), true)
      : attributeTokens(shownTo(viewer, inForce)),
  ];
}

export function lineStatus(line: GatewayLine, inDetail: boolean): Token[] {
  const { ldev, farEnd, call, reason, opens, tracing, path, lineState, health, problems, mailbox } = statusOf(line);
  const { port, backupPort } = line.units[0].settings;
  const summary = [
    ...tokenIf("ZENV-TKN-NODE", line.node),
    ...tokenIf("ZENV-TKN-LDEV", ldev),
    ...tokenIf("ZENV-TKN-PID", ldev && process.pid),
    ...attributeTokens({ port: path === "backup" ? backupPort : port }),
    ...tokenIf("ZENV-TKN-FAR-END", farEnd),
    ...tokenIf("ZENV-TKN-CALL", call?.toUpperCase()),
    ...tokenIf("ZENV-TKN-REASON", cutText(reason, TEXT_LIMIT)),
    ...tokenIf("ZENV-TKN-HEALTH", health.toUpperCase()),
    // The state says that much.
    ...problems.filter(({ code }) => code !== "stopped" && code !== "port-absent")
      .flatMap(({ code, detail }) => tokenIf("ZENV-TKN-PROBLEM", cutText(`${code}: ${detail}`, TEXT_LIMIT))),
  ];
  if (!inDetail) return summary;
  return [
    ...summary,
    ...tokenIf("ZENV-TKN-OPENS", opens),
    ...tokenIf("ZENV-TKN-TRACING", tracing),
    ...tokenIf("ZENV-TKN-PATH", path),
    ...tokenIf("ZENV-TKN-LINE-STATE", lineState),
    ...tokenIf("ZENV-TKN-INBOX", mailbox?.inbox),
    ...tokenIf("ZENV-TKN-OUTBOX", mailbox?.outbox),
    ...tokenIf("ZENV-TKN-IN-DOUBT", mailbox?.inDoubt),
  ];
}

export function nodeStatus({ alive, url, lines, version }: NodeStatus): Token[] {
  return [
    ...tokenIf("ZCOM-TKN-OBJSTATE", alive ? "STARTED" : "STOPPED"),
    ...tokenIf("ZENV-TKN-NODE-LINES", lines),
    ...tokenIf("ZENV-TKN-NODE-VERSION", version),
    ...tokenIf("ZENV-TKN-NODE-URL", url),
  ];
}

export function statisticsTokens(report: StatisticsReport): Token[] {
  return Object.entries(report).map(([name, value]) => ({
    name: statisticsToken(name),
    value: typeof value === "string" ? timestampOf(new Date(value)) : value,
  }));
}
