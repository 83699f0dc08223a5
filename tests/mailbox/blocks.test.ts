/** Block boundaries and transmissions, on lines with no emulation. */
import { transcripts } from "../support/transcript.ts";

const POINT_TO_POINT = '{"protocol": "bisync-point-to-point", "mailbox": {}}';
const text = (text) => ({ text, transparent: false });
const inboxBlocks = (...messages) => `blocks ${JSON.stringify(messages)}`;

transcripts(`
scenario blocks go as they were given, each as text or transparent, and the first has the heading
line ${POINT_TO_POINT}
ask POST /outbox {"blocks": [{"text": "TWO"}, {"data": "AP8="}, {"text": ""}, {"text": "THREE"}], "heading": "H"} => {"size": 10}
> ENQ
< ACK0
> SOH ['H' STX 'TWO' ETB] BCC
ask GET /outbox/1?content=true => {"blocks": [{"text": "TWO"}, {"data": "AP8="}, {"text": ""}, {"text": "THREE"}], "text": null, "data": null}
< ACK1
> DLE STX [00 FF] DLE [ETB] BCC
< ACK0
> STX [ETB] BCC
ask GET /outbox/1 => {"sentBytes": 5}
< ACK1
> STX ['THREE' ETX] BCC
< ACK0
> EOT

scenario a block that cannot go as it is refuses the whole message, and is never cut
line {"protocol": "bisync-point-to-point", "recordSize": 512, "mailbox": {}}
ask POST /outbox {"blocks": [{"text": "A"}, {"text": "${"9".repeat(509)}"}]} => {"error": 21}
ask POST /outbox {"blocks": [{"text": "A"}, {"text": "\\u0003"}]} => {"error": 590, "detail": "blocks[1]: text: this line cannot carry ETX (U+0003) at position 0; only transparent text can: send it as data or hex"}
ask POST /outbox {"blocks": [{"text": "A", "data": "AA=="}]} => {"error": 590}
ask POST /outbox {"blocks": [{"data": "AA==", "transparent": false}]} => {"error": 590}
ask POST /outbox {"blocks": [{}]} => {"error": 29}
ask POST /outbox {"blocks": []} => {"httpStatus": 400}
ask POST /outbox {"blocks": [{"text": "A"}], "text": "B"} => {"error": 590}
ask PATCH . {"mailbox": {"blockBytes": 2}}
ask POST /outbox {"blocks": [{"text": "ABC"}]} => {"error": 21}
ask GET /outbox => {"messages": []}
wait 100
forget

scenario a line without ETB or without transmissions takes neither field
line {"protocol": "async", "mailbox": {}}
ask POST /outbox {"blocks": [{"text": "A"}]} => {"error": 590}
ask POST /outbox {"text": "A", "endTransmission": true} => {"error": 590}

scenario endTransmission puts EOT after a message, although more are queued
line ${POINT_TO_POINT}
ask POST /outbox {"text": "A"}
ask POST /outbox {"text": "B", "endTransmission": true}
ask POST /outbox {"text": "C", "endTransmission": false}
> ENQ
< ACK0
> STX ['A' ETX] BCC
< ACK1
> STX ['B' ETX] BCC
< ACK0
> EOT
> ENQ
< ACK0
> STX ['C' ETX] BCC
< ACK1
> EOT

scenario a tributary ends its transmission too, and sends the next message at the next poll
line {"protocol": "bisync-tributary", "mailbox": {"poll": ["PA"]}}
ask POST /outbox {"blocks": [{"text": "A"}, {"text": "B"}], "endTransmission": true}
ask POST /outbox {"text": "C"}
< 'PA' ENQ
> STX ['A' ETB] BCC
< ACK1
> STX ['B' ETX] BCC
< ACK0
> EOT
< 'PA' ENQ
> STX ['C' ETX] BCC
< ACK1
> EOT

scenario Burroughs has both fields
line {"protocol": "burroughs", "mailbox": {}}
ask POST /outbox {"blocks": [{"text": "A"}, {"text": "B"}], "endTransmission": true}
ask POST /outbox {"text": "C"}
> ENQ
< ACK
> STX ['A' ETB] BCC
< ACK
> STX ['B' ETX] BCC
< ACK
> EOT
> ENQ
< ACK
> STX ['C' ETX] BCC
< ACK
> EOT
wait 1
< ENQ
> ACK
< STX ['D' ETB] BCC
> ACK
< STX ['E' ETX] BCC
> ACK
< EOT
inbox [{"text": "DE", "transmission": 1}]
${inboxBlocks([text("D"), text("E")])}

scenario the inbox gives the blocks when it is asked, each as it came
line ${POINT_TO_POINT}
< ENQ
> ACK0
< STX ['TWO' ETB] BCC
> ACK1
< STX ['THREE' ETX] BCC
> ACK0
< STX ['ONE' ETX] BCC
> ACK1
< STX ['A' ETB] BCC
> ACK0
< DLE STX [C1 00] DLE [ETB] BCC
> ACK1
< STX [51 ETB] BCC
> ACK0
crash
> EOT
> EOT
ask PATCH . {"codePage": "cp037"}
inbox [{"text": "TWOTHREE", "blocks": null}, {"text": "ONE"}, {"data": "=C1 C1 00 51", "transparent": true, "incomplete": true}]
${
  inboxBlocks([text("TWO"), text("THREE")], [text("ONE")], [
    text("A"),
    { data: "=C1 00", transparent: true },
    { data: "=A9", transparent: false },
  ])
}
wait 100
forget

scenario messages of one transmission share its number, which a restart does not give again
line ${POINT_TO_POINT}
< ENQ
> ACK0
< STX ['A' ETX] BCC
> ACK1
< STX ['B' ETX] BCC
> ACK0
< EOT
wait 1
< ENQ
> ACK0
< STX ['C' ETX] BCC
> ACK1
< STX ['D' ETB] BCC
> ACK0
crash
> EOT
> EOT
< EOT
wait 1
< ENQ
> ACK0
< STX ['E' ETX] BCC
> ACK1
< EOT
inbox [{"transmission": 1}, {"transmission": 1}, {"transmission": 3}, {"transmission": 3}, {"transmission": 5}]

scenario each select of a tributary begins a transmission
line {"protocol": "bisync-tributary", "mailbox": {"select": ["Sa"]}}
repeat 2
wait 1
< 'Sa' ENQ
> ACK0
< STX ['A' ETX] BCC
> ACK1
< STX ['B' ETX] BCC
> ACK0
< EOT
end
inbox [{"transmission": 1}, {"transmission": 1}, {"transmission": 3}, {"transmission": 3}]

scenario a message that is cut into blocks shows how much has gone, and is withdrawn only in the state that was given
line {"protocol": "bisync-point-to-point", "codePage": "cp037", "mailbox": {"blockBytes": 2}}
ask POST /outbox {"text": "éAB"} => {"size": 4}
> ENQ
< ACK0
> STX [51 C1 ETB] BCC
< ACK1
> STX ['B' ETX] BCC
ask GET /outbox/1 => {"sentBytes": 3}
< ACK0
> EOT
ask DELETE /outbox/1?state=queued => {"httpStatus": 409}
ask DELETE /outbox/1?state=delivered
`);
