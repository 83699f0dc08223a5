import { transcripts } from "../../support/transcript.ts";

const line = (attributes = {}) =>
  `\nline ${JSON.stringify({ protocol: "async", terminators: [10], idleGapMs: 0, mailbox: {}, ...attributes })}`;
const calls = (attributes = {}) => line({ mailbox: undefined, timeoutMs: 1000, ...attributes });
const frames = (attributes = {}) => `\nline ${JSON.stringify({ protocol: "full-duplex", mailbox: {}, ...attributes })}`;

const CUT =
  '[{"text": "WEIGHT 12", "incomplete": true}, {"text": "34 KG\\n", "incomplete": true}, {"text": "OK\\n", "incomplete": null}]';
const CUTS = {
  "a stop and a start": "ask POST /stop\nask POST /start",
  "an abort": "ask POST /abort\nask POST /start",
  "a restart": "restart",
  "two restarts": "restart\nrestart",
  "a crash": "wait 300\ncrash",
  "a lost port": "hangup\nplug",
  "a lost DSR": 'signals {"dsr": false}\nsignals {"dsr": true}',
  "a change of the framing": 'ask PATCH . {"terminators": [10, 13]}',
  "a change of speed": 'ask PATCH . {"speed": 9600}',
  "a change of port": 'ask PATCH . {"port": "virtual://other"}',
  "an overrun": "fault overrun",
  "ten timeouts of silence": "wait 27001",
};

transcripts(
  Object.entries(CUTS).map(([cause, steps]) => `
scenario both parts of a record are marked after ${cause} ${line()}
< 'WEIGHT 12'
${steps}
< '34 KG' LF 'OK' LF
inbox ${CUT}
`).join(""),
  "input: ",
);

transcripts(
  `
scenario an alteration, or a long pause, leaves a record whole ${line()}
< 'WEIGHT 12'
ask PATCH . {"mailbox": {"maxTries": 3}}
ask PATCH . {"backupPort": "virtual://spare"}
< '3'
ask PUT . {"protocol": "async", "port": "virtual://fake", "terminators": [10], "idleGapMs": 0, "mailbox": {}}
wait 26000
< '4 ' C2
wait 1000
< B0 LF
inbox [{"text": "WEIGHT 1234 \\u00b0\\n", "incomplete": null}]
stats {"droppedBytes": 0, "messagesReceived": 1}

scenario a stop, a restart or a crash between records marks nothing ${line()}
< 'A' LF
ask POST /stop
ask POST /start
< 'B' LF
restart
< 'C' LF
wait 1000
crash
< 'D' LF
inbox [{"incomplete": null}, {"incomplete": null}, {"incomplete": null}, {"incomplete": null}]

scenario bad parity leaves no unmarked piece, and is counted and told ${
    line({ dataBits: 7, parity: "even", parityBy: "gateway" })
  }
< '1' 32 '5.0 kg' LF '80' LF
inbox [{"text": "1", "incomplete": true}, {"text": "5.0 kg\\n", "incomplete": true}, {"text": "80\\n", "incomplete": null}]
stats {"droppedBytes": 1, "textErrors": 1}
events [2010]

scenario a record may be as long as a message, and a longer one comes in marked parts ${line()}
< 'A'*4999 LF
inbox [{"data": "='A'*4999 LF", "incomplete": null}]
ask DELETE /inbox?through=1
repeat 256
< 42*65536
end
< 'B' LF 'C' LF
wait 1
ask DELETE /inbox?through=2
inbox [{"text": "B\\n", "incomplete": true}, {"text": "C\\n", "incomplete": null}]

scenario records are stored while a send is stalled ${line()}
set {"stalled": true}
ask POST /outbox {"text": "OUT"}
< 'A' LF 'B' LF
inbox [{"text": "A\\n"}, {"text": "B\\n"}]
ask POST /abort

scenario a stop stores what waits for room in the inbox ${line({ mailbox: { inboxLimit: 1 } })}
< 'A' LF 'B' LF 'C'
inbox [{"text": "A\\n"}]
ask PATCH . {"threshold": 5}
inbox [{"text": "A\\n"}]
restart
inbox [{"text": "A\\n"}, {"text": "B\\n"}, {"text": "C", "incomplete": true}]

scenario what a full disk holds up outlasts a stop ${line()}
disk {"isFull": true}
< 'A' LF
ask POST /stop
ask DELETE . => {"httpStatus": 409}
disk {"isFull": false}
wait 1000
inbox [{"text": "A\\n"}]

scenario a line that loses its mailbox keeps what had come ${line({ mailbox: { inboxLimit: 1 } })}
< 'A' LF 'B' LF 'C'
ask PATCH . {"mailbox": null}
inbox [{"text": "A\\n"}, {"text": "B\\n"}, {"text": "C", "incomplete": true}]

scenario a line that is deleted leaves nothing to a new one of its name ${line({ mailbox: { inboxLimit: 1 } })}
< 'A' LF 'B' LF 'C'
wait 300
ask DELETE ?force=true ${line()}
< 'D' LF
inbox [{"text": "D\\n", "incomplete": null}]

scenario beside terminators, a gap that nobody asked for cuts ${line({ idleGapMs: undefined })}
< '12'
wait 60
< '5.0 kg' LF
inbox [{"text": "12", "incomplete": true}, {"text": "5.0 kg\\n", "incomplete": true}]

scenario a gap is a boundary, but not while the port is not being read ${line({ terminators: [], idleGapMs: 50 })}
< 'A'
wait 300
< 'B'
set {"readingSince": 1000}
wait 700
< 'C'
wait 60
inbox [{"text": "A", "incomplete": null}, {"text": "BC", "incomplete": null}]

scenario a record that is under way when a UART is opened is marked
set {"joinsMidStream": true} ${line()}
< '5.0 kg' LF '80 kg' LF
ask POST /stop
ask POST /start
wait 100
< '90 kg' LF
inbox [{"incomplete": true}, {"incomplete": null}, {"incomplete": null}]

scenario a profile with no terminator ends a message after one timeout
line {"protocol": "async", "profile": "PENVSIM", "mailbox": {}}
< 'AB' 00
wait 1500
inbox [{"text": "AB", "incomplete": null}]

scenario calls: on an 8-bit line with no profile, 83 is not ETX
line {"protocol": "async", "timeoutMs": 2000, "idleGapMs": 0, "bytesAfterEtx": 1}
< STX 'Plat' C4 83 ' 10' ETX 'b'
do read => {"error": 0, "data": "=STX 'Plat' C4 83 ' 10' ETX 'b'", "incomplete": null}

scenario calls: both parts of a record that a timeout cut are marked, and the next record is not
line {"protocol": "async", "timeoutMs": 200, "idleGapMs": 0, "terminators": [10]}
< '12'
do read => {"error": 0, "text": "12", "incomplete": true}
< '5.0 kg' LF '80.0 kg' LF
do read => {"error": 0, "text": "5.0 kg\\n", "incomplete": true}
do read => {"error": 0, "text": "80.0 kg\\n", "incomplete": null}

scenario calls: a WRITEREAD that dropped the start of a record marks the rest of it
line {"protocol": "async", "timeoutMs": 2000, "idleGapMs": 0, "terminators": [10]}
< '80.0 kg' LF '12'
wait 100
start writeread {"text": "W"}
> 'W'
< '5.0 kg' LF
done {"error": 0, "text": "5.0 kg\\n", "incomplete": true}

scenario calls: an OPEN inside a record marks the rest, and what nobody took is counted ${calls()}
< 'OLD' LF '1'
reopen
< '2'
reopen
< '5.0' LF '80' LF
do read => {"text": "5.0\\n", "incomplete": true}
do read => {"text": "80\\n", "incomplete": null}
stats {"droppedBytes": 6}
events []

scenario calls: a result that nobody collects is counted ${calls()}
start read
< 'ABC' LF
reopen
stats {"droppedBytes": 4}

scenario calls: the tail is marked after a restart ${calls()}
< '12'
restart
reopen
< '5.0' LF
do read => {"text": "5.0\\n", "incomplete": true}

scenario calls: damage keeps its code, and the tail is marked ${calls()}
< '1'
fault parity 32
< '5.0' LF
do read => {"error": 120}
do read => {"text": "5.0\\n", "incomplete": true}
stats {"droppedBytes": 2}
events [2010]

scenario calls: the size limit marks both parts, and a short READ marks neither ${calls()}
< 'A'*4999 LF 'B'*4092 LF 'CDE' LF
do read => {"count": 4095, "incomplete": true}
do read => {"count": 909, "incomplete": true}
do read => {"count": 4095, "incomplete": null}
do read {"readCount": 4} => {"text": "CD", "incomplete": null}
do read => {"text": "E\\n", "incomplete": null}

scenario calls: a profile marks and counts nothing ${calls({ profile: "PENVASC" })}
start read
< '12'
done {"text": "12", "incomplete": null}
stats {"droppedBytes": 0}

scenario full-duplex: a message whose first block was damaged is marked, and a lost whole one marks nothing ${frames()}
< STX ['LOST' ETX] BAD
< STX ['A' ETX] BCC
< STX ['LOST' ETB] BAD
< STX ['B' ETX] BCC
< STX ['C' ETX] BCC
inbox [{"text": "A", "incomplete": null}, {"text": "B", "incomplete": true}, {"text": "C", "incomplete": null}]
stats {"droppedBytes": 16}
events [2010]

scenario full-duplex: a block that lost its SYNs, or a last block, is missed ${frames()}
<< STX ['LOST' ETB] BCC PAD
< STX ['A' ETX] BCC
< STX ['B' ETB] BCC
< STX ['LOST' ETX] BAD
< STX ['C' ETX] BCC
inbox [{"text": "A", "incomplete": true}, {"text": "B", "incomplete": true}, {"text": "C", "incomplete": true}]

scenario full-duplex: an alteration keeps a message and DTR, and a restart marks both parts ${frames()}
< STX ['A' ETB] BCC
<< SYNS 02 C8 C5 D3
ask PATCH . {"mailbox": {"maxTries": 3}}
<< D3 D6 03 0B 45
< STX ['B' ETB] BCC
restart
< STX ['C' ETX] BCC
inbox [{"text": "AHELLO", "incomplete": null}, {"text": "B", "incomplete": true}, {"text": "C", "incomplete": true}]

scenario full-duplex calls: the blocks after one that found no buffer are marked ${frames({ mailbox: undefined })}
< STX ['A' ETB] BCC
< STX ['B' ETB] BCC
< STX ['LOST' ETB] BCC
do read => {"text": "A", "incomplete": null}
do read => {"text": "B", "incomplete": null}
< STX ['D' ETX] BCC
< STX ['E' ETX] BCC
do read => {"text": "D", "incomplete": true}
do read => {"text": "E", "incomplete": null}
stats {"droppedBytes": 8}
events [2010]
`,
  "input: ",
);
