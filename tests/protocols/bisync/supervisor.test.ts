import { transcripts } from "../../support/transcript.ts";

const line = (options = {}) =>
  `line ${JSON.stringify({ protocol: "bisync-supervisor", ...options })}
do definelist {"poll": ["PA", "PB"], "select": ["Sa", "Sb"], "pollingType": 1}`;
const to = (address: string) => `> EOT PAD SYNS '${address}' ENQ`;

/** Leaves the line in READ with entry 0, and ACK1 owed. */
const POLL_ONE = `
start read
${to("PA")}
< STX ['ONE' ETX] BCC
done {"error": 0, "lineState": "READ", "entry": 0, "text": "ONE"}`;

/** Leaves the line in WRITE with entry 3, and ACK0 due for the next block. */
const SELECT_ONE = `
start write {"entry": 3, "text": "ONE"}
${to("Sb")}
< ACK0
> STX ['ONE' ETX] BCC
< ACK1
done {"error": 0, "lineState": "WRITE", "entry": 3, "count": 7, "delivery": "yes"}`;

transcripts(`
scenario poll, read, select, write, and resume after the station polled last
${line()}
${POLL_ONE}
start read
> ACK1
< EOT
done {"error": 163, "lineState": "CONTROL", "entry": 0, "count": 2}
${SELECT_ONE}
start read
> EOT
${to("PB")}
< EOT
${to("PA")}
< EOT
done {"error": 176, "lineState": "CONTROL", "entry": 0}
stats {"messagesSent": 1, "messagesReceived": 1, "retries": 0}

scenario a silent station costs one timeout, and is then skipped until it is restored
${line()}
do read => {"error": 171, "entry": 0}
at 2700
${to("PA")}
start read
${to("PB")}
< EOT
done {"error": 176, "entry": 1}
do changelist {"restoreNonresponding": true}
${POLL_ONE}

scenario the poll interval falls between passes, and HALTPOLL cuts it short
${line({ pollIntervalMs: 500 })}
do changelist {"pollingType": 0}
start read
${to("PA")}
< EOT
${to("PB")}
< EOT
at 0
${to("PA")}
at 500
< EOT
${to("PB")}
< EOT
do haltpoll
done {"error": 176, "entry": 1}
at 0

scenario HALTPOLL lets a faulty answer run its retries, and stops a poll on EOT
${line({ pollOnEot: true })}
start read
${to("PA")}
do haltpoll
< STX ['ONE' ETX] BAD
> NAK
< STX ['ONE' ETX] BCC
done {"error": 0, "entry": 0}
start read
> ACK1
do haltpoll
< EOT
done {"error": 176, "lineState": "CONTROL", "entry": 0}

scenario each station polled has its own retries, and EOT after NAK moves on
${line({ retries: 1 })}
start read
${to("PA")}
< STX ['ONE' ETX] BAD
> NAK
< EOT
${to("PB")}
< STX ['TWO' ETX] BAD
> NAK
< STX ['TWO' ETX] BCC
done {"error": 0, "entry": 1}

scenario with pollOnEot an EOT kept from between calls polls on, with no ACK
${line({ pollOnEot: true })}
${POLL_ONE}
< EOT
start read
${to("PB")}
< STX ['TWO' ETX] BCC
done {"error": 0, "entry": 1}

scenario a kept EOT answers a WRITEREAD or WACK, and input in CONTROL answers nothing
${line()}
${SELECT_ONE}
< EOT
do writeread {"text": "A"} => {"error": 163, "lineState": "CONTROL", "count": 2, "delivery": "no"}
< EOT
< STX ['STALE' ETX] BCC
${POLL_ONE}
< EOT
do control {"operation": "wack"} => {"error": 163, "lineState": "CONTROL"}
< ACK0
do write {"entry": 2, "text": "A"} => {"error": 171, "delivery": "no"}
repeat 4
${to("Sa")}
end

scenario a specific poll may name a select entry, and stays armed across a WRITE
${line()}
do control {"operation": "eot", "parameter": 32770}
> EOT
${SELECT_ONE}
start read
> EOT
${to("Sa")}
< EOT
done {"error": 176, "entry": 2}
${POLL_ONE}

scenario a WRITE that must select needs an entry
${line()}
do write {"text": "A"} => {"error": 29}

scenario RVI to a select has delivered nothing, and WACK to a block has delivered it
${line()}
start write {"entry": 2, "text": "A"}
${to("Sa")}
< RVI
done {"error": 165, "lineState": "CONTROL", "entry": 2, "delivery": "no"}
${SELECT_ONE}
start write {"text": "A"}
> STX ['A' ETX] BCC
< WACK
done {"error": 174, "lineState": "CONTROL", "entry": 3, "delivery": "yes"}

scenario the old ACK after a garbled reply is only asked about again
${line()}
${SELECT_ONE}
start write {"text": "A"}
> STX ['A' ETX] BCC
< 'X'
> ENQ
< ACK1
> ENQ
> ENQ
< ACK1
done {"error": 175, "lineState": "WRITE", "delivery": "no"}

scenario three characters in answer to a select are text, and two are not
${line({ retries: 0 })}
start write {"entry": 2, "text": "A"}
${to("Sa")}
< 'XYZ'
done {"error": 177}
start write {"entry": 2, "text": "A"}
${to("Sa")}
< 'XY'
done {"error": 172}

scenario silence after WACK to a select repeats the whole select
${line({ waitOnWackSelect: true })}
start write {"entry": 2, "text": "A"}
${to("Sa")}
< WACK
> ENQ
${to("Sa")}
< NAK
done {"error": 168}

scenario a text reply is credited to the selected station
${line({ firstAck: "ack0" })}
${SELECT_ONE}
start writeread {"text": "Q"}
> STX ['Q' ETX] BCC
< STX ['R' ETX] BCC
done {"error": 0, "lineState": "READ", "entry": 3, "text": "R"}
start read
> ACK1
< STX ['S' ETX] BCC
done {"error": 0, "entry": 3}

scenario RVI to our own text reply leaves WRITE, and ENQ to it leaves CONTROL
${line()}
${POLL_ONE}
start writeread {"text": "R"}
> STX ['R' ETX] BCC
< RVI
done {"error": 165, "lineState": "WRITE", "delivery": "yes"}
start writeread {"text": "Q"}
> STX ['Q' ETX] BCC
< STX ['R' ETX] BCC
done {"error": 0, "lineState": "READ"}
start writeread {"text": "R"}
> STX ['R' ETX] BCC
< ENQ
done {"error": 166, "lineState": "CONTROL", "delivery": "unknown"}

scenario leaving READ disarms RVI
${line()}
do changelist {"entry": 1, "active": false}
${POLL_ONE}
do control {"operation": "rvi"}
do control {"operation": "eot"}
> EOT
${POLL_ONE}
start read
> ACK1
signals {"dsr": false}
done {"error": 140, "lineState": "CONTROL", "entry": 0}

scenario an entry's own EOT takes the place of the leading one, and several pads even out a list
${line({ leadEot: false, syncs: 2 })}
do definelist {"list": "=SYN EOT 'PA' ENQ NUL SYN SYN 'B' ENQ NUL NUL", "addressSize": 3, "entries": 2, "pollCount": 2, "pollingType": 1}
start read
>> SYN*2 EOT PAD SYN*3 'PA' ENQ PAD
traced EOT, "PA" ENQ
< EOT
>> SYN*4 'B' ENQ PAD
< EOT
done {"error": 176}

scenario the hercules envelope sends no SYN pad, and skips a banner
${line({ envelope: "hercules" })}
do definelist {"list": "=SYN 'PA' ENQ", "addressSize": 2, "entries": 1, "pollCount": 1, "pollingType": 1}
start read
> EOT 'PA' ENQ
<< 37 2D 3D 0D 0A STX 'HI' ETX
done {"error": 0, "text": "HI"}

scenario a READ with nobody to poll names the entry polled last, not the one selected since
${line()}
do changelist {"entry": 0, "active": false}
do read => {"error": 171, "entry": 1}
${to("PB")}
${SELECT_ONE}
do read => {"error": 176, "entry": 1, "count": 2}
> EOT
do definelist {"poll": [], "select": ["Sa", "Sb"]}
do read => {"error": 176, "entry": 0}
`);
