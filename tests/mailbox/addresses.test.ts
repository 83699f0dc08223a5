/** A station is its address: what alterations of a line do to the messages that it holds. */
import { transcripts } from "../support/transcript.ts";

transcripts(`
scenario a failed message goes to its own station after the list has been swapped
line {"protocol": "bisync-supervisor", "leadEot": false, "retries": 0, "mailbox": {"select": ["Sa", "Sb"], "maxTries": 1}}
ask POST /outbox {"text": "A", "entry": 0} => {"address": "Sa", "entry": 0}
> 'Sa' ENQ
> EOT
ask PATCH . {"mailbox": {"select": ["Sb", "Sa"]}}
> EOT
ask GET /outbox/1 => {"state": "failed", "address": "Sa", "entry": 1}
ask POST /outbox/1/requeue
> 'Sa' ENQ
< ACK0
> STX ['A' ETX] BCC
< ACK1
> EOT
ask GET /outbox/1 => {"state": "delivered", "address": "Sa", "entry": 1}

scenario queued messages follow their addresses through a swap and a restart, and hold on to them
line {"protocol": "bisync-supervisor", "leadEot": false, "autostart": false, "mailbox": {"select": ["Sa", "Sb"]}}
ask POST /outbox {"text": "B", "address": "Sb"} => {"address": "Sb", "entry": 1}
ask PATCH . {"mailbox": {"select": ["Sb", "Sc", "Sa"]}}
ask PATCH . {"mailbox": {"select": ["Sa"]}} => {"httpStatus": 409, "key": "mailbox"}
ask PUT . {"protocol": "bisync-tributary", "port": "virtual://fake", "mailbox": {"poll": ["Sb"], "select": ["Sb"]}} => {"httpStatus": 409}
restart
ask POST /start
> EOT
> 'Sb' ENQ
< ACK0
> STX ['B' ETX] BCC
< ACK1
> EOT

scenario a POST names its station by address or by entry, and is refused if it names none or two
line {"protocol": "bisync-supervisor", "autostart": false, "mailbox": {"poll": ["PA"], "select": ["Sa", "Sb"]}}
ask POST /outbox {"text": "A", "address": "Sc"} => {"error": 590, "key": "address"}
ask POST /outbox {"text": "A", "address": "PA"} => {"error": 590, "key": "address"}
ask POST /outbox {"text": "A", "address": ""} => {"error": 590, "key": "address"}
ask POST /outbox {"text": "A", "entry": -1} => {"error": 590, "key": "entry"}
ask POST /outbox {"text": "A", "address": "Sa", "entry": 2} => {"error": 590, "key": "entry"}
ask POST /outbox {"text": "A", "address": "Sb", "entry": 2} => {"address": "Sb", "entry": 2}

scenario a line with no lists takes no address
line {"protocol": "bisync-point-to-point", "autostart": false, "mailbox": {}}
ask POST /outbox {"text": "A", "address": "Sa"} => {"error": 590, "key": "address"}
ask POST /outbox {"text": "A"} => {"address": null, "entry": null}

scenario an answer to an ADM-2 terminal goes to that terminal, in whatever order the two lists are
line {"protocol": "adm2", "autostart": false, "mailbox": {"poll": ["1", "2", "3"], "select": ["2", "1"]}}
ask POST /outbox {"text": "A", "entry": 0} => {"address": "1", "entry": 4}
ask POST /outbox {"text": "A", "address": "2"} => {"address": "2", "entry": 3}
ask POST /outbox {"text": "A", "entry": 2} => {"error": 590, "key": "entry"}
ask POST /outbox {"text": "A", "address": "3"} => {"error": 590, "key": "address"}

scenario a TINET terminal is also known by its poll address
line {"protocol": "tinet", "autostart": false, "mailbox": {"poll": ["!", "#"], "select": ["3", "1"]}}
ask POST /outbox {"fields": [{"text": "1"}], "address": "!"} => {"address": "1", "entry": 3}
ask POST /outbox {"fields": [{"text": "1"}], "entry": 1} => {"address": "3", "entry": 2}

scenario an address that is listed twice has one queue
line {"protocol": "bisync-tributary", "mailbox": {"poll": ["PA", "PA"]}}
ask POST /outbox {"text": "1", "entry": 1} => {"entry": 1}
ask POST /outbox {"text": "2", "entry": 0} => {"entry": 0}
< 'PA' ENQ
> STX ['1' ETX] BCC
< ACK1
> STX ['2' ETX] BCC
< ACK0
> EOT

scenario an unread message keeps its address, and shows the entry that this has at present
line {"protocol": "bisync-supervisor", "leadEot": false, "mailbox": {"poll": ["PB"], "inboxLimit": 1}}
> 'PB' ENQ
< STX ['HI' ETX] BCC
> RVI
< EOT
inbox [{"text": "HI", "address": "PB", "entry": 0, "addressKind": null, "spelling": null}]
ask POST /stop
ask PATCH . {"mailbox": {"poll": ["PA", "PB"]}}
inbox [{"address": "PB", "entry": 1}]
ask PATCH . {"mailbox": {"poll": ["PA"], "select": ["PB"]}}
inbox [{"address": "PB", "entry": null}]

scenario half a message keeps its address, and its repeat is marked for that address alone
line {"protocol": "bisync-tributary", "mailbox": {"select": ["Sa", "Sb"]}}
< EOT PAD SYNS 'Sb' ENQ
> ACK0
< STX ['HALF' ETB] BCC
> ACK1
disk {"isFull": true}
ask POST /abort
disk {"isFull": false}
ask PATCH . {"mailbox": {"select": ["Sb", "Sa"]}}
ask POST /start
wait 2000
< EOT PAD SYNS 'Sa' ENQ
> ACK0
< STX ['HALF' ETB] BCC
> ACK1
< EOT PAD SYNS 'Sb' ENQ
> ACK0
< STX ['HALF' ETB] BCC
> ACK1
< STX ['!' ETX] BCC
> ACK0
inbox [{"address": "Sb", "entry": 0, "incomplete": true}, {"address": "Sa", "entry": 1, "possibleDuplicate": false}, {"address": "Sb", "text": "HALF!", "possibleDuplicate": true}]

scenario a message for a station fails with the reason on a point-to-point line, and can go when the station is back
line {"protocol": "bisync-supervisor", "leadEot": false, "retries": 0, "mailbox": {"select": ["Sa"], "maxTries": 1}}
ask POST /outbox {"text": "A"}
> 'Sa' ENQ
> EOT
ask PUT . {"protocol": "bisync-point-to-point", "port": "virtual://fake", "mailbox": {}}
> EOT
> EOT
ask POST /outbox/1/requeue => {"httpStatus": 200, "state": "failed", "error": 2, "address": "Sa", "entry": null, "detail": "the line has no select address \\"Sa\\""}
quiet 60000
events [2005, 2005]
ask PUT . {"protocol": "bisync-supervisor", "leadEot": false, "port": "virtual://fake", "mailbox": {"select": ["Sb", "Sa"]}}
> EOT
ask POST /outbox/1/requeue
> 'Sa' ENQ

scenario a message with no address fails on a line that has become multipoint
line {"protocol": "bisync-point-to-point", "retries": 0, "mailbox": {"maxTries": 1}}
ask POST /outbox {"text": "A"}
> ENQ
> EOT
ask PUT . {"protocol": "bisync-supervisor", "port": "virtual://fake", "autostart": false, "mailbox": {"select": ["Sa"]}}
ask POST /outbox/1/requeue => {"state": "failed", "detail": "it has no address, and bisync-supervisor lines need one"}

scenario a message fails with the reason on a line that cannot carry its characters any more
line {"protocol": "bisync-point-to-point", "codePage": "cp037", "autostart": false, "mailbox": {}}
ask POST /outbox {"text": "\\u00e9"}
ask PUT . {"protocol": "bisync-point-to-point", "code": "ascii", "port": "virtual://fake", "mailbox": {}}
ask GET /outbox/1?waitMs=60000 => {"state": "failed", "error": 590}
`);
