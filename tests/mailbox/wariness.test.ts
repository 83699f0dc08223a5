/** What a receiving mailbox makes of an ENQ after a crash. A line with a `speed` has a wire that can lose its EOT. */
import { transcripts } from "../support/transcript.ts";

transcripts(`
scenario after a crash in mid-transmission ENQ gets EOT as often as a sender asks: ACK0 could acknowledge a lost block
line {"protocol": "bisync-point-to-point", "speed": 2400, "mailbox": {}}
< ENQ
> ACK0
< STX ['ONE' ETX] BCC
> ACK1
disk {"commitMs": 10}
< STX ['TWO' ETX] BCC
wait 6
crash
> EOT
> EOT
repeat 3
< ENQ
> EOT
end
wait 1
< ENQ
> ACK0
< STX ['TWO' ETX] BCC
> ACK1
< EOT
inbox [{"seq": 1, "text": "ONE"}, {"seq": 2, "text": "TWO", "possibleDuplicate": false}, {"seq": 3, "possibleDuplicate": true}]

scenario on a bare stream, which cannot lose the EOT, the first bid after a crash is taken
line {"protocol": "bisync-point-to-point", "mailbox": {}}
< ENQ
> ACK0
< STX ['ONE' ETX] BCC
> ACK1
crash
> EOT
> EOT
< ENQ
> ACK0
< STX ['ONE' ETX] BCC
> ACK1
< EOT
inbox [{"text": "ONE", "possibleDuplicate": false}, {"text": "ONE", "possibleDuplicate": true}]

scenario wariness outlasts a second crash and a long block, and ends with the sender's time
line {"protocol": "bisync-point-to-point", "speed": 2400, "mailbox": {}}
< ENQ
> ACK0
< STX ['ONE' ETX] BCC
> ACK1
crash
> EOT
> EOT
crash
> EOT
> EOT
wait 10000
<< 'A'*1000
quiet 12000
< ENQ
> EOT
quiet 10000
< ENQ
> ACK0

scenario a wary mailbox still sends, and winning a bid ends its wariness
line {"protocol": "bisync-point-to-point", "speed": 2400, "mailbox": {}}
< ENQ
> ACK0
< STX ['ONE' ETX] BCC
> ACK1
crash
> EOT
> EOT
ask POST /outbox {"text": "A"}
> ENQ
at 0
< ACK0
> STX ['A' ETX] BCC
< ACK1
> EOT
wait 1
< ENQ
> ACK0

scenario a crash between transmissions delays no bid
line {"protocol": "bisync-point-to-point", "speed": 2400, "mailbox": {}}
< ENQ
> ACK0
< STX ['ONE' ETX] BCC
> ACK1
< EOT
wait 200
crash
> EOT
> EOT
< ENQ
> ACK0

scenario a requeue does not cut short the silence after a message has broken off
line {"protocol": "bisync-point-to-point", "speed": 2400, "mailbox": {"blockBytes": 1}}
ask POST /outbox {"text": "AB"}
> ENQ
< ACK0
> STX ['A' ETB] BCC
crash
> EOT
> EOT
ask POST /outbox/1/requeue
quiet 19000
> ENQ

scenario a short spell in another role does not cut short the wait after a block whose fate is unknown
line {"protocol": "bisync-point-to-point", "mailbox": {}}
ask POST /outbox {"text": "A"}
> ENQ
< ACK0
> STX ['A' ETX] BCC
ask PUT . {"protocol": "async", "port": "virtual://fake", "mailbox": {}}
wait 100
ask PUT . {"protocol": "bisync-point-to-point", "port": "virtual://fake", "mailbox": {}}
quiet 4000
> EOT
> EOT
`);
