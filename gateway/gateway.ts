import type { Clock } from "../base/clock.ts";
import { type OpenPort, PortError } from "../drivers/port.ts";
import { openPort } from "../drivers/registry.ts";
import { EventLog, type RaisedEvent } from "../lines/monitor/event-log.ts";
import { FaultReporter } from "../lines/monitor/faults.ts";
import type { Services } from "../lines/services.ts";
import type { Store } from "../store/store.ts";
import { boot } from "./boot.ts";
import { Catalogue } from "./catalogue.ts";
import { Cluster, type NodeOptions } from "./cluster/cluster.ts";
import { CommandQueue } from "./command-queue.ts";
import { Operator } from "./operator.ts";
import { PortPolicy } from "./port-policy.ts";

/** What a mailbox gets to finish its message when the gateway stops, which it does within 2 s. */
const SHUTDOWN_GRACE_MS = 700;

export interface GatewayOptions {
  readonly store: Store;
  readonly clock: Clock;
  /** Definitions by name, applied at the start. */
  readonly lines?: Readonly<Record<string, unknown>>;
  /** Patterns of the devices and hosts that lines may use. None: any. */
  readonly allowedPorts?: readonly string[];
  readonly log?: (event: RaisedEvent) => void;
  /** Makes it one of the nodes of `store`, which must be one that gateways can share. */
  readonly node?: NodeOptions;
  /** In place of the real drivers. */
  readonly openPort?: OpenPort;
}

/**
 * The I/O process: all lines, and the way in for every face.
 *
 * @example
 * const { line } = await gateway.operator("alice").define("ENV1", { protocol: "async", port: "/dev/ttyUSB0" });
 * const open = line.open({});
 * const read = await open.wait(open.start({ kind: "read" }), { waitMs: 5000 });
 */
export class Gateway implements Services {
  readonly clock: Clock;
  readonly store: Store;
  readonly openPort: OpenPort;
  readonly faults: FaultReporter;
  readonly catalogue: Catalogue;
  readonly commandQueue = new CommandQueue();
  /** Only on one of several nodes. `catalogue` then has just the lines that this node runs. */
  readonly cluster: Cluster | undefined;

  private constructor(options: GatewayOptions, readonly events: EventLog) {
    const policy = new PortPolicy(options.allowedPorts ?? []);
    this.clock = options.clock;
    this.store = options.store;
    this.faults = new FaultReporter(this.events, this.clock);
    this.store.onFailure = (failure) => this.faults.storeFailed(failure);
    this.catalogue = new Catalogue(this, policy);
    this.cluster = options.node && new Cluster(this, this.store.membership!, options.node);
    // A stored line may be older than the allow-list.
    this.openPort = (address, portOptions) =>
      policy.allows(address)
        ? (options.openPort ?? openPort)(address, portOptions)
        : Promise.reject(new PortError("unusable", `${address} is not on this gateway's allow-list of ports`));
  }

  /** Rejects with a `ConfigurationRefusal` if a line of `options.lines` is bad. */
  static async start(options: GatewayOptions): Promise<Gateway> {
    const events = await EventLog.open(options.store.events, options.clock, options.log ?? (() => {}));
    const gateway = new Gateway(options, events);
    try {
      const { lines = {} } = options;
      await (gateway.cluster ? gateway.cluster.start(lines) : boot(gateway, gateway.catalogue, lines));
    } catch (error) {
      await gateway.stop();
      throw error;
    }
    return gateway;
  }

  /** The sensitive commands, given in the name of `who`, and passed on by the node `via` if by any. */
  operator(who: string, via?: string): Operator {
    return new Operator(this, who, via);
  }

  /** Ends every pending call with 66 and lets go of every port. The store is left to whoever opened it. */
  async stop(): Promise<void> {
    await this.cluster?.handOverAll(SHUTDOWN_GRACE_MS);
    this.commandQueue.close();
    const stopAll = (graceMs: number) =>
      Promise.all(
        this.catalogue.lines.map((line) => line.writer ? undefined : line.stop("the gateway is stopping", graceMs)),
      );
    await stopAll(SHUTDOWN_GRACE_MS);
    // A command that was under way may have started one more.
    await this.commandQueue.allBut();
    await stopAll(0);
    for (const line of this.catalogue.lines) line.close();
    await Promise.all([this.cluster?.close(), this.events.close()]);
  }
}
