/** A backup open gets the input that its primary never collected, exactly once. */
import { transcripts } from "../support/transcript.ts";

const UNCOLLECTED_BLOCK = `line {"protocol": "bisync-point-to-point"}
start read {"tag": 7}
< ENQ
> ACK0
< STX ['M3' ETX] BCC
takeover`;

const UNCOLLECTED_ENTRY = `line {"protocol": "tinet"}
do definelist {"poll": ["!"], "select": ["1"]}
start read
> EOT EOT '!' ENQ
< STX ['!401' ETX] BCC
takeover`;

transcripts(`
scenario the backup's first READ gets the block and sends nothing, and its second acknowledges it
${UNCOLLECTED_BLOCK}
do write {"text": "A"} => {"error": 28}
do writeread {"text": "A"} => {"error": 28}
do setmode {"function": 15}
do read => {"error": 0, "text": "M3", "tag": 7, "inherited": true}
quiet 100
start read
> ACK1
< EOT
done {"error": 163, "inherited": null}

scenario the block passes through a second takeover
${UNCOLLECTED_BLOCK}
takeover
do read => {"error": 0, "text": "M3"}

scenario EOT turns the block down, so only the sender's repeat is delivered
${UNCOLLECTED_BLOCK}
do control {"operation": "eot"}
> EOT
start read
< ENQ
> ACK0
< STX ['M3' ETX] BCC
done {"error": 0, "text": "M3", "inherited": null}

scenario after WACK the sender will not repeat the block, so EOT leaves it
${UNCOLLECTED_BLOCK}
start control {"operation": "wack"}
> WACK
< ENQ
done {"error": 0}
do control {"operation": "eot"}
> EOT
do read => {"error": 0, "text": "M3", "inherited": true}

scenario a text reply that the primary never collected goes to the backup's READ
line {"protocol": "bisync-point-to-point"}
start writeread {"text": "Q"}
> ENQ
< ACK0
> STX ['Q' ETX] BCC
< STX ['R' ETX] BCC
takeover
do read => {"error": 0, "text": "R", "delivery": "yes", "inherited": true}

scenario a READ that is still running is dropped, and leaves nothing to collect
line {"protocol": "bisync-point-to-point", "retries": 0}
start read
takeover
do read => {"error": 162, "inherited": null}

scenario on TINET, EOT acknowledges, so the entry stays
${UNCOLLECTED_ENTRY}
do control {"operation": "eot"}
> EOT
do read => {"error": 0, "terminal": "!", "inherited": true}

scenario on TINET, CAN leaves the entry with the terminal
${UNCOLLECTED_ENTRY}
do control {"operation": "keep"}
> CAN
start read
> EOT EOT '!' ENQ
pending

scenario a multileaving block is not repeated after EOT, so it stays
line {"protocol": "bisync-point-to-point", "multileaving": true}
start read
< STX ['B1' ETB] BCC
takeover
do control {"operation": "eot"}
> EOT
do read => {"error": 0, "text": "B1"}

scenario an async record keeps its place before later ones
line {"protocol": "async", "terminators": [10], "idleGapMs": 0}
start read
< '1' LF '2' LF
takeover
do read => {"text": "1\\n", "inherited": true}
do read => {"text": "2\\n"}

scenario so does a full-duplex frame, while writes go on
line {"protocol": "full-duplex"}
start read
< STX ['1' ETX] BCC
< STX ['2' ETX] BCC
takeover
do write {"text": "W"}
> STX ['W' ETX] BCC
do read => {"text": "1", "inherited": true}
do read => {"text": "2"}
`);
