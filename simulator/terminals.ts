/** The far end of an ADM-2 or TINET line: the protocols' model terminals, joined to a port. */
import { ERROR, Refusal } from "../base/errors.ts";
import { PortError } from "../drivers/port.ts";
import { Connection, portRefusal } from "../lines/connection.ts";
import { portFormatOf } from "../lines/port-format.ts";
import { parityTable } from "../protocols/parity.ts";
import { PROTOCOLS } from "../protocols/registry.ts";
import type { Multidrop, MultidropOptions } from "../protocols/terminal-line/multidrop.ts";
import type { FarEnd, FarEndOptions, SimulatedMessage } from "./far-end.ts";

const nothing = () => {};

export class Terminals implements FarEnd {
  readonly #terminals: Multidrop;
  readonly #connection: Connection;

  private constructor(private readonly options: FarEndOptions) {
    const { settings, stations, faults: { silent = [], badChecks = 0, naks = 0 }, clock, openPort, tell } = options;
    const withParity = parityTable(settings.parityBy === "gateway" ? settings.parity : "none");
    const multidrop: MultidropOptions = {
      addresses: stations.map(({ poll }) => poll),
      send: (bytes) => this.#connection.port?.write(bytes.map((byte) => withParity[byte]), nothing),
      shown: ({ address, text }) => options.received({ address, text }),
      acknowledged: ({ address }) => tell(`a message of terminal ${JSON.stringify(address)} is delivered`),
    };
    this.#terminals = PROTOCOLS[settings.protocol].farEnd!.createTerminals!(multidrop);
    for (const { poll } of stations) {
      Object.assign(this.#terminals.faults(poll), {
        silent: silent === true || silent.includes(poll),
        badChecks,
        naks,
      });
    }
    this.#connection = new Connection(settings.port!, portFormatOf(settings), {
      openPort,
      clock,
      owner: "the simulator",
    }, {
      data: (bytes) => this.#terminals.receive(bytes),
      fault: nothing,
      signalsChanged: nothing,
      stillAbsent: nothing,
      callerLeft: tell,
      lost: tell,
      regained: () => tell("the port is back"),
    });
  }

  static async start(options: FarEndOptions): Promise<Terminals> {
    const terminals = new Terminals(options);
    const connection = terminals.#connection;
    connection.setDtr(true);
    await connection.open().catch((error) => {
      if (!(error instanceof PortError) || error.kind !== "absent") throw portRefusal(error);
      options.tell(error.message);
      connection.keepTrying();
    });
    return terminals;
  }

  get farEnd(): string | undefined {
    return this.#connection.port?.farEnd;
  }

  // deno-lint-ignore require-await
  async send(
    { address = this.options.stations[0].poll, text, functionKey, data, heading }: SimulatedMessage,
  ): Promise<void> {
    if (data || heading !== undefined) throw new Refusal(ERROR.BAD_PARAMETER, "a terminal sends text, with no heading");
    // An entry's fields are parted by tabs, as the terminals report them.
    const input = PROTOCOLS[this.options.settings.protocol].typesFields && text !== undefined
      ? { fields: text.split("\t").map((text) => ({ text })) }
      : { text, functionKey };
    if (!this.#terminals.queue(address, input)) throw new Refusal(ERROR.NO_ROOM, "the terminal's queue is full");
  }

  stop(): Promise<void> {
    return this.#connection.close();
  }
}
