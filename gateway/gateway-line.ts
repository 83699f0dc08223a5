import type { OpenPort } from "../drivers/port.ts";
import type { Definition } from "../lines/config/attribute.ts";
import { type Layers, Line } from "../lines/line.ts";
import type { EventData, EventKind } from "../lines/monitor/events.ts";
import type { Services } from "../lines/services.ts";
import { Mailbox } from "../mailbox/mailbox.ts";

export interface LineServices extends Services {
  /** Only on one of several nodes. */
  readonly cluster?: {
    readonly self: { readonly name: string };
    guarding(openPort: OpenPort, line: () => GatewayLine): OpenPort;
    reachesPort(name: string, definition: Definition): boolean;
  };
}

/** A line as the gateway has it: joined to its mailbox, which is idle unless the definition has `mailbox`. */
export class GatewayLine extends Line {
  readonly mailbox: Mailbox;
  /** The name of this node, if the gateway is one of several. */
  readonly node: string | undefined;
  readonly #cluster: LineServices["cluster"];

  constructor(name: string, layers: Layers, services: LineServices) {
    const { cluster, clock, store, events } = services;
    const openPort = cluster?.guarding(services.openPort, () => this);
    super(name, layers, openPort ? { clock, store, events, openPort } : services);
    this.node = cluster?.self.name;
    this.#cluster = cluster;
    this.application = this.mailbox = new Mailbox(this, services);
  }

  /** False if that definition leaves its port to other nodes. */
  mayKeepPort(definition: Definition): boolean {
    return this.#cluster?.reachesPort(this.name, definition) ?? true;
  }

  /** A former owner may report on a line after the next one has, so an event says whose it is. */
  override raise(kind: EventKind, message: string, data?: EventData): void {
    super.raise(kind, message, this.node ? { ...data, node: this.node } : data);
  }
}
