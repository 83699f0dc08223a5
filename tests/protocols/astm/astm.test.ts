import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import fc from "fast-check";
import { astm } from "../../../protocols/astm/mod.ts";
import { settingsFor } from "../../support/settings.ts";
import { transcripts } from "../../support/transcript.ts";
import { frame, line } from "./steps.ts";

transcripts(readFileSync(new URL("scenarios.txt", import.meta.url), "utf8"));

const BID_TAKEN = `
start read
< ENQ
> ACK`;
const FIRST_READ = `${BID_TAKEN}
< ${frame(1, "P|1\r")}
done {"error": 0}`;
const BID = `
start write {"text": "A"}
> ENQ`;
const SENT = `${BID}
< ACK
> ${frame(1, "A")}`;

transcripts(`
scenario the defaults are the standard's: 15 s for a reply, and 30 s for a frame
line {"protocol": "astm"}
port {"speed": 9600, "dataBits": 8, "parity": "none", "stopBits": 1} ${BID}
> EOT
at 15000
done {"error": 171} ${BID_TAKEN}
done {"error": 162}
at 30000

scenario each byte of a frame restarts the timer, and noise does not ${line()} ${BID_TAKEN}
wait 2900
< STX '1'
wait 2900
< 'A' ETX '75' CR LF
done {"error": 0, "text": "A"}
start read
> ACK
at 5800
wait 2900
< 'noise'
done {"error": 162}
at 3000

scenario a frame with no LF ends after 100 ms, or at the next STX ${line()} ${BID_TAKEN}
< STX '1A' ETX '75' CR
done {"error": 0}
at 100
start read
> ACK
< STX '2A' ETX '00' ${frame(2, "A")}
> NAK
done {"error": 0, "text": "A"}

scenario a damaged character spoils its frame, even where the sum is right ${line()} ${BID_TAKEN}
< STX '1A'
fault parity 00
< ETX '75' CR LF
> NAK
stats {"bccErrors": 1, "formatErrors": 0}
< STX '8A' ETX '7C' CR LF
> NAK
stats {"bccErrors": 1, "formatErrors": 1}
< STX '1A' EOT
done {"error": 173, "lineState": "CONTROL"}

scenario a frame over readCount is refused, but the repeat of a longer one is acknowledged ${line()} ${FIRST_READ}
start read {"readCount": 5}
> ACK
< ${frame(1, "P|1\r")}
> ACK
< ${frame(2, "AB")}
> NAK
< EOT
done {"error": 177}

scenario copies that came or began before our ACK get no second one ${line()} ${FIRST_READ}
< ${frame(1, "P|1\r")} STX '1P|'
start read
> ACK
< '1' CR ETX '3E' CR LF
quiet 200
< ${frame(2, "A")}
done {"error": 0, "text": "A"}

scenario frames that come between calls are read in order ${line()} ${FIRST_READ}
< ${frame(2, "A")} ${frame(3, "B")}
do read => {"error": 0, "text": "A"}
> ACK
do read => {"error": 0, "text": "B"}
> ACK

scenario too many frames between calls end the transfer, and leave no gap ${line({ checkFrameNumbers: false })}
${FIRST_READ}
repeat 40
< ${frame(2, "A")} ${frame(3, "B")}
end
repeat 32
do read => {"error": 0, "text": "A"}
do read => {"error": 0, "text": "B"}
> ACK ACK
end
do read => {"error": 173, "lineState": "CONTROL"}

scenario an ENQ between calls makes the owed ACK void, and is kept as a bid ${line()} ${FIRST_READ}
< ENQ
do read => {"error": 166, "lineState": "CONTROL"}
quiet 100
do write {"text": "A"} => {"error": 166, "delivery": "no"}
start read
> ACK

scenario a kept bid ends with EOT, or after one timeout ${line()}
< ENQ EOT
do read => {"error": 171}
< ENQ
wait 1500
do read => {"error": 171}

scenario a stray STX does not hide a bid ${line()}
start read
< STX '1P|' ENQ
> ACK

scenario the repeat of a frame that EOT acknowledged gets EOT again ${line()} ${FIRST_READ}
do control {"operation": "rvi"}
start read
> EOT
< ${frame(1, "P|1\r")}
> EOT

scenario HALTPOLL ends a READ, unless a frame is coming ${line()}
start read
do haltpoll
done {"error": 162, "lineState": "CONTROL"} ${BID_TAKEN}
< STX '1'
do haltpoll
< 'A' ETX '75' CR LF
done {"error": 0}

scenario CANCEL and a lost port send no EOT, and the next WRITE bids ${line()} ${SENT}
do cancel
done {"error": 40, "delivery": "unknown", "lineState": "CONTROL"} ${SENT}
hangup
done {"error": 140, "delivery": "unknown", "lineState": "CONTROL"}
plug ${SENT}

scenario a garbled reply leaves delivery unknown, even if NAKs follow ${line({ retries: 1 })} ${SENT}
< 'x'
> ${frame(1, "A")}
at 100
< NAK
> EOT
done {"error": 173, "delivery": "unknown"}

scenario an ACK between WRITEs is no reply to the next frame ${line()} ${SENT}
< ACK ACK
done {"error": 0}
start write {"text": "B"}
> ${frame(2, "B")}
> EOT
done {"error": 162}

scenario after giving way to an interrupt there is no bid for one timeout ${line()} ${SENT}
< EOT
done {"error": 165}
do control {"operation": "eot"}
> EOT ${BID}
at 1500

scenario a computer that has yielded waits, and a bid meanwhile ends its WRITE ${line()} ${BID}
< ENQ
done {"error": 166} ${BID}
at 2000
< ENQ
done {"error": 166}
start write {"text": "A"}
quiet 500
< ENQ
done {"error": 166, "delivery": "no"}
start read
> ACK

scenario two instruments give up after their retries, with no EOT ${line({ station: "primary", retries: 2 })} ${BID}
repeat 2
< ENQ
> ENQ
at 100
end
< ENQ
done {"error": 166, "lineState": "CONTROL"}

scenario an instrument takes an ACK that comes in its pause ${line({ station: "primary" })} ${BID}
< ENQ
wait 50
< ACK
> ${frame(1, "A")}

scenario a bid that hears only the end of a frame is not followed by EOT either ${line()} ${BID}
< '5.4' CR ETX '42' CR LF
done {"error": 172, "delivery": "no"}
quiet 3000

scenario seven data bits carry no Latin-1, and a message is checked like text ${line({ dataBits: 7, parity: "even" })}
do write {"text": "é"} => {"error": 590}
do write {"message": "=STX 'A' DC1 ETX"} => {"error": 590}
do write {"message": "=STX 'A' ETX 'B' ETX"} => {"error": 161}
do write {"message": "=SOH 'A' STX 'B' ETX"} => {"error": 161}

scenario SETMODE 16 makes the line the instrument, and recordSize bounds a frame ${line({ recordSize: 5000 })}
do setmode {"function": 16, "param1": 4}
do write {"data": "='A'*4997"} => {"error": 21} ${BID}
< ENQ
> ENQ

scenario only this protocol has frames of over 4096 bytes ${line({ mailbox: {} })}
ask PATCH . {"recordSize": 63998} => {"httpStatus": 400, "key": "recordSize"}
ask PATCH . {"protocol": "burroughs", "recordSize": 4097} => {"httpStatus": 400, "key": "recordSize"}

scenario what comes while the port settles is no answer to our bid ${line({ settleMs: 500 })}
start write {"text": "A"}
< ACK
> ENQ
at 500
quiet 100

scenario a bid that has ended while the port settled gets no ACK ${line({ settleMs: 500 })}
start read
< ENQ EOT
done {"error": 171}

scenario the trace shows each frame whole, with its number ${line()} ${FIRST_READ}
traced frame 1: STX "P|1" CR ETX, check ok
start read
> ACK
traced ACK
< ${frame(2, "A")}
done {"error": 0}
< STX '3A' ETX '00' CR LF
traced STX "3A" ETX "00" CR LF, bad check
< 'bare' CR LF
traced noise: "bare" CR LF
`);

Deno.test("any bytes can be described", () => {
  const settings = settingsFor({ protocol: "astm" });
  const bytes = fc.array(fc.oneof(fc.constantFrom(2, 3, 4, 10, 13, 23, 0x31), fc.nat(255)), { minLength: 1 });
  fc.assert(fc.property(bytes, (wire) => assert.ok(astm.describe(Uint8Array.from(wire), settings))), { seed: 1 });
});
