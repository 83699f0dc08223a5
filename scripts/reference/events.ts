import { COMMAND_RETENTION, EVENT_RETENTION } from "../../lines/monitor/event-retention.ts";
import { EVENTS } from "../../lines/monitor/events.ts";
import { code, page, table } from "./markdown.ts";

export function eventsPage(): string {
  return page("Events", "lines/monitor/events.ts", [
    `\`GET /v1/events\` gives each caller's newest ${COMMAND_RETENTION.toLocaleString("en")} commands and ` +
    `${EVENT_RETENTION.toLocaleString("en")} other events, and filters them by ` +
    "`line`, `number` and `critical`. Each is also one line of the log on standard error. Numbers from 2001 are the " +
    "gateway's own; the others are those of Envoy and its neighbours.",
    table(
      ["Number", "Name", "Critical", "Meaning"],
      Object.values(EVENTS).map(({ number, name, critical, meaning }) => [
        number,
        code(name),
        critical ? "yes" : "",
        meaning,
      ]),
    ),
  ]);
}
