import type { CallState } from "../drivers/port.ts";
import type { Attributes, Definition } from "../lines/config/attribute.ts";
import { noticesOf } from "../lines/config/notices.ts";
import { withoutSecrets } from "../lines/config/secrets.ts";
import { attributesInForce } from "../lines/config/settings.ts";
import type { GatewayLine } from "./gateway-line.ts";
import type { SummaryState } from "../lines/line.ts";
import type { Statistics } from "../lines/monitor/statistics.ts";
import { isSpecificPoll } from "../mailbox/addresses.ts";
import type { MailboxStatus } from "../mailbox/mailbox.ts";
import type { LineState, ListEntryStatus } from "../protocols/protocol.ts";
import { PROTOCOLS } from "../protocols/registry.ts";
import { healthOf, type LineHealth } from "./health.ts";
import { maySeeSecrets, type Principal } from "./tokens.ts";

/** Guardian's device type of every Envoy line. */
export const DEVICE_TYPE = 7;

/** DEVICEINFO and STATUS in one. */
export interface LineStatus extends LineHealth {
  readonly name: string;
  readonly state: SummaryState;
  readonly reason?: string;
  readonly node?: string;
  readonly lineState: LineState;
  readonly definition: Definition;
  readonly deviceType: number;
  readonly deviceSubtype: number;
  /** DEVICEINFO's physical record length: the intermediate block size, in words. */
  readonly recordLength: number;
  readonly recordSize: number;
  readonly ldev?: number;
  readonly opens: number;
  readonly path: "primary" | "backup";
  readonly farEnd?: string;
  readonly signals?: { dsr: boolean; cts: boolean; dcd: boolean };
  readonly call?: CallState;
  readonly tracing: boolean;
  readonly totals: Statistics["totals"];
  readonly mailbox?: MailboxStatus;
}

export interface LineDetail extends LineStatus {
  /** Every attribute that the line has, as the four layers leave it. */
  readonly settings: Attributes;
  readonly stations: ListEntryStatus[];
  readonly notices?: string[];
}

/** Attributes as this caller may see them. With no caller, as anyone may. */
export function shownTo<Layer extends Attributes>(viewer: Principal | undefined, layer: Layer): Layer {
  return viewer && maySeeSecrets(viewer) ? layer : withoutSecrets(layer);
}

export function statusOf(line: GatewayLine, viewer?: Principal): LineStatus {
  const { session } = line.opens;
  const settings = session?.settings ?? line.settings;
  const port = line.connection?.port;
  const mailbox = line.mailbox.status();
  return {
    name: line.name,
    state: line.state,
    reason: line.reason,
    node: line.node,
    ...healthOf(line, mailbox),
    lineState: session?.lineState ?? "CONTROL",
    definition: shownTo(viewer, line.definition),
    deviceType: DEVICE_TYPE,
    deviceSubtype: PROTOCOLS[settings.protocol].subtype(settings),
    recordLength: Math.ceil(settings.itbBytes / 2),
    recordSize: settings.recordSize,
    ldev: line.ldev,
    opens: line.opens.count,
    path: line.path,
    farEnd: port?.farEnd,
    signals: port && { dsr: port.signals.dsr, cts: port.signals.cts, dcd: port.signals.dcd },
    call: port?.call?.state,
    tracing: line.trace.capturing,
    totals: line.statistics.totals,
    mailbox,
  };
}

export function detailOf(line: GatewayLine, viewer: Principal): LineDetail {
  const { session } = line.opens;
  const notices = noticesOf(session?.settings ?? line.settings);
  return {
    ...statusOf(line, viewer),
    notices: notices.length > 0 ? notices : undefined,
    // A mailbox's own open has values that no definition may have, such as 1,024 buffers.
    settings: shownTo(viewer, attributesInForce(session && !line.settings.mailbox ? session.settings : line.settings)),
    stations: session?.station.listStatus().filter(({ entry }) => !isSpecificPoll(line.settings, entry)) ?? [],
  };
}
