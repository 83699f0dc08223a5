/** An ASTM mailbox against a scripted analyser: what is kept, cut and marked, whatever happens in mid-message. */
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { frame, line, longFrame } from "../protocols/astm/steps.ts";
import { transcripts } from "../support/transcript.ts";

const mailbox = (options = {}, attributes = {}) => line({ mailbox: options, ...attributes });
const BID = "\n< ENQ\n> ACK";

/** The analyser sends these texts as frames from `first` on. Each is acknowledged. */
const framesFrom = (first, ...texts) =>
  texts.map((text, index) => `\n< ${frame(first + index, text, text.endsWith("\r") ? "ETX" : "ETB")}\n> ACK`).join("");
const begun = (...texts) => BID + framesFrom(1, ...texts);
const transfer = (...texts) => `${begun(...texts)}\n< EOT\nwait 1`;
const message = (patient, header = "H|") => `${header}\rP|${patient}\rL|\r`;

/** Each message's text, after `?` if it is a possible duplicate, and before `...` if it is incomplete. */
const inbox = (...messages) =>
  `\ninbox ${
    JSON.stringify(messages.map((text) => ({
      text: text.replace(/^\?|\.\.\.$/g, ""),
      possibleDuplicate: text.startsWith("?"),
      incomplete: text.endsWith("...") || null,
    })))
  }`;

const post = (text = "H|\nL|") => `\nask POST /outbox ${JSON.stringify({ text })}`;
const outcome = (id, fields) => `\nwait 1\nask GET /outbox/${id} => ${JSON.stringify(fields)}`;
const BID_TAKEN = "\n> ENQ\n< ACK";
const TAKEN = `${BID_TAKEN}\n> ${frame(1, "H|\r")}\n< ACK\n> ${frame(2, "L|\r")}\n< ACK\n> EOT`;
/** The far end makes so many transfers, and its next bid comes with each EOT. */
const withoutPause = (count) => `${framesFrom(1, "H|\rL|\r")}\n< EOT ENQ\n> ACK`.repeat(count);
const [A, B, C] = [message("A"), message("B"), message("C")];

transcripts(`
scenario a message is on the disk, whole, before its last ACK ${mailbox()} ${begun("H|\r", "P|", "A\r")} ${inbox()}
disk {"commitMs": 200}
< ${frame(4, "L|\r")}
quiet 199
> ACK ${inbox(A)}

scenario a transfer, or a frame, may hold several messages, and none is marked ${mailbox()}
${transfer(`${A}${B}H`, "|\rP|C\rL", "|\r\r")} ${transfer()} ${transfer(A)} ${inbox(A, B, C, A)}

scenario what lacks its H or its L is incomplete, and the next message is marked ${mailbox()}
${begun("R|1\r", "H|\rP|A\r", "H", "|\r")} ${inbox("R|1\r...", "?H|\rP|A\r...")} ${framesFrom(5, "P|B")}
< EOT ${transfer("L|\r")} ${inbox("R|1\r...", "?H|\rP|A\r...", "?H|\rP|B...", "?L|\r...")}

scenario silence, a new bid and a lost port each cut a message ${mailbox()} ${begun("H|1\r")}
quiet 3001 ${begun("H|2\r")}
< ENQ
> NAK ${begun("H|3\r")}
hangup ${inbox("H|1\r...", "?H|2\r...", "?H|3\r...")}

scenario after a crash what was acknowledged is incomplete, nothing is sent, and the repeat is marked ${mailbox()}
${begun("H|1\r", "P|A\r", "R|5.")}
crash ${inbox("H|1\rP|A\rR|5....")}
< ${frame(4, "4\r")}
quiet 3000
< EOT ${transfer(B)} ${transfer(C)} ${transfer("H|2\rP|A\rR|5.4\rL|\r")}
${inbox("H|1\rP|A\rR|5....", `?${B}`, C, "?H|2\rP|A\rR|5.4\rL|\r")}

scenario a crash before the sender's EOT leaves a message doubtful, and one after it does not ${mailbox()} ${begun(A)}
crash ${transfer(message("A", "H|later"))}
crash ${transfer(B)} ${inbox(A, `?${message("A", "H|later")}`, B)}

scenario a late EOT shows that the ACK was lost: 8 messages are watched, through restarts ${mailbox()} ${begun(A)}
wait 751
< EOT ${transfer(B)}
restart
repeat 6 ${transfer(C)}
end ${transfer(A)} ${transfer(A)} ${inbox(A, `?${B}`, ...Array(6).fill(C), `?${A}`, A)}

scenario a repeat that is cut short itself is marked ${mailbox()} ${begun(A)}
wait 751
< EOT ${transfer(B)} ${transfer("H|\rP|A\r")} ${inbox(A, `?${B}`, "?H|\rP|A\r...")}

scenario all the messages of a frame whose ACK was lost are marked when they come again ${mailbox()}
${begun(A + B + C)}
wait 1500
< EOT ${transfer(A + B + C)} ${transfer(message("D"))} ${inbox(A, B, C, `?${A}`, `?${B}`, `?${C}`, message("D"))}

scenario a repeated frame is dropped, and a prompt EOT after its ACK settles it ${mailbox()} ${begun(A)}
wait 1000 ${framesFrom(1, A)}
< EOT ${transfer(B)} ${inbox(A, B)}

scenario the EOT of a sender that has used up its tries settles nothing ${mailbox()} ${begun(A)}
repeat 5 ${framesFrom(1, A)}
end
< EOT ${transfer(A)} ${inbox(A, `?${A}`)}

scenario a sender that gives up during a slow commit gets no ACK, and its repeat is marked ${mailbox()} ${BID}
disk {"commitMs": 2000}
< ${frame(1, A)}
wait 1500
< EOT
quiet 3000
disk {"commitMs": 0} ${transfer(A)} ${inbox(A, `?${A}`)}

scenario a frame that the disk refuses gets NAK, and its next copy is kept once ${mailbox()} ${begun("H|\r")}
disk {"isFull": true}
repeat 2
< ${frame(2, "P|A\r")}
> NAK
end
disk {"isFull": false} ${framesFrom(2, "P|A\r", "L|\r")}
< EOT ${inbox(A)}

scenario while the disk stays full bids get NAK, and the part that was acknowledged comes after ${mailbox()}
${begun("H|\r")}
disk {"isFull": true}
< ${frame(2, "P|A\r")}
> NAK
< EOT
wait 1
< ENQ
> NAK
disk {"isFull": false}
wait 1100 ${transfer(A)} ${inbox("H|\r...", `?${A}`)}

scenario a full inbox lets a message finish, and answers NAK to the next and to bids ${mailbox({ inboxLimit: 1 })}
${begun("H|\r", "P|A\rL|\rH|\r")}
< ${frame(3, "P|B\r")}
> NAK
< EOT
wait 1
< ENQ
> NAK ${inbox(A, "H|\r...")} ${post()} ${TAKEN}
ask DELETE /inbox?through=2 ${transfer(B)} ${inbox(`?${B}`)}

scenario altering the line cuts a message that does not finish in time, and keeps the doubt ${mailbox()}
${begun("H|\r", "P|A\r")}
ask PATCH . {"protocol": "async"} ${inbox("H|\rP|A\r...")}
ask PATCH . {"protocol": "astm"} ${transfer(A)} ${inbox("H|\rP|A\r...", `?${A}`)}

scenario an idle line stops at once, and a stop leaves no doubt ${mailbox()} ${transfer(A)}
at 1
ask POST /stop
at 0
ask POST /start ${transfer(B)} ${inbox(A, B)}

scenario a message of over a thousand frames is one message ${mailbox()} ${begun("H|\r")}
repeat 140 ${framesFrom(2, ..."abcdefgh")}
end ${framesFrom(2, "\rL|\r")} ${inbox(`H|\r${"abcdefgh".repeat(140)}\rL|\r`)}

scenario past 16 MiB a message is cut, and its rest is incomplete although it looks like an H ${mailbox()}
${begun("H|\rR|")}
${Array.from({ length: 263 }, (_, at) => `< ${longFrame(at + 2)}\n> ACK`).join("\n")}
${framesFrom(265, "H|", "x\rL|\r")}
ask GET /inbox?after=2 => {"messages": []}
ask DELETE /inbox?through=1 ${inbox("?H|x\rL|\r...")}

scenario a message goes a record to a frame, in a transfer of its own ${mailbox()}
${post(`H|\r\nC|${"x".repeat(240)}\nL|\n`)} ${post()} ${BID_TAKEN}
> ${frame(1, "H|\r")}
< ACK
> ${frame(2, `C|${"x".repeat(238)}`, "ETB")}
< ACK
> ${frame(3, "xx\r")}
< ACK
> ${frame(4, "L|\r")}
< ACK
> EOT ${TAKEN} ${outcome(1, { state: "delivered" })}

scenario only one whole message can be posted ${mailbox()}
ask POST /outbox {"text": "HELLO"} => {"httpStatus": 400, "error": 590}
ask POST /outbox {"text": "H|\\rL|", "heading": "A"} => {"httpStatus": 400, "error": 590}

scenario an interrupt is honoured at the end of the message, until the far end has had its turn ${mailbox()}
${post()} ${post()} ${BID_TAKEN}
> ${frame(1, "H|\r")}
< EOT
> ${frame(2, "L|\r")}
< ACK
> EOT
quiet 1000 ${begun(A)}
< EOT
> ENQ
at 1000

scenario a message is tried again if no frame can have been taken, and is else in doubt ${mailbox({}, { retries: 0 })}
${post()}
> ENQ
< NAK
quiet 999 ${outcome(1, { tries: 1, error: 168 })} ${BID_TAKEN}
> ${frame(1, "H|\r")}
< NAK
> EOT ${outcome(1, { state: "queued", tries: 2, error: 173 })} ${BID_TAKEN}
> ${frame(1, "H|\r")}
< ACK
> ${frame(2, "L|\r")}
< NAK
> EOT ${outcome(1, { state: "in-doubt", error: 173 })}

scenario contention uses no try, and the message waits in the queue ${mailbox()} ${post()}
> ENQ
< ENQ
quiet 100 ${outcome(1, { state: "queued", tries: 0 })} ${begun(A)}
< EOT
> ENQ
at 101

${
  ["primary", "secondary"].map((station) =>
    `scenario a ${station} leaves a gap after 8 messages, in which the far end can bid ${mailbox({}, { station })}
${post().repeat(9)} ${TAKEN.repeat(8)}
quiet 200 ${transfer(A)} ${TAKEN}`
  ).join("\n\n")
}

${
  Object.entries({ primary: 8, secondary: 64 }).map(([station, most]) =>
    `scenario a ${station} with a message waiting takes ${most} transfers in a row, and is then busy for one bid
${mailbox({}, { station })} ${BID} ${withoutPause(most + 1)} ${post()} ${withoutPause(most)} ${framesFrom(1, A)}
< EOT ENQ
> NAK ${TAKEN} ${outcome(1, { state: "delivered" })} ${transfer(B)}`
  ).join("\n\n")
}

scenario a crash while sending puts the message in doubt, and no EOT follows ${mailbox()} ${post()} ${BID_TAKEN}
> ${frame(1, "H|\r")}
crash
quiet 5000 ${outcome(1, { state: "in-doubt" })}

scenario just after a crash an unanswered bid gets no EOT, which would acknowledge a frame ${mailbox()}
${begun("H|\r")} ${post()}
crash
> ENQ
quiet 2000
> ENQ
> EOT ${outcome(1, { state: "queued", tries: 1, error: 171 })}
`);

/** Real analysers' sessions are not ours to ship. They are played where they lie beside the checkout. */
const sessions = new URL("../../../shared/peers/astm-sessions/", import.meta.url);

for (const file of existsSync(sessions) ? readdirSync(sessions).filter((name) => name.endsWith(".txt")) : []) {
  const frames = readFileSync(new URL(file, sessions), "latin1").split("\x02").slice(1);
  // deno-lint-ignore no-control-regex
  const text = frames.map((frame) => /^.([^\x03\x17]*)/.exec(frame)[1]).join("");
  for (const [form, restore] of Object.entries({ "as recorded": "$&", "with CR LF": "\r\n" })) {
    const spelled = frames.map((frame) => [...frame.replace(/[\r\n]*$/, restore)].map((c) => c.charCodeAt(0)));
    const steps = spelled.map((bytes) => `< STX ${Uint8Array.from(bytes).toHex().toUpperCase().replace(/../g, "$& ")}`);
    transcripts(`scenario ${file}, ${form}, is one whole message
      ${mailbox({}, { checkFrameNumbers: !file.startsWith("yumizen") })} ${BID}
      ${steps.join("\n> ACK\n")}\n> ACK\n< EOT ${inbox(text)}`);
  }
}
