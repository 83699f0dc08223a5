/** The registry row of TINET. */
import { maxTransfer, MODEM_CONTROLS, type Protocol } from "../protocol.ts";
import { SELECT_OFFSET } from "./codes.ts";
import { describe, explain } from "./message.ts";
import { CONTROLS, TinetSupervisor } from "./supervisor.ts";

export const tinet: Protocol = {
  title: "TINET multipoint supervisor",
  calls: ["read", "write", "control", "haltpoll", "definelist", "changelist"],
  controls: { ...MODEM_CONTROLS, ...CONTROLS },
  refusingControls: [CONTROLS.keep, CONTROLS.reenter],
  minWriteCount: 3,
  multipoint: true,
  selectAddressOf: (pollAddress) => String.fromCharCode(pollAddress.charCodeAt(0) + SELECT_OFFSET),
  subtype: () => 9,
  maxReadCount: maxTransfer,
  createStation: (settings, link) => new TinetSupervisor(settings, link),
  explain,
  describe,
};
