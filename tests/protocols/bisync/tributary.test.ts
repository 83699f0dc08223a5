import { transcripts } from "../../support/transcript.ts";

const line = (options = {}) =>
  `line ${JSON.stringify({ protocol: "bisync-tributary", ...options })}
do definelist {"poll": ["PA"], "select": ["Sa", "Sb"], "inactive": [2], "pollingType": 1}`;
const to = (address: string) => `< EOT PAD SYNS '${address}' ENQ`;

const POLLED = `
start read
${to("PA")}
done {"error": 166, "lineState": "WRITE", "mcw": 0, "count": 2}`;

const SELECTED = `
start read
${to("Sa")}
> ACK0
< STX ['ONE' ETB] BCC
done {"error": 0, "lineState": "READ", "entry": 1, "firstBlock": true, "text": "ONE"}`;

transcripts(`
scenario selected for two blocks, then polled for one, all in a chain of READs
${line()}
${SELECTED}
start read
> ACK1
< STX ['TWO' ETX] BCC
done {"error": 0, "mcw": 1, "firstBlock": false}
start read
> ACK0
${to("PA")}
done {"error": 166, "lineState": "WRITE", "entry": 0}
start write {"text": "BACK"}
> STX ['BACK' ETX] BCC
< ACK1
done {"error": 0, "delivery": "yes"}
do changelist {"entry": 0, "active": false}
start read
> EOT
${to("PA")}
> EOT
stats {"messagesSent": 1, "messagesReceived": 2}

scenario DEFINELIST beside a READ applies from the next address, and a transfer keeps its entry
${line()}
start read
${to("Sa")}
> ACK0
do definelist {"poll": [], "select": ["Sx"]}
< STX ['ONE' ETX] BCC
done {"error": 0, "entry": 1}
start read
> ACK1
${to("Sa")}
quiet 100
${to("Sx")}
> ACK0

scenario an entry is matched without its pads and EOT, and the first equal one wins
${line()}
do definelist {"list": "=96 EOT 'AA' ENQ NUL 'AA' ENQ NUL NUL NUL", "addressSize": 3, "entries": 2, "pollCount": 1, "pollingType": 0}
start read
< EOT 'AA' ENQ
> EOT
< 'A' PAD 'AA' ENQ
quiet 100

scenario an address with a parity fault is not answered
${line({ code: "ascii" })}
start read
< EOT PAD SYNS 53 'a' ENQ
quiet 100
${to("Sa")}
> ACK0

scenario a bare ENQ is ours only straight after a refused select
${line()}
start read
${to("Sb")}
> WACK
< ENQ
> WACK
${to("Sz")}
< WACK
< ENQ
quiet 100

scenario other stations' faults are not in our statistics
${line()}
start read
${to("Sz")}
< STX ['THEIRS' ETX] BAD
< NAK
< 'JUNK'
stats {"bccErrors": 0, "naksReceived": 0, "formatErrors": 0}

scenario each select reloads the retry counter
${line({ retries: 1 })}
start read
repeat 3
${to("Sa")}
> ACK0
< STX ['ONE' ETX] BAD
> NAK
end
pending

scenario once the supervisor has moved on, the next call that would answer gives 163 and sends nothing
${line()}
${SELECTED}
< EOT
do control {"operation": "wack"} => {"error": 163, "lineState": "CONTROL"}
do control {"operation": "wack"} => {"error": 160}
${SELECTED}
${to("Sz")}
do writeread {"text": "A"} => {"error": 163, "count": 0, "delivery": "no"}
${POLLED}
< EOT
do control {"operation": "ttd"} => {"error": 163}

scenario an address in answer to WACK or TTD gives 163, and is not answered
${line()}
${SELECTED}
start control {"operation": "wack"}
> WACK
< 'Sa' ENQ
done {"error": 163, "lineState": "CONTROL"}
${POLLED}
start control {"operation": "ttd"}
> TTD
< 'Sa' ENQ
done {"error": 163, "lineState": "CONTROL"}

scenario a WRITE that succeeds after a failure brings the closing EOT back
${line({ retries: 0 })}
${POLLED}
start write {"text": "A"}
> STX ['A' ETX] BCC
< NAK
done {"error": 173, "lineState": "WRITE", "delivery": "no"}
start write {"text": "A"}
> STX ['A' ETX] BCC
< ACK0
done {"error": 0}
start read
> EOT

scenario a failure is forgotten at the next poll
${line({ retries: 0 })}
${POLLED}
do write {"text": "A"} => {"error": 171, "delivery": "unknown"}
> STX ['A' ETX] BCC
${POLLED}
start read
> EOT

scenario a lost signal leaves CONTROL, and the list outlives the port
${line()}
${SELECTED}
signals {"dsr": false}
do read => {"error": 140, "lineState": "CONTROL"}
signals {"dsr": true}
hangup
plug
${POLLED}

scenario the hercules envelope finds the first poll behind a banner
${line({ envelope: "hercules" })}
start read
<< 73 65 72 32 6E 65 74 20 2D 37 3D 0D 0A EOT 'PA' ENQ
done {"error": 166}
`);
