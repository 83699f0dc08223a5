/** The registry row of ADM-2. */
import { MODEM_CONTROLS } from "../protocol.ts";
import type { Protocol } from "../row.ts";
import { describeWire } from "../terminal-line/block.ts";
import { TERMINAL_LINE } from "../terminal-line/row.ts";
import { SEND_EOT } from "../terminal-line/supervisor.ts";
import { OPENERS } from "./codes.ts";
import { explain } from "./message.ts";
import { Adm2Supervisor } from "./supervisor.ts";
import { Adm2Terminals } from "./terminals.ts";

export const adm2: Protocol = {
  ...TERMINAL_LINE,
  title: "ADM-2 multipoint supervisor",
  calls: ["read", "write", "writeread", "control", "haltpoll", "definelist", "changelist"],
  controls: { ...MODEM_CONTROLS, eot: SEND_EOT },
  refusingControls: [SEND_EOT],
  longMessages: "separate",
  selectAddressOf: (pollAddress) => pollAddress,
  subtype: ({ burroughsMultipoint }) => burroughsMultipoint ? 10 : 8,
  createStation: (settings, link) => new Adm2Supervisor(settings, link),
  explain,
  describe: (wire, settings) => describeWire(wire, OPENERS, settings),
  farEnd: { createTerminals: (options) => new Adm2Terminals(options), pollAddresses: ["1", "2"] },
};
