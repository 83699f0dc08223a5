/** A far end that stalls answers both a buffer and its repeat. No block that it sends that way may be lost. */
import { transcripts } from "../../support/transcript.ts";
import { line } from "./point-to-point-steps.ts";

const STALLED = `${line({ multileaving: true, retries: 1 })}
start writeread {"message": "=ACK0"}
> ACK0
> ACK0
< STX ['B1' ETB] BCC
done {"error": 0, "text": "B1"}`;

transcripts(`
scenario a kept block is no answer to the buffer, whose delivery stays unknown
${STALLED}
< STX ['B2' ETB] BCC
do writeread {"text": "A"} => {"error": 0, "text": "B2", "delivery": "unknown"}
> STX ['A' ETX] BCC
stats {"messagesReceived": 2}

scenario a block that has begun when the next call sends is that call's result
${STALLED}
<< SYNS STX 'HE'
start writeread {"message": "=ACK0"}
> ACK0
<< 'LLO' ETX 0B 45 PAD
done {"error": 0, "text": "HELLO"}

scenario so is one of which only the SYNs have come
${STALLED}
<< SYNS
start writeread {"message": "=ACK0"}
> ACK0
<< STX ['B2' ETB] BCC PAD
done {"error": 0, "text": "B2"}

scenario a block right behind a NAK outlives the repeat that the NAK draws
${STALLED}
start writeread {"text": "A"}
> STX ['A' ETX] BCC
< NAK PAD SYNS STX ['B2' ETB] BCC
> STX ['A' ETX] BCC
done {"error": 0, "text": "B2"}

scenario blocks that come after the call has timed out are kept in order, through a lost port
${line({ multileaving: true, retries: 1 })}
do writeread {"message": "=ACK0"} => {"error": 162, "lineState": "CONTROL"}
> ACK0
> ACK0
< STX ['B1' ETB] BCC
< STX ['B2' ETB] BCC
hangup
plug
do read => {"error": 0, "text": "B1", "lineState": "CONVERSATIONAL"}
do read => {"error": 0, "text": "B2"}

scenario a kept block waits for a call that has room for it, and for one that is not cancelled
${STALLED}
< STX ['B2' ETB] BCC
do writeread {"text": "A", "readCount": 5} => {"error": 177, "delivery": "no"}
set {"stalled": true}
start writeread {"message": "=ACK0"}
do cancel
done {"error": 40}
do read => {"error": 0, "text": "B2"}

scenario kept blocks and EOT are reported in the order in which they came
${STALLED}
< STX ['B2' ETB] BCC
< EOT
< STX ['B3' ETB] BCC
do read => {"error": 0, "text": "B2"}
do read => {"error": 163}
do read => {"error": 0, "text": "B3"}

scenario a block before DLE EOT is delivered, and nothing is sent to the station that has gone
${STALLED}
< STX ['B2' ETB] BCC
< DLE EOT
do writeread {"text": "A"} => {"error": 0, "text": "B2", "delivery": "no"}
do read => {"error": 164}

scenario blocks past the limit are reported as lost, in their place
${STALLED}
repeat 258
< STX ['B' ETB] BCC
end
repeat 256
do read => {"error": 0, "text": "B"}
end
< STX ['C' ETB] BCC
do read => {"error": 177, "text": null}
do read => {"error": 0, "text": "C"}

scenario the call after a damaged block says that one may be missing
${STALLED}
< STX ['B2' ETB] BAD
start writeread {"message": "=ACK0"}
> ACK0
< STX ['B3' ETB] BCC
done {"error": 0, "text": "B3", "detail": "a damaged block came between calls, and the far end may not repeat it"}

scenario an early SOH ENQ is kept for one timeout, and a secondary yields to it
${line({ multileaving: true, retries: 0, timeoutMs: 1000, station: "secondary" })}
< SOH ENQ
wait 1000
do read => {"error": 162}
< SOH ENQ
do writeread {"message": "=SOH ENQ"} => {"error": 166, "message": "=SOH ENQ", "delivery": "no"}
do read => {"error": 162}
`);
