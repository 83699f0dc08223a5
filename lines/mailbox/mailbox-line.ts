import type { Opens } from "../calls/opens.ts";
import type { SessionLine } from "../calls/session.ts";
import type { LineSettings } from "../config/attribute.ts";
import type { LineInput } from "../input.ts";

/** What a mailbox knows of its line. */
export interface MailboxLine extends SessionLine {
  readonly name: string;
  readonly settings: LineSettings;
  readonly state: "STARTED" | "STOPPED" | "SUSPENDED";
  readonly changing: boolean;
  readonly opens: Opens;
  readonly input: LineInput;
}
