import { type Layers, Line } from "../lines/line.ts";
import type { Services } from "../lines/services.ts";
import { Mailbox } from "../mailbox/mailbox.ts";

/** A line as the gateway has it: joined to its mailbox, which is idle unless the definition has `mailbox`. */
export class GatewayLine extends Line {
  readonly mailbox: Mailbox;

  constructor(name: string, layers: Layers, services: Services) {
    super(name, layers, services);
    this.application = this.mailbox = new Mailbox(this, services);
  }
}
