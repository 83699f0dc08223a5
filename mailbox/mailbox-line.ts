import type { Opens } from "../lines/calls/opens.ts";
import type { SessionLine } from "../lines/calls/session.ts";
import type { LineSettings } from "../lines/config/attribute.ts";
import type { LineInput } from "../lines/input.ts";

/** What a mailbox knows of its line. */
export interface MailboxLine extends SessionLine {
  readonly name: string;
  readonly settings: LineSettings;
  readonly state: "STARTED" | "STOPPED" | "SUSPENDED";
  readonly changing: boolean;
  readonly opens: Opens;
  readonly input: LineInput;
}
