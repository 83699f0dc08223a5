/** The registry row of TINET. */
import { MODEM_CONTROLS } from "../protocol.ts";
import type { Protocol } from "../row.ts";
import { TERMINAL_LINE } from "../terminal-line/row.ts";
import { SELECT_OFFSET } from "./codes.ts";
import { describe, explain } from "./message.ts";
import { CONTROLS, TinetSupervisor } from "./supervisor.ts";
import { TinetTerminals } from "./terminals.ts";

export const tinet: Protocol = {
  ...TERMINAL_LINE,
  title: "TINET multipoint supervisor",
  calls: ["read", "write", "control", "haltpoll", "definelist", "changelist"],
  controls: { ...MODEM_CONTROLS, ...CONTROLS },
  refusingControls: [CONTROLS.keep, CONTROLS.reenter],
  acknowledgesWithEot: true,
  // A message begins with its own header, so a part of one means nothing, and `text` would have to spell that out.
  longMessages: "refused",
  typesFields: true,
  selectAddressOf: (pollAddress) => String.fromCharCode(pollAddress.charCodeAt(0) + SELECT_OFFSET),
  subtype: () => 9,
  createStation: (settings, link) => new TinetSupervisor(settings, link),
  explain,
  describe,
  farEnd: { createTerminals: (options) => new TinetTerminals(options), pollAddresses: ["!", "#"] },
};
