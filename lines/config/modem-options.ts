import { z } from "zod";
import { CARRIER_WATCHES, commandsOf, dialStringOf, LONGEST_COMMAND } from "../../drivers/modem/settings.ts";

const DAY_MS = 86_400_000;
const MOST_INIT_LINES = 16;
/** The `D` takes one of the command's characters. */
const LONGEST_NUMBER = LONGEST_COMMAND - 1;

export const MODEM_DEFAULTS = { idleMs: 30_000, redialMs: 60_000 };

/** With nothing else allowed, a number can never carry a command. */
const number = z.string().max(2 * LONGEST_COMMAND)
  .regex(/^[0-9*#,TPWtpw ()-]*$/, "may hold only digits, * # , T P W, spaces, - and brackets")
  .refine((text) => /\d/.test(text), "needs a digit")
  .refine((text) => dialStringOf(text).length <= LONGEST_NUMBER, `must have at most ${LONGEST_NUMBER} characters`);

const initLine = z.string().min(1).max("AT".length + LONGEST_COMMAND).regex(/^[ -~]*$/, "must be printable ASCII")
  .refine((line) => commandsOf(line).length <= LONGEST_COMMAND, `must have at most ${LONGEST_COMMAND} characters`)
  .refine((line) => !/^ *[DA]/i.test(commandsOf(line)), "must not dial or answer: the gateway does that");

export const modemSchema = z.strictObject({
  dial: number.optional().describe(
    "The number: digits, `*`, `#`, `,` to pause, `W` to await a dial tone, `T` or `P` for tone or pulse. " +
      "Without it the line answers",
  ),
  init: z.array(initLine).max(MOST_INIT_LINES).optional().describe(
    "Command lines that follow the gateway's own before each call, such as `&Q1`. The `AT` may be left out",
  ),
  carrier: z.enum(CARRIER_WATCHES).meta({ id: "CarrierWatch" }).optional().describe(
    "What shows that a call has ended: DCD, DSR on a half-duplex modem, the words NO CARRIER, or nothing. " +
      "Default `dcd`, and `text` on a port with no signals",
  ),
  idleMs: z.int().min(100).max(DAY_MS).optional().describe(
    `A mailbox hangs up when no message has passed for this long. Default ${MODEM_DEFAULTS.idleMs}`,
  ),
  redialMs: z.int().min(MODEM_DEFAULTS.redialMs).max(DAY_MS).optional().describe(
    `A mailbox's pause after a dial that failed, or a call that delivered nothing. Default ${MODEM_DEFAULTS.redialMs}`,
  ),
}).meta({ id: "ModemOptions" });

export type ModemDefinition = z.infer<typeof modemSchema>;
