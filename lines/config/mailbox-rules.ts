/** Which of a mailbox's options go together, and with which lines. */
import { CommandRefusal } from "../../base/refusal.ts";
import { fileFormatOf } from "../../protocols/files.ts";
import { PROTOCOLS } from "../../protocols/registry.ts";
import type { Settings } from "../../protocols/settings.ts";
import type { MailboxDefinition } from "./mailbox-options.ts";

const NEED_EMULATION = ["columns", "compress", "transparent", "fileEnd", "signOn"] as const;

function forbid(isBroken: boolean, option: keyof MailboxDefinition | undefined, reason: string): void {
  if (isBroken) throw new CommandRefusal("bad-value", reason, option ? `mailbox.${option}` : "mailbox");
}

function checkLists({ poll = [], select = [], specificPoll }: MailboxDefinition, { protocol }: Settings): void {
  const { multipoint, discipline, controls } = PROTOCOLS[protocol];
  const addresses = poll.length + select.length;
  forbid(multipoint && addresses === 0, undefined, `on ${protocol} lines it needs poll or select addresses`);
  forbid(!multipoint && addresses > 0, undefined, `${protocol} lines have no poll or select addresses`);
  if (!specificPoll) return;
  const selectsWithRvi = discipline === "supervisor" && "rvi" in controls;
  forbid(!selectsWithRvi, "specificPoll", `${protocol} lines make no select that RVI could answer`);
  const reason = `needs one address for each of select, which has ${select.length}`;
  forbid(specificPoll.length !== select.length, "specificPoll", reason);
}

function checkEmulation(mailbox: MailboxDefinition, settings: Settings): void {
  const { emulation } = mailbox;
  if (!emulation) {
    for (const option of NEED_EMULATION) forbid(mailbox[option] !== undefined, option, "needs mailbox.emulation");
    return;
  }
  const { files } = PROTOCOLS[settings.protocol];
  const reason = files ? files.whyUnable(emulation, settings) : "is for point-to-point BISYNC lines";
  if (reason) forbid(true, "emulation", reason);
  const { columns, blockBytes, compress } = fileFormatOf(emulation, mailbox, settings);
  forbid(compress && emulation === "2780", "compress", "a 2780 has no compression");
  forbid(columns > blockBytes, "columns", `is ${columns}, and must be at most blockBytes, which is ${blockBytes}`);
}

export function checkMailbox(mailbox: MailboxDefinition, settings: Settings): void {
  checkLists(mailbox, settings);
  const objection = PROTOCOLS[settings.protocol].needsApplication?.(settings);
  if (objection) forbid(true, undefined, objection.reason);
  checkEmulation(mailbox, settings);
}
