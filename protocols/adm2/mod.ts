/** The registry row of ADM-2. */
import { maxTransfer, MODEM_CONTROLS, type Protocol } from "../protocol.ts";
import { describeWire } from "../terminal-line/block.ts";
import { SEND_EOT } from "../terminal-line/supervisor.ts";
import { OPENERS } from "./codes.ts";
import { explain } from "./message.ts";
import { Adm2Supervisor } from "./supervisor.ts";

export const adm2: Protocol = {
  title: "ADM-2 multipoint supervisor",
  calls: ["read", "write", "writeread", "control", "haltpoll", "definelist", "changelist"],
  controls: { ...MODEM_CONTROLS, eot: SEND_EOT },
  refusingControls: [SEND_EOT],
  minWriteCount: 3,
  multipoint: true,
  selectAddressOf: (pollAddress) => pollAddress,
  subtype: ({ burroughsMultipoint }) => burroughsMultipoint ? 10 : 8,
  maxReadCount: maxTransfer,
  createStation: (settings, link) => new Adm2Supervisor(settings, link),
  explain,
  describe: (wire, settings) => describeWire(wire, OPENERS, settings),
};
