import { transcripts } from "../../support/transcript.ts";

const line = (options = {}) => `line ${JSON.stringify({ protocol: "bisync-point-to-point", ...options })}`;

/** Leaves the line in WRITE, with ACK0 due for the next block. */
const WRITE_ONE = `
start write {"text": "ONE"}
> ENQ
< ACK0
> STX ['ONE' ETX] BCC
< ACK1
done {"error": 0, "lineState": "WRITE", "count": 7, "delivery": "yes"}`;

/** Leaves the line in READ, with ACK1 owed. */
const READ_ONE = `
start read
< ENQ
> ACK0
< STX ['ONE' ETX] BCC
done {"error": 0, "lineState": "READ", "text": "ONE", "count": 7}`;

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

scenario a lost signal gives 140 and keeps the state, and the next READ repeats its ACK
${line()}
${READ_ONE}
start read
> ACK1
signals {"dsr": false}
done {"error": 140, "lineState": "READ"}
do read => {"error": 140, "lineState": "READ"}
signals {"dsr": true}
start read
> ACK1
< STX ['TWO' ETX] BCC
done {"error": 0, "text": "TWO"}

scenario a lost port delivers no partial block and leaves CONTROL
${line()}
start read
< ENQ
> ACK0
<< SYNS STX 'HALF'
hangup
done {"error": 140, "lineState": "CONTROL", "text": null}
plug
${READ_ONE}

scenario output that the port does not take ends the call with 171
${line()}
set {"stalled": true}
do write {"text": "A"} => {"error": 171, "lineState": "CONTROL", "delivery": "no"}

scenario a damaged character from the port fails its block
${line()}
start read
< ENQ
> ACK0
<< SYNS STX
fault framing C8
<< C5 D3 D3 D6 03 0B 45 PAD
> NAK
< 02 C8 C5 D3 D3 D6 03 0B 45
done {"error": 0, "text": "HELLO"}
stats {"bccErrors": 1}

scenario a block that lost its opening is one garbled transmission, whatever its data looks like
${line()}
start read
< ENQ
> ACK0
< DLE 0A 41 SYN SYN EOT 42 DLE ETX 12 34
< STX ['ONE' ETX] BCC
done {"error": 0, "text": "ONE"}
stats {"formatErrors": 1}

scenario a frame that drips on for ever does not hold a READ, and neither do endless SYNs or noise
${line({ timeoutMs: 100, retries: 0 })}
start read
<< SYNS STX
repeat 100
wait 40
<< 'A'
end
done {"error": 172}
at 4000
start read
repeat 3
<< SYN*10
wait 40
end
done {"error": 162}
at 120

scenario a frame that floods on for ever is cut off
${line({ retries: 0 })}
start read
<< SYNS STX 'A'*9000
done {"error": 177}
at 0

scenario noise and frames are traced apart
${line()}
<< 41 42 43
wait 1400
traced noise, 3 bytes
<< 41 42 43 55 SYNS NAK PAD
traced NAK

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

scenario the hercules envelope skips a banner that holds the codes of ENQ, EOT, NAK and SYN
${line({ envelope: "hercules", retries: 0 })}
start read
<< 2D 2D 20 73 65 72 32 6E 65 74 20 37 3D 0D 0A
quiet 500
<< 3D 37 0D 0A ENQ
> ACK0
< STX 'HI' ETX
done {"error": 0, "text": "HI"}

scenario the hercules envelope takes the answer to our bid from behind a banner, after each connection
${line({ envelope: "hercules", retries: 0 })}
repeat 2
start write {"text": "HI"}
> ENQ
<< 2D 37 3D 0D 0A ACK0
> STX 'HI' ETX
< ACK1
done {"error": 0}
hangup
plug
end

scenario the hercules envelope skips stray bytes between transmissions, and has no check after ITB
${line({ envelope: "hercules", itbBytes: 1 })}
start write {"data": "=41 42"}
> ENQ
< ACK0
> DLE STX 41 DLE ITB DLE STX 42 DLE ETX
< ACK1
done {"error": 0}
start read
> EOT
<< 10 10 10 70 ENQ
> ACK0
< STX 'A' ITB 'B' ETX
done {"error": 0, "message": "=STX 'A' ITB 'B' ETX"}

scenario the first READ on a switched line raises DTR and waits for DSR; DLE EOT drops it
${line({ switched: true })}
port {"dtr": false}
signals {"dsr": false}
start read
port {"dtr": true}
wait 15000
signals {"dsr": true}
< DLE EOT
done {"error": 164, "lineState": "DISCONNECT"}
port {"dtr": false}
at 15000
signals {"dsr": false}
do control {"operation": 17, "parameter": 0} => {"error": 0, "lineState": "DISCONNECT"}
port {"dtr": true}
do control {"operation": "connect"} => {"error": 140, "lineState": "DISCONNECT"}
at 21600

scenario DLE EOT between calls hangs up at once, and the next call reports it
${line({ switched: true })}
${READ_ONE}
< DLE EOT
port {"dtr": false}
do read => {"error": 164, "lineState": "DISCONNECT"}
${READ_ONE}

scenario a leased line keeps DTR through DLE EOT, CONTROL 18 and CONTROL 19
${line()}
< DLE EOT
do read => {"error": 164, "lineState": "CONTROL"}
do control {"operation": "hangup"}
do control {"operation": "disconnect"}
> DLE EOT
port {"dtr": true}

scenario with dropDtr, CONTROL 19 drops DTR and the next call raises it
${line({ dropDtr: true })}
do control {"operation": "disconnect"} => {"error": 0, "lineState": "CONTROL"}
> DLE EOT
port {"dtr": false}
${WRITE_ONE}
port {"dtr": true}

scenario a READ on a listening port waits for a caller as it would for a bid
${line({ switched: true })}
set {"awaitingCaller": true}
signals {"dsr": false}
do read => {"error": 162}
at 10800

scenario IDs are exchanged again after each disconnect, and a caller's ID is kept as a bid
${line({ switched: true, idExchange: true })}
repeat 2
do control {"operation": "connect"}
do write {"text": "A"} => {"error": 160}
< 'CALLER' ENQ
do read => {"error": 0, "lineState": "CONTROL", "message": "='CALLER' ENQ"}
start writeread {"message": "='US' DLE BA"}
> 'US' ACK0
< STX ['ONE' ETX] BCC
done {"error": 0, "lineState": "READ", "text": "ONE"}
do control {"operation": "disconnect"}
> DLE EOT
end

scenario an ID has at most 16 characters, and a block in its place gives 170
${line({ switched: true, idExchange: true, retries: 0 })}
start read
< 'A'*17 ENQ
done {"error": 172}
start read
< 'A'*16 ENQ
done {"error": 0, "count": 19}
start read
< STX ['A' ETX] BCC
done {"error": 170, "lineState": "DISCONNECT"}
port {"dtr": false}

scenario a caller that is put off waits one timeout, and hears DLE EOT meanwhile
${line({ switched: true, idExchange: true })}
start writeread {"message": "='US' ENQ"}
> 'US' ENQ
< WACK
> 'US' ENQ
at 2700
< 'THEM' WACK
< DLE EOT
done {"error": 164, "lineState": "DISCONNECT"}
at 0

scenario the caller's first block needs no bid
${line({ idExchange: true })}
start writeread {"message": "='US' ENQ"}
> 'US' ENQ
< 'THEM' ACK0
done {"error": 0, "lineState": "WRITE", "message": "='THEM' ACK0"}
start write {"text": "A"}
> STX ['A' ETX] BCC
< ACK1
done {"error": 0}

scenario SWIFT counts consecutive WACKs, and the 31st hangs up a switched line
${line({ swift: true, switched: true })}
start write {"heading": "H", "text": "A"}
> ENQ
< ACK0
> SOH ['H' STX 'A' ETX] BCC
repeat 30
< WACK
> ENQ
end
> ENQ
repeat 30
< WACK
> ENQ
end
< WACK
done {"error": 174, "lineState": "DISCONNECT", "delivery": "yes"}
port {"dtr": false}

scenario SWIFT hangs up a switched line on the 31st TTD
${line({ swift: true, switched: true })}
start read
< ENQ
> ACK0
repeat 30
< TTD
> NAK
end
< TTD
done {"error": 173, "lineState": "DISCONNECT"}

scenario multileaving trades blocks and ACK0, and a resend after silence leaves a refused block in doubt
${line({ multileaving: true, retries: 1 })}
start writeread {"message": "=SOH ENQ"}
> SOH ENQ
< ACK0
done {"error": 0, "lineState": "CONVERSATIONAL", "count": 4}
start writeread {"text": "A"}
> STX ['A' ETX] BCC
< STX ['B' ETX] BCC
done {"error": 0, "text": "B", "delivery": "yes"}
start writeread {"text": "C"}
> STX ['C' ETX] BCC
> STX ['C' ETX] BCC
< NAK
done {"error": 173, "lineState": "CONVERSATIONAL", "delivery": "unknown"}
< EOT
do read => {"error": 163, "lineState": "CONVERSATIONAL", "message": "=EOT"}
start read
< DLE EOT
done {"error": 164, "lineState": "CONTROL"}
stats {"messagesSent": 1, "messagesReceived": 1}
`);
