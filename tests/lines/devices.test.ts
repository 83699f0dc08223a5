/** `frames`, `charset`, `cancelEcho`, `settleMs`, `hex`, and a WRITE beside a READ. */
import { transcripts } from "../support/transcript.ts";

const line = (attributes) => `\nline ${JSON.stringify({ protocol: "async", timeoutMs: 1000, ...attributes })}`;
const LINES = { terminators: [10], idleGapMs: 0 };
const STX_ETX = { frames: [{ start: "02", end: "03", trailer: 1 }] };

transcripts(
  String.raw`
scenario a frame can end with several bytes
line {"protocol": "async", "timeoutMs": 2000, "frames": [{"end": "0D0A"}]}
< 'A1' CR LF 'B' LF 'C' CR LF
do read => {"error": 0, "text": "A1\r\n"}
do read => {"error": 0, "text": "B\nC\r\n"}

scenario with frames, a pause ends nothing unless idleGapMs is given
line {"protocol": "async", "timeoutMs": 2000, "frames": [{"length": 4}]}
start read
< 'AB'
wait 150
pending
< 'CDEFGH'
done {"error": 0, "text": "ABCD"}
do read => {"error": 0, "text": "EFGH"}

scenario the first bytes choose among several shapes, and a trailer may hold any byte
line {"protocol": "async", "timeoutMs": 2000, "frames": [{"start": "02", "end": "03", "trailer": 1}, {"start": "0F", "end": "0E", "trailer": 1}, {"start": "06", "length": 1}]}
< 06 0F '10' 0E 06 STX '71' 0E ETX STX
do read => {"error": 0, "data": "=06"}
do read => {"error": 0, "data": "=0F '10' 0E 06"}
do read => {"error": 0, "data": "=STX '71' 0E ETX STX"}

scenario bytes that begin no frame are dropped and counted
line {"protocol": "async", "timeoutMs": 2000, "frames": [{"start": "02", "end": "03"}]}
< 'xy' STX 'A' ETX
do read => {"error": 0, "data": "=STX 'A' ETX"}
stats {"droppedBytes": 2}

scenario a length field gives the size
line {"protocol": "async", "timeoutMs": 2000, "frames": [{"start": "AA", "length": {"at": 1, "bytes": 2, "order": "little", "plus": 4}}]}
< AA 02 00 AA AA 77 AA 00 00 55
do read => {"error": 0, "data": "=AA 02 00 AA AA 77"}
do read => {"error": 0, "data": "=AA 00 00 55"}

scenario an escaped byte ends no frame
line {"protocol": "async", "timeoutMs": 2000, "frames": [{"start": "1002", "end": "1003", "escape": "10", "trailer": 2}]}
< 10 02 04 10 10 03 50 10 03 10 03
do read => {"error": 0, "data": "=10 02 04 10 10 03 50 10 03 10 03"}

scenario text is in the line's charset, both ways
line {"protocol": "async", "timeoutMs": 2000, "terminators": [13], "idleGapMs": 0, "charset": "latin1"}
start writeread {"text": "Zo\u00eb"}
> 'Zo' EB
< '21 ' B0 'C' CR
done {"error": 0, "text": "21 \u00b0C\r"}
do write {"text": "\u20ac"} => {"error": 590}

scenario hex is a payload, and a WRITE goes out beside a waiting READ
line {"protocol": "async", "timeoutMs": 2000, "terminators": [10], "idleGapMs": 0}
start read
do write {"hex": "1b 5A"}
> 1B 5A
< 'OK' LF
done {"error": 0, "text": "OK\n"}

scenario cancelEcho drops what an RS-485 adapter hears of our own output
line {"protocol": "async", "timeoutMs": 2000, "terminators": [10], "idleGapMs": 0, "cancelEcho": true}
start writeread {"text": "ASK\n"}
> 'ASK' LF
< 'ASK' LF 'ANSWER' LF
done {"error": 0, "text": "ANSWER\n"}

scenario cancelEcho works under a protocol
line {"protocol": "burroughs", "timeoutMs": 2000, "cancelEcho": true}
start write {"text": "A"}
> ENQ
< ENQ ACK
> STX ['A' ETX] BCC
< STX ['A' ETX] BCC ACK
done {"error": 0}

scenario eight data bits can have parity
line {"protocol": "async", "timeoutMs": 2000, "dataBits": 8, "parity": "even"}
do write {"data": "=E5"}
> E5

scenario a timeout cuts a frame into marked parts, and the count goes on ${line({ frames: [{ length: 4 }] })}
< 'AB'
do read => {"text": "AB", "incomplete": true}
< 'CDEFGH'
do read => {"text": "CD", "incomplete": true}
do read => {"text": "EFGH", "incomplete": null}

scenario a count that a truncated frame has put off is found again ${line({ frames: [{ length: 4 }] })}
< 'AB'
do read => {"incomplete": true}
< 'WXYZ'
do read => {"text": "WX", "incomplete": true}
do read => {"text": "YZ", "incomplete": true}
< 'WXYZ'
do read => {"text": "WXYZ", "incomplete": true}
wait 500
< 'WXYZ'
do read => {"text": "WXYZ", "incomplete": null}

scenario frames that only a count tells apart are marked from a loss until a silence ${
    line({ frames: [{ length: 2 }], mailbox: {} })
  }
< 'AAB'
hangup
plug
< 'CCDD'
wait 500
< 'EE'
inbox [{"text": "AA", "incomplete": null}, {"incomplete": true}, {"text": "C", "incomplete": true}, {"text": "CD", "incomplete": true}, {"incomplete": true}, {"text": "EE", "incomplete": null}]

scenario the count is kept while nobody has the line open ${line({ frames: [{ length: 2 }] })}
< 'AAB'
reopen
< 'BCC'
do read => {"text": "B", "incomplete": true}
do read => {"text": "CC", "incomplete": null}

scenario the idle gap marks an unfinished frame, and starts afresh ${line({ frames: [{ length: 4 }], idleGapMs: 50 })}
< 'AB'
wait 60
< 'WXYZ'
do read => {"text": "AB", "incomplete": true}
do read => {"text": "WXYZ", "incomplete": null}

scenario an impossible size makes only its first byte noise ${
    line({ frames: [{ start: "AA", length: { at: 1, bytes: 2 } }] })
  }
< AA AA 00 04 77 AA 00 01
do read => {"data": "=AA 00 04 77", "incomplete": null}
stats {"droppedBytes": 4}

scenario a mailbox keeps a frame whole through an alteration, and marks one that is damaged ${
    line({ ...STX_ETX, mailbox: {} })
  }
< STX 'A'
ask PATCH . {"charset": "latin1"}
< E9 ETX ETX STX 'B'
fault parity 41
< 'CD' ETX 'x' STX 'E' ETX STX
inbox [{"text": "\u0002A\u00e9\u0003\u0003", "incomplete": null}, {"incomplete": true}, {"data": "='CD' ETX 'x'", "incomplete": true}, {"data": "=STX 'E' ETX STX", "incomplete": null}]

scenario a stored message keeps the charset that it came in, and the outbox refuses what the line lacks ${
    line({ ...LINES, charset: "cp437", mailbox: {} })
  }
< 82 LF
ask POST /outbox?waitMs=100 {"text": "\u00e9"} => {"state": "delivered"}
> 82
ask POST /outbox {"text": "a\u20ac"} => {"error": 590, "detail": "text: cp437 cannot carry \"\u20ac\" (U+20AC) at position 1; it needs another charset"}
ask PATCH . {"charset": null}
< 82 LF
inbox [{"text": "\u00e9\n"}, {"text": null, "data": "=82 LF"}]

scenario a charset replaces nothing, in either direction ${line({ ...LINES, charset: "windows-1252" })}
< 81 LF
do read => {"text": null, "data": "=81 LF"}
do write {"text": "\ufffd"} => {"error": 590}
do write {"text": "\ud83d\ude00"} => {"error": 590}
do write {"text": "?\u20ac"}
> '?' 80

scenario half a character is no text ${line({ charset: "shift_jis" })}
< 93 FA
do read => {"text": "\u65e5"}
< 'A' 93
do read => {"text": null}

scenario hex must be whole bytes, and stand alone ${line({})}
do write {"hex": "1B5"} => {"error": 590, "key": "hex"}
do write {"hex": "1 B"} => {"error": 590, "key": "hex"}
do write {"hex": "1B", "text": "A"} => {"error": 590}
do write {"hex": "1B", "data": "QQ=="} => {"error": 590}

scenario hex is transparent text where the protocol has it
line {"protocol": "full-duplex", "mailbox": {}}
ask POST /outbox {"hex": "00ff"}
> DLE STX [00 FF] DLE [ETX] BCC

scenario a READ and a WRITE end without disturbing each other, and a WRITEREAD stands alone ${line(LINES)}
set {"stalled": true}
start read {"tag": 1}
start write {"text": "A"}
do writeread {"text": "B"} => {"error": 28}
do cancel {"tag": 1}
done {"error": 40}
set {"stalled": false}
> 'A'
done {"error": 0, "delivery": "yes"}
start writeread {"text": "B"}
> 'B'
do read => {"error": 28}
do write {"text": "C"} => {"error": 28}
< LF
done {"error": 0}

scenario an echo that does not come swallows no answer, even one that begins like it ${
    line({ ...LINES, cancelEcho: true })
  }
start writeread {"text": "ASK\n"}
> 'ASK' LF
< 'ASKED' LF
done {"text": "ASKED\n", "incomplete": null}
start writeread {"text": "OK\nMORE"}
> 'OK' LF 'MORE'
< 'OK' LF
done {"text": "OK\n"}
do write {"text": "SAME\n"}
> 'SAME' LF
wait 500
< 'SAME' LF
do read => {"text": "SAME\n"}
stats {"echoErrors": 3, "droppedBytes": 0}

scenario echoes are matched in turn, and a stop keeps what was held ${line({ ...LINES, cancelEcho: true, mailbox: {} })}
ask POST /outbox?waitMs=100 {"text": "ONE\n"}
ask POST /outbox?waitMs=100 {"text": "TWO\n"}
ask POST /outbox?waitMs=100 {"text": "SIX\n"}
> 'ONE' LF 'TWO' LF 'SIX' LF
< 'TWO' LF 'SI'
ask POST /stop
inbox [{"text": "SI", "incomplete": true}]
stats {"echoErrors": 2}

scenario the waits for many missing echoes do not add up ${line({ ...LINES, cancelEcho: true })}
repeat 20
do write {"text": "A\n"}
> 'A' LF
end
wait 450
stats {"echoErrors": 20}
< 'A' LF
do read => {"text": "A\n"}

scenario an echo may follow the pad of the block that was answered
line {"protocol": "bisync-point-to-point", "cancelEcho": true, "mailbox": {}}
<< SYNS ENQ
> ACK0
<< PAD 32 32 32 32 10 70 FF
<< SYNS STX ['A' ETX] BCC
> ACK1
<< PAD 32 32 32 32 10 61 FF
< EOT
inbox [{"text": "A"}]
stats {"echoErrors": 0, "formatErrors": 0}

scenario output waits for the device to settle, each time, and what it says meanwhile is no answer ${
    line({ ...LINES, settleMs: 3000 })
  }
start writeread {"text": "?"}
wait 1000
< 'BOOT' LF
> '?'
at 3000
< 'ANSWER' LF
done {"text": "ANSWER\n"}
do write {"text": "A"}
> 'A'
at 0
hangup
plug
start write {"text": "B"}
quiet 2900
do cancel
done {"error": 40, "delivery": "no"}

scenario settling uses up none of a protocol's timeouts
line {"protocol": "burroughs", "timeoutMs": 100, "settleMs": 3000}
start write {"text": "A"}
< NAK
> ENQ
at 3000
< ACK
> STX ['A' ETX] BCC
< ACK
done {"error": 0}
stats {"retries": 0}

scenario a device settles again when DTR rises
set {"canBreak": true} ${line({ settleMs: 500, switched: true })}
wait 1000
do control {"operation": "dtr", "parameter": 0}
do write {"text": "A"}
> 'A'
at 1500
`,
  "devices: ",
);
