/** Cases from the manual's examples, and blocks that come while no call is running. */
import { transcripts } from "../support/transcript.ts";

transcripts(`
scenario example 3-11 (p.105): EOT in answer to the called station's ID ends its WRITEREAD with 0 in CONTROL
line {"protocol": "bisync-point-to-point", "timeoutMs": 2000, "switched": true, "idExchange": true}
start read
wait 100
< 'IDA' ENQ
done {"error": 0}
start writeread {"message": "='IDB' DLE '0'"}
> 'IDB' ACK0
< EOT
done {"error": 0, "lineState": "CONTROL"}

scenario example 2-6 (p.67): the tributary list of station B has NUL, not ENQ, after each address
line {"protocol": "bisync-tributary", "timeoutMs": 2000}
do definelist {"list": "=SYN 'BPOL' 00 SYN '2SEL' 00", "addressSize": 3, "entries": 2, "pollCount": 1, "pollingType": 0}
start read
< EOT PAD SYNS 'BPOL' ENQ
done {"error": 166, "lineState": "WRITE", "mcw": 0}

scenario NUL fill before a Burroughs block is passed over, as DEL is, and as both are on ADM-2
line {"protocol": "burroughs", "timeoutMs": 2000}
start read
< ENQ
> ACK
< 00 STX ['1' ETX] BCC
quiet 100
done {"error": 0, "text": "1"}

scenario a multileaving block that a repeated ACK0 drew, and that came between calls, is the next call's result
line {"protocol": "bisync-point-to-point", "timeoutMs": 300, "multileaving": true}
start writeread {"message": "=ACK0"}
> ACK0
> ACK0
< STX ['B1' ETB] BCC
done {"error": 0, "text": "B1"}
< STX ['B2' ETB] BCC
wait 50
start writeread {"message": "=ACK0"}
> ACK0
done {"error": 0, "text": "B2"}

scenario a multileaving SOH ENQ that came just before the first READ is kept, as a bid is
line {"protocol": "bisync-point-to-point", "timeoutMs": 2000, "multileaving": true}
< SOH ENQ
wait 100
do read => {"error": 166, "lineState": "CONVERSATIONAL"}

scenario data says whether it is transparent text or translated text
line {"protocol": "bisync-point-to-point", "timeoutMs": 2000}
start read
< ENQ
> ACK0
< STX [C1 51 ETX] BCC
done {"error": 0, "data": "Qak=", "transparent": false}
start read
> ACK1
< DLE STX [41 A9] DLE [ETX] BCC
done {"error": 0, "data": "Qak=", "transparent": true}

scenario a tributary's entry ends at its first ENQ or NUL, or fills its words, but needs an address
line {"protocol": "bisync-tributary"}
do definelist {"list": "=00 00", "addressSize": 1, "entries": 1, "pollCount": 1} => {"error": 590}
do definelist {"list": "='PA' 00 ENQ 'SELA'", "addressSize": 2, "entries": 2, "pollCount": 1}
start read
< EOT PAD SYNS 'SELA' ENQ
> ACK0
< EOT PAD SYNS 'PA' ENQ
done {"error": 166, "entry": 0}
`);
