/** SWIFT and multileaving. */
import { transcripts } from "../../support/transcript.ts";
import { line } from "./point-to-point-steps.ts";

transcripts(`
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
