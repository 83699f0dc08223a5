import type { Clock } from "../base/clock.ts";
import type { OpenPort } from "../drivers/port.ts";
import type { Store } from "../store/store.ts";
import type { EventLog } from "./monitor/event-log.ts";

/** What all the lines of a gateway share. */
export interface Services {
  readonly clock: Clock;
  readonly openPort: OpenPort;
  readonly store: Store;
  readonly events: EventLog;
}
