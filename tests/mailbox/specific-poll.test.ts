/** A 3270 that has status to report answers every select with RVI, until a specific poll has fetched it. */
import { transcripts } from "../support/transcript.ts";

const line = (mailbox = {}) =>
  JSON.stringify({
    protocol: "bisync-supervisor",
    leadEot: false,
    mailbox: { select: ["--AA", "--  "], specificPoll: ["  AA", "    "], ...mailbox },
  });
const SELECT = "> 60 60 40 40 ENQ";
const SPECIFIC_POLL = "> 40 40 40 40 ENQ";
const STATUS = `${SELECT}
< RVI
> EOT
${SPECIFIC_POLL}
< SOH ['%R' STX 40 40 C2 40 ETX] BCC
> ACK1
< EOT`;
const TAKES_A = `${SELECT}
< ACK0
> STX ['A' ETX] BCC
< ACK1
> EOT`;

transcripts(`
scenario RVI to a select brings the specific poll, the status reaches the inbox, and the message goes with its one try
line ${line({ maxTries: 1 })}
quiet 5000
repeat 2
ask POST /outbox {"text": "A", "entry": 1}
${STATUS}
${TAKES_A}
end
ask GET /outbox/2 => {"state": "delivered", "tries": 1}
inbox [{"heading": "%R", "text": "  B ", "address": "    ", "entry": null}, {"possibleDuplicate": false}]
quiet 5000

scenario a device that is never ready uses up the message's tries
line ${line({ maxTries: 2 })}
ask POST /outbox {"text": "A", "entry": 1}
repeat 3
${STATUS}
end
quiet 10000
ask GET /outbox/1 => {"state": "failed", "error": 165, "tries": 2}

scenario a specific poll that gets EOT or silence disturbs neither the general poll nor the entries
line ${line({ poll: ['  ""'] })}
ask POST /outbox {"text": "A", "entry": 2}
> 40 40 7F 7F ENQ
< EOT
${SELECT}
< RVI
> EOT
${SPECIFIC_POLL}
< EOT
> 40 40 7F 7F ENQ
< EOT
${SELECT}
< RVI
> EOT
${SPECIFIC_POLL}
> EOT
> 40 40 7F 7F ENQ
events []
ask GET . => {"stations": [{"entry": 0, "kind": "poll", "address": "  \\"\\"", "active": true, "nonresponding": false}, {"entry": 1, "kind": "select", "address": "--AA", "active": true, "nonresponding": false}, {"entry": 2, "kind": "select", "address": "--  ", "active": true, "nonresponding": false}]}

scenario RVI to a block is an acknowledgment, and brings no specific poll
line ${line()}
ask POST /outbox {"text": "A", "entry": 1}
${SELECT}
< ACK0
> STX ['A' ETX] BCC
< RVI
> EOT
quiet 5000

scenario while the inbox is full the status waits in the station, and the message loses no try
line ${line({ inboxLimit: 1, maxTries: 1 })}
ask POST /outbox {"text": "A", "entry": 1}
${SELECT}
< RVI
> EOT
${SPECIFIC_POLL}
< STX ['1' ETX] BCC
> RVI
< EOT
${TAKES_A}
ask POST /outbox {"text": "A", "entry": 1}
${SELECT}
< RVI
> EOT
quiet 20000
ask DELETE /inbox?through=1
> EOT
${SPECIFIC_POLL}
< EOT
${TAKES_A}

scenario specificPoll is for a BISYNC supervisor, with one address for each select
line ${line()}
ask PATCH . {"mailbox": {"select": ["A", "B"], "specificPoll": ["a"]}} => {"error": 590, "key": "mailbox.specificPoll"}
ask PATCH . {"mailbox": {"select": ["A"], "specificPoll": ["\\u0005"]}} => {"error": 590, "key": "mailbox.specificPoll"}
ask PATCH . {"protocol": "bisync-tributary", "leadEot": null} => {"error": 590, "key": "mailbox.specificPoll"}
`);
