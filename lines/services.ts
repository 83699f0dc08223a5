import type { Clock } from "../base/clock.ts";
import type { OpenPort } from "../drivers/port.ts";
import type { Database } from "../store/database.ts";
import type { EventLog } from "./monitor/event-log.ts";

/** What all the lines of a gateway share. */
export interface Services {
  readonly clock: Clock;
  readonly openPort: OpenPort;
  readonly database: Database;
  readonly events: EventLog;
}
