import { transcripts } from "../../support/transcript.ts";

const line = (mailbox = {}, attributes = {}) =>
  JSON.stringify({ protocol: "bisync-point-to-point", ...attributes, mailbox: { emulation: "3780", ...mailbox } });
const SMALL = { columns: 2, blockBytes: 3 };
const SIGN_ON = { signOn: "/*SIGNON" };
const SIGNS_ON = `> ENQ
< ACK0
> STX ['/*SIGNON' 1E ETX] BCC
< ACK1
> EOT`;
const SENDS_A = `> ENQ
< ACK0
> STX ['A' 1E ETX] BCC
< ACK1
> EOT`;

transcripts(`
scenario each file is a transmission of its own, shows how much has gone, and is finished despite RVI
line ${line(SMALL)}
ask POST /outbox {"text": "AB\\r\\nC\\nDE"} => {"size": 8, "sentBytes": null}
ask POST /outbox {"text": "A"}
> ENQ
< ACK0
> STX ['AB' 1E ETB] BCC
ask GET /outbox/1 => {"state": "sending", "sentBytes": 0}
< RVI
> STX ['C' 1E ETB] BCC
ask GET /outbox/1 => {"sentBytes": 4}
< ACK0
> STX ['DE' 1E ETX] BCC
ask GET /outbox?state=sending
ask GET /outbox/1 => {"sentBytes": 6}
< ACK1
> EOT
ask GET /outbox/1 => {"state": "delivered", "sentBytes": 8}
ask POST /outbox {"text": "A"}
${SENDS_A}
${SENDS_A}

scenario a file that breaks off is in doubt, and goes again from its first block
line ${line(SMALL)}
ask POST /outbox {"text": "A\\nB", "device": "punch"}
> ENQ
< ACK0
> STX [12 'A' 1E ETB] BCC
< ACK1
> STX ['B' 1E ETX] BCC
< EOT
wait 1
ask GET /outbox/1?content=true => {"state": "in-doubt", "detail": "1 of its 2 blocks were accepted", "device": "punch"}
ask POST /outbox/1/requeue
> ENQ
< ACK0
> STX [12 'A' 1E ETB] BCC
< ACK1
> STX ['B' 1E ETX] BCC
< ACK0
> EOT

scenario what is no file for this line is refused, and nothing is stored
line ${line({}, { code: "ascii", blockCheck: "lrc" })}
ask POST /outbox {"text": "A\\n\\tB"} => {"httpStatus": 400, "error": 590}
ask POST /outbox {"text": ""} => {"error": 590}
ask POST /outbox {"text": "A", "heading": "H"} => {"error": 590}
ask POST /outbox {"text": "A", "sequence": 1} => {"error": 590}
ask POST /outbox {"blocks": [{"text": "A"}]} => {"error": 590}
ask POST /outbox {"data": "AA=="} => {"error": 590, "detail": "this line has no transparent text, which this file needs"}
ask POST /outbox {"device": "punch"} => {"error": 29}
ask GET /outbox => {"messages": []}

scenario a fault at the end of a long file refuses it too
line ${line(SMALL)}
ask POST /outbox {"text": "${
  "AB\\n".repeat(1000)
}ABC"} => {"error": 590, "detail": "text: line 1001, column 3: the line has 3 characters, and columns is 2"}
ask GET /outbox => {"messages": []}

scenario a long file that an alteration has made unsendable at its end is not begun
line ${line()}
ask POST /stop
ask POST /outbox {"text": "${"AB\\n".repeat(1000)}ABC"}
ask PATCH . {"mailbox": {"emulation": "3780", "columns": 2, "blockBytes": 3}}
ask POST /start
> EOT
> EOT
quiet 1000
ask GET /outbox/1 => {"state": "failed", "error": 590}

scenario options that cannot work are refused by name
line {"protocol": "bisync-point-to-point", "mailbox": {}}
ask POST /outbox {"text": "A", "device": "punch"} => {"error": 590}
ask PATCH . {"mailbox": {"columns": 80}} => {"error": 590, "key": "mailbox.columns"}
ask PATCH . {"mailbox": {"compress": false}} => {"key": "mailbox.compress"}
ask PATCH . {"mailbox": {"transparent": "text"}} => {"key": "mailbox.transparent"}
ask PATCH . {"mailbox": {"fileEnd": "etx"}} => {"key": "mailbox.fileEnd"}
ask PATCH . {"mailbox": {"signOn": "A"}} => {"key": "mailbox.signOn"}
ask PATCH . {"mailbox": {"emulation": "2780", "compress": true}} => {"key": "mailbox.compress"}
ask PATCH . {"mailbox": {"emulation": "2780", "columns": 397}} => {"key": "mailbox.columns"}
ask PATCH . {"mailbox": {"emulation": "3780", "blockBytes": 79}} => {"key": "mailbox.columns"}
ask PATCH . {"mailbox": {"emulation": "3780", "signOn": "A\\nB"}} => {"key": "mailbox.signOn"}
ask PATCH . {"mailbox": {"emulation": "3780", "signOn": "ABC", "columns": 2}} => {"key": "mailbox.signOn"}
ask PATCH . {"swift": true, "mailbox": {"emulation": "2780"}} => {"key": "mailbox.emulation"}
ask PATCH . {"protocol": "burroughs", "mailbox": {"emulation": "3780"}} => {"key": "mailbox.emulation"}
ask PATCH . {"protocol": "bisync-tributary", "mailbox": {"emulation": "3780", "poll": ["A"]}} => {"key": "mailbox.emulation"}

scenario a block is no longer than recordSize allows
line ${line({ columns: 255 }, { recordSize: 512 })}
ask POST /outbox {"data": "=41*510"}
> ENQ
< ACK0
> DLE STX [41*255] DLE [ETB] BCC
< ACK1
> DLE STX [41*255] DLE [ETX] BCC
< ACK0
> EOT

scenario a queued message that an alteration has made unsendable fails whole, with the reason
line ${line()}
ask POST /stop
ask POST /outbox {"text": "A\\nB\\nLONG"}
ask POST /outbox {"text": "A"}
ask PATCH . {"mailbox": {"emulation": "3780", "columns": 2, "blockBytes": 3}}
ask POST /start
> EOT
> EOT
${SENDS_A}
ask GET /outbox/1 => {"state": "failed", "error": 590}

scenario a queued file is not sent as a plain message once the line has lost its emulation
line ${line()}
ask POST /stop
ask POST /outbox {"text": "A\\nB"}
ask PATCH . {"mailbox": {}}
ask POST /start
> EOT
> EOT
quiet 1000
ask GET /outbox/1 => {"state": "failed", "error": 2}

scenario the sign-on goes first on each connection, and only once on it
line ${line(SIGN_ON)}
ask POST /outbox {"text": "A"}
${SIGNS_ON}
${SENDS_A}
ask PATCH . {"mailbox": {"emulation": "3780", "signOn": "/*SIGNON", "maxTries": 2}}
wait 100
forget
ask POST /outbox {"text": "A"}
${SENDS_A}
hangup
ask POST /outbox {"text": "A"}
plug
> EOT
> EOT
${SIGNS_ON}
${SENDS_A}
restart
> EOT
> EOT
${SIGNS_ON}
quiet 10000
ask GET /outbox/4 => {"httpStatus": 404}

scenario a changed sign-on goes on the same connection, as a file does
line ${line(SIGN_ON)}
${SIGNS_ON}
ask PATCH . {"mailbox": {"emulation": "3780", "signOn": "AB", "transparent": "text", "columns": 3}}
> EOT
> EOT
> ENQ
< ACK0
> DLE STX [C1 C2 40] DLE [ETX] BCC
< ACK1
> EOT

scenario files wait, with all of their tries, until the sign-on is acknowledged
line ${line({ ...SIGN_ON, maxTries: 1 }, { retries: 0 })}
ask POST /outbox {"text": "A"}
repeat 2
> ENQ
> EOT
end
> ENQ
< ACK0
> STX ['/*SIGNON' 1E ETX] BCC
> EOT
ask GET /outbox/1 => {"state": "queued", "tries": 0}
events [2016]
${SIGNS_ON}
${SENDS_A}

scenario a secondary that loses the line to a file takes it, and then signs on
line ${line(SIGN_ON, { station: "secondary" })}
> ENQ
< ENQ
wait 100
< ENQ
> ACK0
< STX ['HELLO' ETX] BCC
> ACK1
< EOT
${SIGNS_ON}
inbox [{"text": "HELLO\\n"}]
events []

scenario on a switched line each call is a connection
line ${line(SIGN_ON, { switched: true })}
${SIGNS_ON}
wait 100
< DLE EOT
signals {"dsr": false}
quiet 5000
signals {"dsr": true}
${SIGNS_ON}

scenario a call that ends and another that begins while a file is being claimed do not let the file go first
line ${line(SIGN_ON, { switched: true })}
${SIGNS_ON}
disk {"commitMs": 100}
ask POST /outbox {"text": "A"}
wait 50
signals {"dsr": false}
signals {"dsr": true}
> EOT
> EOT
${SIGNS_ON}
${SENDS_A}
wait 500
ask GET /outbox/1 => {"state": "delivered", "tries": 1}

scenario each caller of a listening port gets the sign-on
line ${line(SIGN_ON)}
${SIGNS_ON}
set {"awaitingCaller": true}
signals {}
wait 5000
forget
set {"awaitingCaller": false}
signals {}
${SIGNS_ON}
`);
