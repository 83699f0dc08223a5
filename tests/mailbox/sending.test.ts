import { transcripts } from "../support/transcript.ts";

transcripts(`
scenario a message posted to an idle line starts at once, and is delivered when it is acknowledged
line {"protocol": "bisync-point-to-point", "mailbox": {}}
wait 1000
ask POST /opens => {"httpStatus": 409, "error": 12}
ask POST /outbox {"text": "HI", "heading": "H"} => {"httpStatus": 202, "id": "1", "state": "queued"}
> ENQ
at 1000
< ACK0
> SOH ['H' STX 'HI' ETX] BCC
ask GET /outbox/1 => {"state": "sending"}
ask DELETE /outbox/1 => {"httpStatus": 409}
< ACK1
> EOT
ask GET /outbox/1 => {"state": "delivered", "error": 0, "tries": 1}

scenario the message that is next can be withdrawn while another is on the wire
line {"protocol": "bisync-point-to-point", "mailbox": {}}
ask POST /outbox {"text": "A"}
ask POST /outbox {"text": "B"}
ask POST /outbox {"text": "C"}
ask POST /outbox {"text": "D"}
> ENQ
< ACK0
> STX ['A' ETX] BCC
< ACK1
> STX ['B' ETX] BCC
ask GET /outbox/3 => {"state": "queued"}
ask DELETE /outbox/3
< ACK0
> STX ['D' ETX] BCC
< ACK1
> EOT

scenario a long message is cut into blocks of the line's size, and RVI does not break it
line {"protocol": "bisync-point-to-point", "recordSize": 512, "mailbox": {}}
ask POST /outbox {"data": "='A'*1020", "heading": "H"}
ask POST /outbox {"text": "NEXT"}
> ENQ
< ACK0
> SOH ['H' DLE STX 41*505] DLE [ETB] BCC
< RVI
> DLE STX [41*507] DLE [ETB] BCC
< ACK0
> DLE STX [41*8] DLE [ETX] BCC
< ACK1
> EOT
quiet 2000
< ENQ
> ACK0
< STX ['URGENT' ETX] BCC
> ACK1
< EOT
> ENQ
< ACK0
> STX ['NEXT' ETX] BCC
< ACK1
> EOT

scenario what the line cannot carry is refused at the POST, with its position in the whole message
line {"protocol": "bisync-point-to-point", "autostart": false, "mailbox": {"blockBytes": 2, "outboxLimit": 2}}
ask POST /outbox {"text": "ABCDE\\u20ac"} => {"error": 590, "detail": "text: this line cannot carry \\"\\u20ac\\" (U+20AC) at position 5"}
ask POST /outbox {} => {"error": 29}
ask POST /outbox {"text": "A", "entry": 1} => {"error": 590, "key": "entry"}
ask POST /outbox {"text": "A"} => {"id": "1"}
ask POST /outbox {"text": "B"} => {"id": "2"}
ask POST /outbox {"text": "C"} => {"httpStatus": 429, "error": 33}
ask DELETE /outbox/1
ask GET /outbox/1 => {"httpStatus": 404}
ask PATCH . {"mailbox": null} => {"httpStatus": 409}
restart
ask POST /start
> EOT
> EOT
> ENQ
< ACK0
> STX ['B' ETX] BCC
< ACK1
> EOT

scenario what surely did not arrive is tried again with backoff, until the limit
line {"protocol": "bisync-point-to-point", "retries": 0, "mailbox": {"maxTries": 3}}
ask POST /outbox {"text": "A"}
> ENQ
< NAK
> EOT
> ENQ
at 250
< ACK0
> STX ['A' ETX] BCC
< NAK
> EOT
ask GET /outbox/1 => {"state": "queued", "error": 173, "tries": 2}
> ENQ
at 500
> EOT
ask GET /outbox/1 => {"state": "failed", "error": 171, "tries": 3}
events [2005]
quiet 60000

scenario silence after the block makes it in-doubt; the next message goes on, and only a requeue sends it again
line {"protocol": "bisync-point-to-point", "retries": 1, "mailbox": {"maxTries": 1}}
ask POST /outbox {"text": "A"}
ask POST /outbox {"text": "B"}
> ENQ
< ACK0
> STX ['A' ETX] BCC
> ENQ
> EOT
ask GET /outbox/1 => {"state": "in-doubt", "error": 171}
> ENQ
< ACK0
> STX ['B' ETX] BCC
< ACK1
> EOT
quiet 60000
ask POST /outbox/2/requeue => {"httpStatus": 409}
ask POST /outbox/1/requeue
> ENQ
< NAK
> EOT
ask GET /outbox/1 => {"state": "in-doubt", "error": 168}
ask POST /outbox/1/requeue
> ENQ
< ACK0
> STX ['A' ETX] BCC
< ACK1
> EOT
ask GET /outbox/1 => {"state": "delivered"}

scenario a message of which some blocks arrived is in doubt, since sending it again would double them
line {"protocol": "bisync-point-to-point", "retries": 0, "mailbox": {"blockBytes": 1}}
ask POST /outbox {"text": "AB"}
> ENQ
< ACK0
> STX ['A' ETB] BCC
< ACK1
> STX ['B' ETX] BCC
< NAK
> EOT
ask GET /outbox/1 => {"state": "in-doubt", "error": 173}

scenario a crash in mid-send makes it in-doubt, unless the message asks to go again
line {"protocol": "bisync-point-to-point", "mailbox": {}}
ask POST /outbox {"text": "A"}
ask POST /outbox {"text": "B", "resendInDoubt": true}
> ENQ
< ACK0
> STX ['A' ETX] BCC
crash
ask GET /outbox/1 => {"state": "in-doubt", "error": 211}
> EOT
> EOT
> ENQ
< ACK0
> STX ['B' ETX] BCC
crash
quiet 4000
> EOT
> EOT
> ENQ
< ACK0
> STX ['B' ETX] BCC
< ACK1
> EOT
ask GET /outbox/2 => {"state": "delivered", "tries": 2}

scenario a secondary that bid during our commit waits for a second bid, and gets it well before a timeout
line {"protocol": "bisync-point-to-point", "timeoutMs": 2000, "speed": 8000, "mailbox": {}}
disk {"commitMs": 10}
ask POST /outbox {"text": "MINE"}
wait 5
< ENQ
> ENQ
> ENQ
at 286
< ACK0
> STX ['MINE' ETX] BCC
< ACK1
> EOT
ask GET /outbox/1 => {"state": "delivered", "tries": 1}

scenario after a crash in mid-message no bid is made until the receiver has given up, or it would join the next to it
line {"protocol": "bisync-point-to-point", "speed": 2400, "mailbox": {"blockBytes": 1}}
ask POST /outbox {"text": "AB"}
ask POST /outbox {"text": "C"}
> ENQ
< ACK0
> STX ['A' ETB] BCC
crash
> EOT
> EOT
quiet 19000
> ENQ

scenario a supervisor gives up a station that falls silent in a message of several blocks
line {"protocol": "bisync-supervisor", "leadEot": false, "retries": 1, "mailbox": {"select": ["Sa"], "blockBytes": 1}}
ask POST /outbox {"text": "AB"}
> 'Sa' ENQ
< ACK0
> STX ['A' ETB] BCC
> ENQ
> EOT
ask GET /outbox/1 => {"state": "in-doubt", "error": 171}

scenario stopping the line or losing the port during a bid uses up no try
line {"protocol": "bisync-point-to-point", "mailbox": {}}
ask POST /outbox {"text": "A"}
> ENQ
ask POST /stop => {"state": "STOPPED", "opens": 0}
ask GET /outbox/1 => {"state": "queued", "tries": 0}
ask POST /start
> EOT
> EOT
> ENQ
hangup
wait 1
ask GET /outbox/1 => {"state": "queued", "tries": 0, "error": 140}
plug
> EOT
> EOT
> ENQ
< ACK0
> STX ['A' ETX] BCC
< ACK1
> EOT

scenario a secondary that loses the contention receives first, and then sends
line {"protocol": "bisync-point-to-point", "station": "secondary", "mailbox": {}}
ask POST /outbox {"text": "MINE"}
> ENQ
< ENQ
wait 1
< ENQ
> ACK0
< STX ['THEIRS' ETX] BCC
> ACK1
< EOT
> ENQ
at 1
< ACK0
> STX ['MINE' ETX] BCC
< WACK
> ENQ
< ACK1
> EOT
ask GET /outbox/1 => {"state": "delivered", "tries": 1}

scenario a far end that sends without end is asked for the line with RVI
line {"protocol": "bisync-point-to-point", "mailbox": {}}
< ENQ
> ACK0
ask POST /outbox {"text": "MINE"}
repeat 3
< STX ['A' ETX] BCC
> ACK1
< STX ['B' ETX] BCC
> ACK0
end
< STX ['A' ETX] BCC
> ACK1
< STX ['B' ETX] BCC
> RVI
< EOT
> ENQ
< ACK0
> STX ['MINE' ETX] BCC
< ACK1
> EOT

scenario a Burroughs ACK that came only after ENQ may be an old one, so the message is in doubt
line {"protocol": "burroughs", "mailbox": {}}
ask POST /outbox {"text": "A"}
> ENQ
< ACK
> STX ['A' ETX] BCC
> ENQ
< ACK
> EOT
ask GET /outbox/1 => {"state": "in-doubt"}

scenario a supervisor ends each station's turn with EOT, and takes WACK to a last block as delivery
line {"protocol": "bisync-supervisor", "leadEot": false, "mailbox": {"select": ["Sa", "Sb"]}}
ask POST /outbox {"text": "A"} => {"error": 29, "key": "entry"}
ask POST /outbox {"text": "A", "entry": 2} => {"error": 590, "key": "entry"}
ask POST /outbox {"text": "A", "entry": 0}
ask POST /outbox {"text": "B", "entry": 1}
ask PATCH . {"mailbox": {"select": ["Sb", "Sc"]}} => {"httpStatus": 409, "key": "mailbox"}
> 'Sa' ENQ
< ACK0
> STX ['A' ETX] BCC
< ACK1
> EOT
> 'Sb' ENQ
< ACK0
> STX ['B' ETX] BCC
< WACK
> EOT
ask GET /outbox/2 => {"state": "delivered", "entry": 1}

scenario a tributary sends when the message's own address is polled
line {"protocol": "bisync-tributary", "mailbox": {"poll": ["PA", "PB"]}}
ask POST /outbox {"text": "A", "entry": 1}
< 'PA' ENQ
> EOT
< 'PB' ENQ
> STX ['A' ETX] BCC
< ACK1
> EOT
ask GET /outbox/1 => {"state": "delivered"}
< 'PB' ENQ
> EOT

scenario a TINET message is not repeated after silence, as a WRITE would be
line {"protocol": "tinet", "mailbox": {"select": ["1"]}}
ask POST /outbox {"fields": [{"text": "12", "light": 7}], "indicators": ["valid"], "sequence": 0}
> EOT EOT '1' NUL NUL STX ['!001' SF '712' ETX] BCC
> CAN CAN
quiet 60000
ask GET /outbox/1 => {"state": "in-doubt", "error": 162}

scenario async messages are parted by a gap where only silence ends a block
line {"protocol": "async", "idleGapMs": 50, "mailbox": {}}
ask POST /outbox {"text": "A"}
ask POST /outbox {"text": "B"}
> 'A'
> 'B'
at 100
`);
