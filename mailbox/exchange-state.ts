/**
 * Whether the two ends of a mailbox line agree on what is under way. Every courier follows this table.
 *
 * | State       | Means                                                 | The courier                                    |
 * |-------------|-------------------------------------------------------|------------------------------------------------|
 * | IN_STEP     | Both ends know where the other stands                 | Takes turns                                    |
 * | CUT_OFF     | A call has found the port or a modem signal gone      | Ends the message that was arriving, and pauses |
 * | OUT_OF_STEP | The far end may be in an exchange that we do not know | Resets the line, as with EOT, before all else  |
 */
import { StateMachine, type Transition } from "./state-machine.ts";

type State = "IN_STEP" | "CUT_OFF" | "OUT_OF_STEP";
type Event = "restarted" | "lost track" | "line failed" | "failure noted" | "reset begins";

// deno-fmt-ignore
const TRANSITIONS: readonly Transition<State, Event>[] = [
  [["IN_STEP"],                "restarted",     "OUT_OF_STEP"],
  [["IN_STEP"],                "lost track",    "OUT_OF_STEP"],
  [["IN_STEP", "OUT_OF_STEP"], "line failed",   "CUT_OFF"],
  [["CUT_OFF"],                "failure noted", "OUT_OF_STEP"],
  [["OUT_OF_STEP"],            "reset begins",  "IN_STEP"],
];

export class ExchangeState extends StateMachine<State, Event> {
  constructor() {
    super(TRANSITIONS, "IN_STEP");
  }
}
