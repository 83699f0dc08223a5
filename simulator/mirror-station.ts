/** The far end of a protocol that the gateway can also play the other side of: a private gateway with a mailbox. */
import { ERROR, Refusal } from "../base/errors.ts";
import { Gateway } from "../gateway/gateway.ts";
import { ATTRIBUTES } from "../lines/config/attributes.ts";
import type { Attributes, Definition, LineSettings } from "../lines/config/attribute.ts";
import type { MailboxDefinition } from "../lines/config/mailbox-options.ts";
import { attributesInForce, fits, traitsOf } from "../lines/config/settings.ts";
import type { GatewayLine } from "../gateway/gateway-line.ts";
import { EVENTS } from "../lines/monitor/events.ts";
import type { InboxMessage } from "../mailbox/inbox.ts";
import { isFinished } from "../mailbox/outbox-rows.ts";
import { PROTOCOLS } from "../protocols/registry.ts";
import { SqliteStore } from "../store/sqlite/sqlite-store.ts";
import type { FarEnd, FarEndOptions, SimulatedMessage, StationAddress } from "./far-end.ts";
import { faultyPort } from "./faulty-port.ts";

const POLL_INTERVAL_MS = 100;
/** The simulator's mailbox goes on trying until the user's application is there to read. */
const MAILBOX = { maxTries: 1_000_000, retentionMs: 60_000, outboxLimit: 1000 };
const FOREVER = { waitMs: Infinity };

/** As JES2, RSCS and POWER word it. */
const SIGN_ON = /^\W*SIGNON\b.*\n$/;

/** How the gateway's line exchanges files, if it does. */
function fileOptionsOf({ mailbox }: LineSettings): MailboxDefinition {
  if (!mailbox?.emulation) return {};
  const { emulation, columns, blockBytes, compress, transparent } = mailbox;
  // The gateway sends ETX only at the end of a file.
  return { emulation, columns, blockBytes, compress, transparent, fileEnd: "etx" };
}

function mirrored({ settings }: FarEndOptions, stations: readonly StationAddress[]): Definition {
  const protocol = PROTOCOLS[settings.protocol].farEnd?.protocol ?? settings.protocol;
  const addresses = { poll: stations.map(({ poll }) => poll), select: stations.map(({ select }) => select) };
  // The user's tributary is silent until its application READs. With no other to hold up, it is not polled slowly.
  const quickPolling = stations.length === 1 && { slowPollMs: POLL_INTERVAL_MS };
  const wanted: Attributes = {
    ...attributesInForce(settings),
    station: settings.station === "primary" ? "secondary" : "primary",
    pollIntervalMs: POLL_INTERVAL_MS,
    readOnly: false,
    cancelEcho: false,
    settleMs: 0,
    profile: null,
    mailbox: {
      ...MAILBOX,
      ...PROTOCOLS[protocol].multipoint && addresses,
      ...quickPolling,
      ...fileOptionsOf(settings),
    },
  };
  if (!settings.speedIsGiven) delete wanted.speed;
  const traits = traitsOf({ ...settings, protocol });
  const kept = Object.entries(wanted).filter(([name]) => fits(ATTRIBUTES[name as keyof Attributes].on, traits));
  return { ...Object.fromEntries(kept), protocol };
}

export class MirrorStation implements FarEnd {
  private constructor(
    private readonly gateway: Gateway,
    private readonly line: GatewayLine,
    /** The stations that answer. A silent one is left out of the list. */
    private readonly stations: readonly StationAddress[],
    private readonly options: FarEndOptions,
  ) {}

  static async start(options: FarEndOptions): Promise<MirrorStation> {
    const { settings, clock, tell } = options;
    const silent = typeof options.faults.silent === "object" ? options.faults.silent : [];
    const answering = options.stations.filter(({ poll }) => !silent.includes(poll));
    const isAllSilent = silent.length > 0 && answering.length === 0;
    const stations = isAllSilent ? options.stations : answering;
    const gateway = await Gateway.start({
      clock,
      store: SqliteStore.inMemory(),
      openPort: faultyPort(options.openPort, { ...options.faults, ...isAllSilent && { silent: true } }, settings),
      log: ({ number, critical, message }) => (critical || number === EVENTS.portBack.number) && tell(message),
    });
    const { line } = await gateway.operator("the simulator").define("SIMULATOR", mirrored(options, stations));
    const station = new MirrorStation(gateway, line, stations, options);
    station.#receive();
    return station;
  }

  get farEnd(): string | undefined {
    return this.line.connection?.port?.farEnd;
  }

  async #receive(): Promise<void> {
    const { mailbox } = this.line;
    for (let after = 0; !mailbox.inbox.closed;) {
      for (const message of await mailbox.inbox.read(after, 100, FOREVER)) {
        this.#report(message);
        after = message.seq;
      }
      if (!mailbox.inbox.closed) await mailbox.removeReceived(after).catch(() => {});
    }
  }

  #report({ text, data, heading, entry, device, incomplete }: InboxMessage): void {
    const { received, tell, settings } = this.options;
    if (settings.mailbox?.emulation) {
      // It may hold a password, which must be neither printed nor sent back to the line's inbox.
      if (SIGN_ON.test(text ?? "")) return tell("received a sign-on");
      if (incomplete) return tell("received a part of a file, and dropped it");
    }
    const address = entry === undefined ? undefined : this.stations[entry % this.stations.length].poll;
    const content = text === undefined && data ? { data } : { text: text ?? "" };
    received({ address, heading, ...content, ...device && { device } });
  }

  async send({ address, functionKey, ...outgoing }: SimulatedMessage): Promise<void> {
    const { stations, line: { mailbox, settings } } = this;
    if (functionKey !== undefined) throw new Refusal(ERROR.BAD_PARAMETER, "only an ADM-2 terminal has function keys");
    const index = address === undefined ? 0 : stations.findIndex(({ poll }) => poll === address);
    if (index < 0) {
      throw new Refusal(ERROR.BAD_PARAMETER, `there is no station ${JSON.stringify(address)} that answers`);
    }
    const firstEntry = PROTOCOLS[settings.protocol].discipline === "supervisor" ? stations.length : 0;
    const entry = stations.length > 0 ? firstEntry + index : undefined;
    const { id } = await mailbox.post({ ...outgoing, entry }, {}, { waitMs: 0 });
    mailbox.outbox.find(id, FOREVER).then(
      ({ state }) => isFinished(state) && this.options.tell(`message ${id} is ${state}`),
      () => {},
    );
  }

  async stop(): Promise<void> {
    await this.line.stop("the simulator is stopping", 0);
    await this.gateway.stop();
    await this.gateway.store.close();
  }
}
