/** Each definition of docs/recipes.md, as it is printed there, against a scripted device. */
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { fromRoot } from "../support/gateway-process.ts";
import { transcripts } from "../support/transcript.ts";

function astmFrame(number, record) {
  const covered = `${number}${record}\r\x03`;
  const sum = [...covered].reduce((sum, character) => sum + character.charCodeAt(0), 0) % 256;
  return `< STX '${number}${record}' CR ETX '${sum.toString(16).toUpperCase().padStart(2, "0")}' CR LF\n> ACK`;
}

const DEVICES = {
  "A streaming scale": String.raw`
    < 'ST,+00080.0 kg' CR LF 'ST,+00090.0 kg' CR LF
    start writeread {"hex": ""}
    < 'ST,+00125.0 kg' CR LF 'ST,+001'
    done {"text": "ST,+00125.0 kg\r\n", "incomplete": null}
    start writeread {"hex": ""}
    < '26.0 kg' CR LF 'ST,+00127.0 kg' CR LF
    done {"incomplete": true}
    do read => {"text": "ST,+00127.0 kg\r\n", "incomplete": null}`,
  "A barcode scanner": String.raw`
    ask POST /outbox {"hex": "07"}
    quiet 490
    > 07
    < '4006381333931' CR '5 ' 80
    wait 2000
    < CR
    inbox [{"text": "4006381333931\r"}, {"text": "5 €\r", "incomplete": null}]`,
  "A PIN pad": `
    start writeread {"hex": "0F 30 36 0E 08"}
    > 0F '06' 0E 08
    < ACK
    done {"data": "=ACK"}
    start read
    do write {"hex": "02 37 32 03 06"}
    > STX '72' ETX 06
    pending
    < STX '76' ETX STX EOT
    done {"data": "=STX '76' ETX STX"}
    do read => {"data": "=EOT"}`,
  "A Modbus RTU meter on two-wire RS-485": `
    port {"dataBits": 8, "parity": "even"}
    start writeread {"hex": "01 03 0000 0001 840A"}
    > 01 03 00 00 00 01 84 0A
    < 01 03 00 00 00 01 84 0A 01 03 02 00
    done {"data": "=01 03 02 00", "incomplete": true}
    start writeread {"hex": "01 03 0000 0001 840A"}
    > 01 03 00 00 00 01 84 0A
    < 01 03 00 00 00 01 84 0A 00 01 03 02 00 2A 39 9B
    done {"data": "=01 03 02 00 2A 39 9B", "incomplete": null}
    start writeread {"hex": "01 06 0001 0003 980B"}
    > 01 06 00 01 00 03 98 0B
    < 01 06 00 01 00 03 98 0B
    pending
    < 01 06 00 01 00 03 98 0B
    done {"data": "=01 06 00 01 00 03 98 0B"}
    start writeread {"hex": "01 03 0000 0001 840A"}
    > 01 03 00 00 00 01 84 0A
    < 01 83 02 C0 F1
    done {"data": "=01 83 02 C0 F1"}
    stats {"echoErrors": 1, "droppedBytes": 1}`,
  "A PBX's call records": String.raw`
    < '09:30 00:02:11 201 M' 81 'ller 5551234' CR LF '09:3'
    restart
    < '4 00:00:40 202' CR LF
    inbox [{"text": "09:30 00:02:11 201 Müller 5551234\r\n", "incomplete": null}, {"incomplete": true}, {"incomplete": true}]`,
  "A clinical analyser": String.raw`
    < ENQ
    > ACK
    ${["H|\\^&", "R|1|^^^GLU|5.4", "L|1"].map((record, index) => astmFrame(index + 1, record)).join("\n")}
    < EOT
    inbox [{"text": "H|\\^&\rR|1|^^^GLU|5.4\rL|1\r", "incomplete": null}]`,
};

const recipes = readFileSync(fromRoot("docs/recipes.md"), "utf8").split("\n## ").slice(1)
  .map((section) => [section.split("\n")[0], JSON.parse(/```json\n(.*?)```/s.exec(section)[1])]);

Deno.test("every recipe has a scripted device", () => {
  assert.deepEqual(recipes.map(([title]) => title), Object.keys(DEVICES));
});

for (const [title, definition] of recipes) {
  transcripts(`scenario ${title}\nline ${JSON.stringify(definition)}\n${DEVICES[title]}`, "recipe: ");
}
