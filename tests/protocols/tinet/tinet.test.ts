import { transcripts } from "../../support/transcript.ts";

/** Terminals 20 and 21 are poll entries 0 and 1, and select entries 2 and 3. */
const line = (attributes = {}) => `
line ${JSON.stringify({ protocol: "tinet", timeoutMs: 1000, ...attributes })}
do definelist {"poll": [" ", "!"], "select": ["0", "1"], "pollingType": 1}`;

const COPY = "> EOT EOT '0' NUL NUL STX [' 001' ETX] BCC";
const SENT = `
start write {"entry": 0, "indicators": ["valid"]}
${COPY}`;

const field = (text: string, device = "terminal") => ({ device, text });

transcripts(`
scenario a mask, an entry and its result, all by name ${line()}
start write {"entry": 1, "mask": [{"light": 1, "length": 15}, {"light": 2}], "indicators": ["enter"]}
> EOT EOT '1' NUL NUL STX ['!0121?20' ETX] BCC
< EOT
done {"error": 0, "lineState": "WRITE", "delivery": "yes", "count": 12}
start read
> 04 04 20 05
< 04
> 04 04 21 05
< STX ['!8:12' SF '34' ETX] BCC
done ${JSON.stringify({ terminal: "!", key: "continuation", sequence: 10, fields: [field("12"), field("34")] })}
traced STX "!8:12" SF "34" ETX, check ok
quiet 5000
start write {"entry": 2, "fields": [{"light": 7, "text": "123456"}], "indicators": ["valid"]}
> 04 04 30 00 00 02 20 30 30 31 1F 37 31 32 33 34 35 36 03 3D
< EOT
done {"error": 0, "count": 16}
stats {"messagesSent": 2, "messagesReceived": 1}

scenario auxiliary devices have order codes and no lights ${line()}
start write {"entry": 0, "sequence": 15, "indicators": ["reenter", "alarm"], "fields": [{"text": "1"}, {"device": "aux2", "text": "ITB\\r"}]}
> EOT EOT '0' NUL NUL STX [' ?0<' SF '01' DC2 'ITB' CR ETX] BCC
traced EOT EOT "0" NUL NUL STX " ?0<" SF "01" DC2 "ITB" CR ETX, check ok
< EOT
done {"error": 0}
start write {"entry": 0, "mask": [{"light": 3, "length": 4}], "fields": [{"device": "aux1", "text": "P"}]}
> EOT EOT '0' NUL NUL STX [' 01034' DC1 'P' ETX] BCC

scenario a first field may be auxiliary or empty, and a short or odd message is still delivered ${line()}
start read
> EOT EOT 20 ENQ
< STX [' 40' DC1 'CARD' SF ETX] BCC
done ${JSON.stringify({ key: "start", sequence: 0, fields: [field("CARD", "aux1"), field("")] })}
start read
> EOT EOT 21 ENQ
< STX ['!XY' SF '5' ETX] BCC
done ${JSON.stringify({ key: null, sequence: null, fields: [field(""), field("5")] })}
start read
> EOT EOT 20 ENQ
< STX [' 70' ETX] BCC
done {"key": "labor", "fields": []}
start read
> EOT EOT 21 ENQ
< STX ['!' ETX] BCC
done {"error": 0, "text": "!", "fields": null}

scenario fields that are foreign, contradictory or missing are refused by name
line {"protocol": "tinet"}
do write {"fields": []} => {"error": 29}
do write {"entry": 0, "fields": []} => {"error": 178}
do definelist {"poll": [" ", "!"], "select": ["0", "!"]}
do write {"text": " 001"} => {"error": 29}
do write {"entry": 1, "fields": []} => {"error": 590}
do write {"entry": 0, "text": "A", "heading": "H"} => {"error": 590, "detail": "heading: not for a tinet line"}
do write {"entry": 0, "text": "A", "select": "fast"} => {"error": 590}
do write {"entry": 0, "text": "A", "end": "ETB"} => {"error": 590}
do write {"entry": 0, "fields": [], "end": "ETB"} => {"error": 590}
do write {"entry": 0, "text": "A", "indicators": ["valid"]} => {"error": 590}
do write {"entry": 0, "message": "=STX ETX", "sequence": 1} => {"error": 590}
do write {"entry": 0, "fields": [{"text": "1\\u001f2"}]} => {"error": 590}
do write {"entry": 0, "fields": [{"text": "1", "device": "aux1", "light": 1}]} => {"error": 590, "detail": "fields[0].light: not for an auxiliary device"}
do write {"entry": 0, "mask": [], "fields": [{"text": "1"}]} => {"error": 590}
do write ${JSON.stringify({ entry: 0, mask: Array(11).fill({ light: 1 }) })} => {"error": 590}
do write {"entry": 0, "message": "=SOH 'A' ETX"} => {"error": 161, "lineState": "CONTROL"}

scenario after a failed READ nothing is sent until the application says keep or reenter ${line({ retries: 1 })}
start read {"readCount": 7}
> EOT EOT 20 ENQ
< STX [' 401' ETX] BAD
> NAK
< STX [' 401' ETX] BCC
done {"error": 177, "detail": "a block that needs a read count of 8"}
quiet 5000
do control {"operation": "keep"}
do control {"operation": "can"}
do control {"operation": "reenter"}
do control {"operation": "enq"}
> CAN CAN ENQ ENQ

scenario delivery is no only if every copy was refused ${line({ retries: 1 })} ${SENT}
< NAK
${COPY}
< NAK
done {"error": 173, "delivery": "no", "count": 0, "lineState": "CONTROL"} ${SENT}
${COPY}
< NAK
done {"error": 173, "delivery": "unknown"} ${SENT}
< NAK
${COPY}
done {"error": 162, "delivery": "unknown"} ${SENT}
< ENQ
done {"error": 166, "delivery": "unknown"} ${SENT}
< 'X' EOT
${COPY}
< EOT
done {"error": 0, "delivery": "yes"}

scenario a block that only waited for a caller was not delivered ${line()}
set {"awaitingCaller": true, "stalled": true}
do write {"entry": 0, "text": " 001"} => {"error": 140, "delivery": "no"}
set {"awaitingCaller": false}
do write {"entry": 0, "text": " 001"} => {"error": 171, "delivery": "unknown"}
`);
