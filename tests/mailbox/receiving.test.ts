import { transcripts } from "../support/transcript.ts";

transcripts(`
scenario a block is acknowledged only once it is on the disk, and a slow disk draws no second ACK
line {"protocol": "bisync-point-to-point", "mailbox": {}}
disk {"commitMs": 4000}
< ENQ
> ACK0
< STX ['ONE' ETX] BCC
quiet 2700
< ENQ
quiet 1200
> ACK1
inbox [{"seq": 1, "text": "ONE", "possibleDuplicate": false, "incomplete": null, "end": null}]
< EOT

scenario blocks ended by ETB are joined, and text joined with transparent text is wire bytes
line {"protocol": "bisync-point-to-point", "mailbox": {}}
< ENQ
> ACK0
< SOH ['H1' STX 'AB' ETB] BCC
> ACK1
inbox []
< SOH ['H2' STX 'CD' ETB] BCC
> ACK0
< STX ['EF' ETX] BCC
> ACK1
< STX ['G' ETB] BCC
> ACK0
< DLE STX [00 FF] DLE [ETX] BCC
> ACK1
< EOT
inbox [{"text": "ABCDEF", "heading": "H1", "laterHeadings": ["H2"]}, {"text": null, "data": "=C7 00 FF", "transparent": true, "heading": null}]

scenario what came before an EOT, a silence, a lost port or a crash is delivered as incomplete
line {"protocol": "bisync-point-to-point", "mailbox": {}}
< ENQ
> ACK0
< STX ['A' ETB] BCC
> ACK1
< EOT
wait 1
< ENQ
> ACK0
< STX ['B' ETB] BCC
> ACK1
quiet 13000
> EOT
> EOT
< ENQ
> ACK0
< STX ['C' ETB] BCC
> ACK1
hangup
plug
> EOT
> EOT
< EOT
wait 1
< ENQ
> ACK0
< STX ['D' ETB] BCC
> ACK1
crash
> EOT
> EOT
inbox [{"text": "A", "incomplete": true}, {"text": "B", "incomplete": true}, {"text": "C", "incomplete": true}, {"text": "D", "incomplete": true}]

scenario the same message again is not marked when the sender heard each acknowledgment, even across a restart
line {"protocol": "bisync-point-to-point", "mailbox": {}}
< ENQ
> ACK0
< STX ['SAME' ETX] BCC
> ACK1
< STX ['SAME' ETX] BCC
> ACK0
< EOT
wait 1
restart
> EOT
> EOT
< ENQ
> ACK0
< STX ['SAME' ETX] BCC
> ACK1
< EOT
inbox [{"possibleDuplicate": false}, {"possibleDuplicate": false}, {"possibleDuplicate": false}]

scenario a repeat is kept and marked when the sender gave up asking, and another message is not marked
line {"protocol": "bisync-point-to-point", "mailbox": {}}
< ENQ
> ACK0
< STX ['PAY' ETX] BCC
> ACK1
< ENQ
> ACK1
< EOT
wait 1
< ENQ
> ACK0
< STX ['OTHER' ETX] BCC
> ACK1
< STX ['PAY' ETX] BCC
> ACK0
< STX ['PAY' ETX] BCC
> ACK1
< EOT
inbox [{"possibleDuplicate": false}, {"possibleDuplicate": false}, {"possibleDuplicate": true}, {"possibleDuplicate": false}]

scenario a repeat is marked when EOT came before our acknowledgment could go out
line {"protocol": "bisync-point-to-point", "mailbox": {}}
disk {"commitMs": 10}
< ENQ
> ACK0
< STX ['PAY' ETX] BCC
< EOT
quiet 50
< ENQ
> ACK0
< STX ['PAY' ETX] BCC
> ACK1
< EOT
inbox [{"possibleDuplicate": false}, {"possibleDuplicate": true}]

scenario the receiver refuses a bad block for longer than the sender tries it
line {"protocol": "bisync-point-to-point", "mailbox": {}}
< ENQ
> ACK0
repeat 10
< STX ['A' ETX] BAD
> NAK
end
< EOT
inbox []

scenario a Burroughs ENQ that crosses the ACK of a slow disk gets no second one, which would pass for the next block's
line {"protocol": "burroughs", "mailbox": {}}
disk {"commitMs": 2700}
< ENQ
> ACK
< STX ['ONE' ETX] BCC
set {"stalled": true}
wait 2705
< ENQ
wait 5
set {"stalled": false}
> ACK
quiet 1000

scenario seq only grows, across deletions, restarts and a new line of the same name
line {"protocol": "full-duplex", "mailbox": {}}
< STX ['A' ETX] BCC
< STX ['B' ETX] BCC
inbox [{"seq": 1}, {"seq": 2}]
ask DELETE /inbox => {"error": 29, "key": "through"}
ask DELETE /inbox?through=1
inbox [{"seq": 2}]
ask DELETE . => {"httpStatus": 409, "error": 12}
ask DELETE /inbox?through=99
restart
< STX ['C' ETX] BCC
inbox [{"seq": 3, "text": "C"}]
ask DELETE ?force=true
line {"protocol": "full-duplex", "mailbox": {}}
< STX ['D' ETX] BCC
inbox [{"seq": 4, "text": "D"}]

scenario a full inbox asks for the line, refuses the next block, answers no bid, and goes on when there is room
line {"protocol": "bisync-point-to-point", "mailbox": {"inboxLimit": 2}}
< ENQ
> ACK0
< STX ['A' ETX] BCC
> ACK1
< STX ['B' ETX] BCC
> RVI
< STX ['C' ETX] BCC
> NAK
< EOT
wait 1
< ENQ
quiet 10000
events [2003]
ask DELETE /inbox?through=1
< ENQ
> ACK0
events [2003, 2004]
< STX ['C' ETX] BCC
> RVI
< EOT
inbox [{"text": "B"}, {"text": "C"}]

scenario a block that the disk refuses is not acknowledged, and the mailbox goes on by itself
line {"protocol": "bisync-point-to-point", "mailbox": {}}
< ENQ
> ACK0
disk {"isFull": true}
< STX ['A' ETX] BCC
> EOT
> EOT
< EOT
wait 1
< ENQ
quiet 5000
events [2009, 2003]
ask POST /outbox {"text": "X"} => {"httpStatus": 503, "error": 33}
disk {"isFull": false}
quiet 1000
< ENQ
> ACK0
< STX ['A' ETX] BCC
> ACK1
< EOT
events [2009, 2003, 2004]
inbox [{"text": "A"}]

scenario a burst of full-duplex frames loses none to a slow or full disk, and a gap in a message marks it
line {"protocol": "full-duplex", "mailbox": {}}
disk {"commitMs": 50, "isFull": true}
repeat 300
< STX ['A' ETB] BCC
end
< STX ['Z' ETX] BCC
wait 1200
disk {"isFull": false}
wait 3000
< STX ['B' ETB] BCC
< STX ['lost' ETB] BAD
< STX ['C' ETX] BCC
wait 500
inbox [{"incomplete": null}, {"text": "BC", "incomplete": true}]
stats {"noBuffer": 0, "messagesReceived": 303}

scenario an async mailbox keeps each block, whatever the profile, and sends between them
line {"protocol": "async", "profile": "PENVASC", "mailbox": {}}
< 'A' ETX 'B'
ask POST /outbox?waitMs=1000 {"text": "\\u00b5"} => {"state": "delivered"}
> C2 B5
< 'C' ETX C3 ETX
inbox [{"text": "A\\u0003"}, {"text": "BC\\u0003"}, {"text": null, "data": "=C3 ETX"}]

scenario what an async far end sends just before it hangs up is kept, as incomplete
line {"protocol": "async", "terminators": [13], "mailbox": {}}
< 'WHOLE' CR 'HAL'
wait 1
hangup
inbox [{"text": "WHOLE\\r", "incomplete": null}, {"text": "HAL", "incomplete": true}]

scenario that holds too when no READ is pending, because the inbox is full
line {"protocol": "async", "terminators": [13], "mailbox": {"inboxLimit": 1}}
< 'ONE' CR
wait 1
< 'TWO' CR 'THR'
hangup
plug
repeat 2
ask DELETE /inbox?through=9
wait 2000
end
inbox [{"text": "THR", "incomplete": true}]

scenario a tributary takes blocks when selected, and answers WACK while its inbox is full
line {"protocol": "bisync-tributary", "mailbox": {"poll": ["PA"], "select": ["Sa"], "inboxLimit": 2}}
< 'PA' ENQ
> EOT
< 'Sa' ENQ
> ACK0
< STX ['A' ETB] BCC
> ACK1
< EOT
wait 1000
inbox [{"text": "A", "entry": 1, "incomplete": true}]
< 'Sa' ENQ
> ACK0
< STX ['B' ETX] BCC
> ACK1
< STX ['C' ETX] BCC
> NAK
< EOT
< 'Sa' ENQ
> WACK
< EOT
ask DELETE /inbox?through=2
< 'Sa' ENQ
> ACK0
< STX ['C' ETX] BCC
> ACK1
< EOT
inbox [{"text": "C"}]

scenario a silent terminal leaves the pass, is polled slowly by itself, and returns when it answers
line {"protocol": "adm2", "timeoutMs": 100, "pollIntervalMs": 5000, "mailbox": {"poll": ["1", "2"], "inboxLimit": 1}}
> EOT '11p' ENQ
> EOT
> EOT '22p' ENQ
< EOT
> EOT '11p' ENQ
at 200
> EOT
> EOT '22p' ENQ
< EOT
> EOT '11p' ENQ
at 400
< STX ['HI' ETX] BCC
> ACK
< EOT
inbox [{"text": "HI", "entry": 0}]
events [2006, 2007, 2003]
quiet 20000

scenario a TINET terminal is told to keep whatever did not reach the disk, since the next EOT would discard it
line {"protocol": "tinet", "mailbox": {"poll": ["!"]}}
> EOT EOT '!' ENQ
disk {"isFull": true}
< STX ['!4012' ETX] BCC
> CAN CAN
quiet 500
disk {"isFull": false}
> EOT EOT '!' ENQ
< STX ['!4012' ETX] BCC
> EOT
inbox [{"terminal": "!", "key": "start", "sequence": 0, "entry": 0}]
> EOT EOT '!' ENQ

scenario a TINET entry that names another terminal than the one polled is left with its sender
line {"protocol": "tinet", "mailbox": {"poll": ["!", "o"]}}
> EOT EOT '!' ENQ
< STX ['o4012' ETX] BCC
> CAN CAN
inbox []
> EOT EOT 'o' ENQ

scenario after a restart a block that was on its way is not credited to the station polled next
line {"protocol": "bisync-supervisor", "leadEot": false, "mailbox": {"poll": ["PA", "PB"]}}
> 'PA' ENQ
< EOT
> 'PB' ENQ
crash
> EOT
wait 100
< STX ['FROM B' ETX] BCC
> EOT
> 'PA' ENQ
inbox []
`);
