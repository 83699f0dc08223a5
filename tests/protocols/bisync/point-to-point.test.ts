/** Bids, blocks, replies, and what a WRITE says about delivery. */
import { transcripts } from "../../support/transcript.ts";
import { line, READ_ONE, WRITE_ONE } from "./point-to-point-steps.ts";

transcripts(`
scenario a transfer, a delay each way, and a turnaround by RVI
${line()}
${WRITE_ONE}
start control {"operation": "ttd"}
> TTD
< NAK
done {"error": 0, "lineState": "WRITE"}
start write {"data": "=10 03"}
> DLE STX DLE [10 03] DLE [ETX] BCC
< WACK
> ENQ
< RVI
done {"error": 165, "lineState": "WRITE", "delivery": "yes"}
start read
> EOT
< ENQ
> ACK0
< SOH ['H' STX 'BACK' ETB] BCC
done {"error": 0, "heading": "H", "text": "BACK", "end": "ETB"}
start control {"operation": "wack"}
> WACK
< ENQ
done {"error": 0, "lineState": "READ"}
do control {"operation": "rvi"}
start read
> RVI
< EOT
done {"error": 163, "lineState": "CONTROL", "count": 2}
stats {"messagesSent": 2, "messagesReceived": 1, "retries": 0}

scenario with the defaults every kind of silence lasts 10.8 s, and an idle line counts no retries
${line()}
do read => {"error": 162}
at 10800
stats {"retries": 0}
do write {"text": "A"} => {"error": 171, "lineState": "CONTROL", "delivery": "no", "count": 2}
at 10800
repeat 4
> ENQ
end
${READ_ONE}
do read => {"error": 162, "lineState": "CONTROL"}
at 10800
> ACK1
stats {"retries": 6}

scenario a block is undelivered when every copy was refused or missed
${line({ retries: 1 })}
${WRITE_ONE}
start write {"text": "TWO"}
repeat 2
> STX ['TWO' ETX] BCC
< NAK
end
done {"error": 173, "delivery": "no", "detail": "the last input was NAK"}
start write {"text": "TWO"}
> STX ['TWO' ETX] BCC
> ENQ
< ACK1
done {"error": 175, "delivery": "no"}

scenario a block is in doubt after silence, EOT, CANCEL or a lost port
${line({ retries: 1 })}
${WRITE_ONE}
do write {"text": "TWO"} => {"error": 171, "delivery": "unknown"}
> STX ['TWO' ETX] BCC
> ENQ
start write {"text": "TWO"}
> STX ['TWO' ETX] BCC
< NAK
> STX ['TWO' ETX] BCC
< EOT
done {"error": 163, "delivery": "unknown"}
${WRITE_ONE}
start write {"text": "TWO"}
> STX ['TWO' ETX] BCC
do cancel
done {"error": 40, "lineState": "CONTROL", "delivery": "unknown"}
${WRITE_ONE}
start write {"text": "TWO"}
> STX ['TWO' ETX] BCC
hangup
done {"error": 140, "lineState": "CONTROL", "delivery": "unknown"}

scenario a cancelled bid has delivered nothing, and a cancel after WACK has delivered the block
${line()}
start write {"text": "A"}
> ENQ
do cancel
done {"error": 40, "delivery": "no"}
start write {"text": "A"}
> ENQ
< ACK0
> STX ['A' ETX] BCC
< WACK
> ENQ
do cancel
done {"error": 40, "delivery": "yes"}
stats {"messagesSent": 1}

scenario after WACK neither NAK nor the old ACK brings the block again
${line({ retries: 2 })}
${WRITE_ONE}
start write {"text": "TWO"}
> STX ['TWO' ETX] BCC
< WACK
> ENQ
< NAK
> ENQ
> ENQ
< ACK1
done {"error": 175, "delivery": "yes"}

scenario the old ACK after a garbled reply shows that the block was missed
${line()}
${WRITE_ONE}
start write {"text": "TWO"}
> STX ['TWO' ETX] BCC
< 'XYZ'
> ENQ
< ACK1
> STX ['TWO' ETX] BCC
< ACK0
done {"error": 0}
stats {"formatErrors": 1, "retries": 2}

scenario a late ACK that crossed our ENQ comes twice, and the second is no answer to the next block
${line()}
start write {"text": "ONE"}
> ENQ
< ACK0
> STX ['ONE' ETX] BCC
> ENQ
< ACK1
done {"error": 0}
set {"stalled": true}
start write {"text": "TWO"}
< ACK1
set {"stalled": false}
> STX ['TWO' ETX] BCC
quiet 100
< ACK0
done {"error": 0}

scenario after a late reply, a prompt answer that looks like its echo is still the answer
${line()}
${WRITE_ONE}
start write {"text": "TWO"}
> STX ['TWO' ETX] BCC
> ENQ
< ACK0
done {"error": 0}
do control {"operation": "eot"}
> EOT
${WRITE_ONE}
start write {"text": "TWO"}
> STX ['TWO' ETX] BCC
> ENQ
< ACK0
done {"error": 0}
start write {"text": "THREE"}
> STX ['THREE' ETX] BCC
< 'XYZ'
> ENQ
< ACK1
done {"error": 0}
at 5400

scenario a text reply delivers our block even if it is too long, but a bad one leaves it in doubt
${line({ retries: 0 })}
${WRITE_ONE}
start writeread {"text": "Q", "readCount": 5}
> STX ['Q' ETX] BCC
< STX ['AB' ETX] BCC
done {"error": 177, "lineState": "CONTROL", "delivery": "yes"}
${WRITE_ONE}
start writeread {"text": "Q"}
> STX ['Q' ETX] BCC
< STX ['A' ETX] BAD
done {"error": 173, "lineState": "CONTROL", "delivery": "unknown"}

scenario a text reply takes the place of the ACK, but not twice running
${line()}
${READ_ONE}
start writeread {"text": "R"}
> STX ['R' ETX] BCC
< STX ['TWO' ETX] BCC
done {"error": 0, "lineState": "READ", "text": "TWO", "delivery": "yes"}
do writeread {"text": "R"} => {"error": 160}
start read
> ACK1
< EOT
done {"error": 163}

scenario a secondary that finds a kept bid sends nothing, and its READ answers that bid; a primary bids anyway
${line({ station: "secondary" })}
< ENQ
do write {"text": "A"} => {"error": 166, "lineState": "CONTROL", "delivery": "no"}
start read
> ACK0
< EOT
done {"error": 163}
do setmode {"attributes": {"station": "primary"}}
< ENQ
${WRITE_ONE}

scenario a kept EOT is reported before a bid that followed it, and EOT withdraws a kept bid
${line()}
${READ_ONE}
< EOT
< ENQ
do write {"text": "A"} => {"error": 163, "lineState": "CONTROL", "delivery": "no"}
start read
> ACK0
< EOT
done {"error": 163}
< ENQ
< EOT
do read => {"error": 162}

scenario CONTROL 13 goes ahead over a kept EOT, and forgets it
${line()}
${READ_ONE}
< EOT
do control {"operation": "eot"}
> EOT
${READ_ONE}

scenario HALTPOLL is for READ alone, and is not remembered
${line()}
do haltpoll
start write {"text": "A"}
> ENQ
do haltpoll
< NAK
done {"error": 168}
start read
do haltpoll
done {"error": 162, "lineState": "CONTROL"}
at 0
start read
do cancel
done {"error": 40}
`);
