/** Connecting, hanging up, and ID exchange. */
import { transcripts } from "../../support/transcript.ts";
import { line, READ_ONE, WRITE_ONE } from "./point-to-point-steps.ts";

transcripts(`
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

scenario a read count that fits only an ID still gives 170 for a block, and 177 for a longer ID
${line({ switched: true, idExchange: true, retries: 0 })}
start read {"readCount": 6}
< 'CALLER' ENQ
done {"error": 177, "lineState": "CONTROL"}
start read {"readCount": 6}
< STX ['HELLO' ETX] BCC
done {"error": 170, "lineState": "DISCONNECT"}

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
`);
