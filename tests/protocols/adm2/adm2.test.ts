import { transcripts } from "../../support/transcript.ts";

/** Terminals 1 and 2 are poll entries 0 and 1, and select entries 2 and 3. */
const line = (attributes = {}) => `
line ${JSON.stringify({ protocol: "adm2", timeoutMs: 1000, ...attributes })}
do definelist {"poll": ["1", "2"], "select": ["1", "2"], "pollingType": 1}`;

const POLLED = `
start read
> EOT '11p' ENQ`;

const RECEIVED = `${POLLED}
< STX ['HI' ETX] BCC
done {"error": 0, "lineState": "READ"}`;

const SENT = `
start write {"entry": 2, "text": "OK"}
> EOT '11q' ENQ
< ACK
> STX ['OK' ETX] BCC`;

transcripts(`
scenario a block is read, and the reply acknowledges it before selecting ${line()}
start read
> 04 31 31 70 05
< 04
> 04 32 32 70 05
< 02 48 49 03 02
done {"error": 0, "lineState": "READ", "entry": 1, "count": 6, "text": "HI", "functionKey": null}
traced STX "HI" ETX, check ok
quiet 5000
start write {"entry": 1, "text": "OK"}
> 06
< 04
> 04 32 32 71 05
< 06
> 02 4F 4B 03 07
< 06
done {"error": 0, "lineState": "CONTROL", "entry": 1, "count": 6, "delivery": "yes"}
stats {"messagesSent": 1, "messagesReceived": 1, "formatErrors": 0, "retries": 0}

scenario function keys and send functions have names ${line()} ${POLLED}
< SOH ['o' ETX] BCC
done {"error": 0, "functionKey": 16, "shifted": true, "text": null, "count": 5}
start writeread {"send": "page", "foregroundOnly": true, "entry": 3}
> ACK
< EOT
> EOT '22w' ENQ
< STX ['PAGE' ETX] BCC
done {"error": 0, "lineState": "READ", "entry": 1, "text": "PAGE", "delivery": "yes"}
start read
> ACK
done {"error": 162, "entry": 1}
start writeread {"send": "message", "entry": 0}
> EOT '11{' ENQ
< SOH ['@' ETX] BCC
done {"error": 0, "functionKey": 1, "shifted": false}

scenario the reply of a terminal that has no poll entry is entry 0 ${line()}
start writeread {"mcw": 1536, "message": "=EOT '99x' ENQ"}
> EOT '99x' ENQ
< STX ['LINE' ETX] BCC
done {"error": 0, "mcw": 0, "text": "LINE"}

scenario special selects and Burroughs headings have names ${line()}
start write {"select": "fast", "entry": 1, "text": "A"}
> EOT '22s' STX ['A' ETX] BCC
< ACK
done {"error": 0, "count": 9, "mcw": 0, "delivery": "yes"}
traced ACK
start write {"select": "broadcast", "entries": [3, 0], "text": "B"}
> EOT '22t11s' STX ['B' ETX] BCC
traced EOT "22t11s" STX "B" ETX, check ok
< ACK
done {"error": 0}
start write {"select": "sequential", "entries": [0, 1], "data": "='C'"}
> EOT '11r22s' STX ['C' ETX] BCC
< ACK
done {"error": 0}
start write {"burroughs": true, "entry": 3, "text": "D"}
> EOT '22q' ENQ
< ACK
> SOH ['22' STX 'D' ETX] BCC
< ACK
done {"error": 0}

scenario a ready-made message is not altered, and undefined MCW bits are ignored ${line()}
start write {"mcw": 65535, "message": "=EOT '11t22t' STX 'A' ETX"}
> EOT '11t22t' STX ['A' ETX] BCC
< ACK
done {"error": 0, "mcw": 0}
start write {"mcw": 64771, "message": "=STX C1 ETX"}
> EOT '22q' ENQ
< ACK
> STX ['A' ETX] BCC
< ACK
done {"error": 0, "mcw": 3}

scenario an entry number in a triple has all 8 bits
line {"protocol": "adm2"}
do definelist ${JSON.stringify({ poll: [...Array(130).fill("1"), "Z"] })}
start write {"select": "fast", "entry": 130, "text": "A"}
> EOT 'ZZs' STX ['A' ETX] BCC

scenario fields that are foreign, contradictory or missing are refused by name ${line()} ${RECEIVED}
do write {"text": "A"} => {"error": 29}
do write {"select": "fast", "text": "A"} => {"error": 29}
do writeread {"send": "page"} => {"error": 29}
do write {"entry": 2, "text": "A", "sequence": 1} => {"error": 590, "detail": "sequence: not for an adm2 line"}
do write {"entry": 2, "text": "A", "end": "ETB"} => {"error": 590, "detail": "end: adm2 lines have no ETB"}
do write {"entry": 2, "text": "A\\u0004"} => {"error": 590, "detail": "text: this line cannot carry EOT (U+0004) at position 1"}
do write {"entry": 2, "text": "é"} => {"error": 590}
do write {"entry": 2, "data": "=C1"} => {"error": 590}
do write {"entry": 2, "text": "A", "entries": [1]} => {"error": 590}
do write {"entry": 2, "text": "A", "foregroundOnly": true} => {"error": 590}
do write {"entry": 2, "text": "A", "burroughs": true, "heading": "H"} => {"error": 590}
do write {"entry": 2, "message": "=STX ETX", "select": "fast"} => {"error": 590}
do write {"select": "fast", "entries": [0, 1], "text": "A"} => {"error": 590}
do write {"select": "broadcast", "entries": [], "text": "A"} => {"error": 590}
do write {"select": "broadcast", "entries": [0, 256], "text": "A"} => {"error": 590}
do write {"select": "broadcast", "entries": [0, 4], "text": "A"} => {"error": 590}
do write {"select": "broadcast", "entries": [0], "entry": 1, "text": "A"} => {"error": 590}
do write {"select": "broadcast", "entries": [0, 1], "burroughs": true, "text": "A"} => {"error": 590}
do writeread {"send": "page", "entry": 0, "text": "A"} => {"error": 590}
do write {"send": "page", "entry": 0} => {"error": 160}
do writeread {"select": "fast", "entry": 0, "text": "A"} => {"error": 160}
do control {"operation": 17, "parameter": 2} => {"error": 590}
do definelist {"poll": ["11"]} => {"error": 590, "detail": "poll[0]: an address is one character, not 2"}
do definelist {"poll": ["\\u0005"]} => {"error": 590, "lineState": "READ"}

scenario a malformed message gives 161 ${line()}
do write {"entry": 2, "message": "=STX 83 'A' ETX"} => {"error": 161}
do write {"mcw": 1536, "message": "='11s' STX ETX"} => {"error": 161}
do write {"mcw": 1536, "message": "=EOT STX ETX"} => {"error": 161}
do write {"mcw": 1536, "message": "=EOT '11s'"} => {"error": 161}
do write {"mcw": 1536, "message": "=EOT '1s' STX 'A' ETX"} => {"error": 161}
do write {"mcw": 1536, "message": "=EOT '11q' STX ETX"} => {"error": 161}
do write {"mcw": 1536, "message": "=EOT '11w' STX ETX"} => {"error": 161}
do write {"mcw": 512, "message": "=EOT 's' 01 00 STX ETX ETX"} => {"error": 161}
do writeread {"mcw": 1536, "message": "=EOT '11s' ENQ"} => {"error": 161}
do writeread {"mcw": 1536, "message": "=EOT '11w22w' ENQ"} => {"error": 161}

scenario a poll entry with no select entry cannot be written to
line {"protocol": "adm2"}
do definelist {"poll": ["1", "2"], "select": ["1"]}
do write {"entry": 1, "text": "A"} => {"error": 590, "detail": "entry: poll entry 1 has no select entry"}

scenario a failed release ends a WRITE before its select, and a long block is then 172 ${line()} ${RECEIVED}
start write {"entry": 2, "text": "OK"}
> ACK
< STX ['A'*4100 ETX] BCC
done {"error": 172, "lineState": "CONTROL", "delivery": "no", "count": 0}

scenario HALTPOLL lets a release finish, and polls no further ${line()} ${RECEIVED}
start read
> ACK
do haltpoll
pending
< EOT
done {"error": 176, "lineState": "CONTROL", "entry": 0}

scenario HALTPOLL lets a poll use its retries, and their error stands ${line({ retries: 1 })} ${POLLED}
do haltpoll
< STX ['HI' ETX] BAD
> NAK
< STX ['HI' ETX] BAD
done {"error": 173, "detail": "a block with a bad LRC"}

scenario a specific poll stays armed across a WRITE ${line()}
do control {"operation": "eot", "parameter": 32769} ${SENT}
< ACK
done {"error": 0}
start read
> EOT '22p' ENQ

scenario CLOSE acknowledges nothing, and drops the list ${line()} ${RECEIVED}
reopen
do read => {"error": 178, "lineState": "CONTROL"}

scenario the faults of one phase share its counter, the last picks the code, and the next phase starts afresh ${
  line({ retries: 1 })
}
start write {"entry": 2, "text": "OK"}
> EOT '11q' ENQ
> EOT '11q' ENQ
< ACK
> STX ['OK' ETX] BCC
> ENQ
< NAK
done {"error": 173, "delivery": "no"}
at 2000
stats {"retries": 2, "naksReceived": 1}

scenario a block whose ACK is lost is asked after, and not sent again ${line()} ${SENT}
> ENQ
< ACK
done {"error": 0, "delivery": "yes"}

scenario delivery is unknown after silence, EOT, or a NAK that covers only the last copy ${line({ retries: 1 })} ${SENT}
> ENQ
done {"error": 162, "delivery": "unknown"} ${SENT}
< EOT
done {"error": 163, "delivery": "unknown"} ${SENT}
< ENQ
> STX ['OK' ETX] BCC
< NAK
done {"error": 173, "delivery": "unknown"}

scenario CANCEL and a lost port leave delivery as it stood ${line()}
start write {"entry": 2, "text": "OK"}
> EOT '11q' ENQ
do cancel
done {"error": 40, "delivery": "no"} ${SENT}
do cancel
done {"error": 40, "delivery": "unknown"} ${SENT}
hangup
done {"error": 140, "delivery": "unknown", "lineState": "CONTROL"}

scenario a special select is surely refused only if it has one terminal ${line({ retries: 0 })}
start write {"select": "fast", "entry": 0, "text": "A"}
> EOT '11s' STX ['A' ETX] BCC
< NAK
done {"error": 168, "delivery": "no"}
start write {"select": "broadcast", "entries": [0, 1], "text": "A"}
> EOT '11t22s' STX ['A' ETX] BCC
< NAK
done {"error": 168, "delivery": "unknown"}

scenario an ACK that ENQ drew proves nothing about a fast select ${line()}
start write {"select": "fast", "entry": 0, "text": "A"}
> EOT '11s' STX ['A' ETX] BCC
> ENQ
< ACK
done {"error": 0, "delivery": "unknown"}

scenario what comes while a block is only beginning to go out is not its answer ${line()}
start write {"entry": 2, "text": "OK"}
> EOT '11q' ENQ
set {"stalled": true}
< ACK
< ACK
wait 42
set {"stalled": false}
> STX ['OK' ETX] BCC
quiet 999
> ENQ

scenario an answer counts although the port reports late that the block has left ${line()}
start write {"entry": 2, "text": "OK"}
> EOT '11q' ENQ
set {"stalled": true}
< ACK
wait 42
< ACK
wait 200
set {"stalled": false}
> STX ['OK' ETX] BCC
done {"error": 0, "delivery": "yes"}

scenario fill restarts the timer but is no answer ${line()} ${POLLED}
wait 600
< NUL
done {"error": 171}
at 1600

scenario a damaged character spoils a block, and alone it is garbage ${line()} ${POLLED}
< STX 'H'
fault framing 04
< ETX 4F
> NAK
< STX 'H'
fault overrun
< ETX 4B
> NAK
fault parity 04
done {"error": 172, "detail": "got a damaged character (parity) in place of a block or EOT"}
stats {"bccErrors": 2, "textErrors": 2, "formatErrors": 1}

scenario noise before a good block does not spoil it ${line()} ${POLLED}
fault break
< 1B 'X' STX ['HI' ETX] BCC
done {"error": 0, "text": "HI"}

scenario a terminal that babbles or trickles cannot hold a READ ${line({ retries: 0 })}
start read {"readCount": 10}
> EOT '11p' ENQ
< STX 'A'*4104
pending
< 'A'
done {"error": 177}
start read
> EOT '22p' ENQ
repeat 20
wait 990
< NUL
end
wait 0
done {"error": 177, "detail": "input that trickles on without an end"}

scenario a timeout of 0 waits without limit ${line({ timeoutMs: 0 })} ${POLLED}
quiet 60000
< STX 'H'
quiet 60000
< 'I' ETX 02
done {"error": 0, "text": "HI"}

scenario without DSR nothing is sent, and stalled output marks no terminal ${line()}
signals {"dsr": false}
do write {"entry": 2, "text": "OK"} => {"error": 140, "delivery": "no"}
signals {"dsr": true}
set {"stalled": true}
do read => {"error": 171, "entry": 0}
set {"stalled": false}
start read
> EOT '22p' ENQ
< EOT
> EOT '11p' ENQ

scenario the trace reads through the gateway's parity ${line({ parityBy: "gateway" })} ${SENT}
traced STX "OK" ETX, check ok
`);
