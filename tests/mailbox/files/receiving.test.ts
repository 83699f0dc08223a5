import { transcripts } from "../../support/transcript.ts";

const line = (mailbox = {}) =>
  JSON.stringify({ protocol: "bisync-point-to-point", mailbox: { emulation: "3780", ...mailbox } });
const BID = "wait 1\n< ENQ\n> ACK0";
const RESET = "> EOT\n> EOT";

transcripts(`
scenario a deck with ETX after each card is one file, which is there only after its EOT
line ${line({ transparent: "text", columns: 2 })}
${BID}
repeat 6
< DLE STX [C1 40] DLE [ETX] BCC
> ACK1
< DLE STX [C2 C3] DLE [ETX] BCC
> ACK0
end
inbox []
< EOT
inbox [{"text": "${"A\\nBC\\n".repeat(6)}", "incomplete": null, "possibleDuplicate": false, "transparent": null}]

scenario no RVI comes inside a file, although we have one to send and the inbox is at its limit
line ${line({ inboxLimit: 1 })}
${BID}
< STX ['A' ETX] BCC
> ACK1
ask POST /outbox {"text": "Z"}
repeat 10
wait 1000
< STX ['B' ETX] BCC
> ACK0
< STX ['C' ETX] BCC
> ACK1
end
< EOT
> ENQ
inbox [{"text": "A\\n${"B\\nC\\n".repeat(10)}", "incomplete": null}]

scenario DLE EOT ends a file as EOT does, and a file of empty blocks is empty
line ${line()}
${BID}
< STX [ETX] BCC
> ACK1
< DLE EOT
inbox [{"text": "", "incomplete": null}]

scenario EOT after TTD aborts a deck, and one that comes before our acknowledgment has not ended it either
line ${line()}
${BID}
< STX ['A' ETX] BCC
> ACK1
< TTD
> NAK
< EOT
${BID}
disk {"commitMs": 50}
< STX ['B' ETX] BCC
wait 1
< EOT
wait 1000
inbox [{"text": "A\\n", "incomplete": true}, {"text": "B\\n", "incomplete": true}]
forget

scenario where a lost EOT may have joined two files, they are parted and marked, but a deck of ETX cards is not
line ${line()}
${BID}
< STX ['A' ETB] BCC
> ACK1
< STX ['B' ETX] BCC
> ACK0
${BID}
< STX ['C' ETX] BCC
> ACK1
< EOT
${BID}
< STX ['D' ETX] BCC
> ACK1
< STX ['E' ETX] BCC
> ACK0
< ENQ
> ACK0
< STX ['F' ETX] BCC
> ACK1
< EOT
inbox [{"text": "A\\nB\\n", "incomplete": true}, {"text": "C\\n", "incomplete": true}, {"text": "D\\nE\\nF\\n", "incomplete": null}]

scenario a sender that had to ask for the last acknowledgment has still ended its file
line ${line()}
${BID}
< STX ['A' ETX] BCC
> ACK1
< ENQ
> ACK1
< EOT
inbox [{"text": "A\\n", "incomplete": null}]

scenario after ETX, silence, a lost port, a stop or a crash still leaves the file incomplete
line ${line()}
${BID}
< STX ['A' ETX] BCC
> ACK1
${RESET}
${BID}
< STX ['B' ETX] BCC
> ACK1
hangup
plug
${RESET}
< EOT
${BID}
< STX ['C' ETX] BCC
> ACK1
restart
${RESET}
< EOT
${BID}
< STX [12 'D' 1D 42 ETX] BCC
> ACK1
crash
${RESET}
< EOT
inbox [{"text": "A\\n", "incomplete": true}, {"text": "B\\n", "incomplete": true}, {"text": "C\\n", "incomplete": true}, {"text": "D  \\n", "device": "punch", "incomplete": true}]

scenario a sender that gives up on a damaged card has not ended its file, but one that repeats the card has
line ${line()}
${BID}
< STX ['A' ETX] BCC
> ACK1
< STX ['B' ETX] BAD
> NAK
< EOT
${BID}
< STX ['C' ETX] BCC
> ACK1
< STX ['D' ETX] BAD
> NAK
< STX ['D' ETX] BCC
> ACK0
< EOT
inbox [{"text": "A\\n", "incomplete": true}, {"text": "C\\nD\\n", "incomplete": null}]

scenario a deck that starts again after a break is a possible duplicate, and one that was whole is not
line ${line()}
${BID}
< STX ['A' ETX] BCC
> ACK1
< STX ['B' ETX] BCC
> ACK0
hangup
plug
${RESET}
< EOT
repeat 2
${BID}
< STX ['A' ETX] BCC
> ACK1
< STX ['C' ETX] BCC
> ACK0
< EOT
end
inbox [{"incomplete": true, "possibleDuplicate": false}, {"possibleDuplicate": true}, {"possibleDuplicate": false}]

scenario with fileEnd etx each ETX ends a file, and the next has no device and no tab stops
line ${line({ fileEnd: "etx" })}
${BID}
< STX [11 27 05 40 40 05 1E ETB] BCC
> ACK1
< STX [05 'A' ETX] BCC
> ACK0
inbox [{"text": "  A\\n", "device": "printer"}]
< STX [05 'B' ETX] BCC
> ACK1
< STX ['C' ETB] BCC
> ACK0
< EOT
inbox [{"transmission": 1}, {"text": "\\tB\\n", "device": null, "transmission": 1}, {"text": "C\\n", "incomplete": true}]

scenario selecting another device ends the file as EOT would
line ${line()}
${BID}
< STX [11 'A' ETX] BCC
> ACK1
< STX [11 'B' ETX] BCC
> ACK0
< STX [12 ETB] BCC
> ACK1
< DLE STX [00 FF] DLE [ETB] BCC
> ACK0
< STX [11 'C' ETX] BCC
> ACK1
< EOT
inbox [{"text": "A\\nB\\n", "device": "printer", "incomplete": null}, {"data": "AP8=", "transparent": true, "device": "punch", "incomplete": true}, {"text": "C\\n", "device": "printer", "incomplete": null}]

scenario a sender cannot fill the inbox without end by changing devices
line ${line({ inboxLimit: 1 })}
${BID}
< STX [11 'A' ETX] BCC
> ACK1
< STX [12 'B' ETX] BCC
> ACK0
< STX ['C' ETX] BCC
> ACK1
< STX [11 'D' ETX] BCC
> ACK0
< STX ['E' ETX] BCC
> NAK
< EOT
inbox [{"text": "A\\n"}, {"text": "B\\nC\\n", "incomplete": null}, {"text": "D\\n", "incomplete": true}]

scenario a file that ended while the disk was full is whole once there is room
line ${line()}
${BID}
< STX ['A' ETX] BCC
> ACK1
disk {"isFull": true}
< EOT
wait 3000
disk {"isFull": false}
wait 3000
inbox [{"text": "A\\n", "incomplete": null}]

scenario a card that the disk refuses leaves the file incomplete
line ${line()}
${BID}
< STX ['A' ETX] BCC
> ACK1
disk {"isFull": true}
< STX ['B' ETX] BCC
${RESET}
< EOT
disk {"isFull": false}
wait 3000
inbox [{"text": "A\\n", "incomplete": true}]

scenario a file is read by the options that it came under, although the line was altered before it could be stored
line ${line({ transparent: "text", columns: 1 })}
${BID}
< DLE STX [C1 C2] DLE [ETB] BCC
> ACK1
ask PATCH . {"codePage": "cp037", "mailbox": {}}
${RESET}
inbox [{"text": "A\\nB\\n", "incomplete": true}]

scenario a heading stays beside the file
line ${line()}
${BID}
< SOH ['H' STX 'A' ETX] BCC
> ACK1
< EOT
inbox [{"text": "A\\n", "heading": "H"}]
`);
