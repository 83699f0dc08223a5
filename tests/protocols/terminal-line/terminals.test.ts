import assert from "node:assert/strict";
import { Adm2Terminals } from "../../../protocols/adm2/terminals.ts";
import {
  MOST_QUEUED_MESSAGES,
  type Multidrop,
  type MultidropOptions,
} from "../../../protocols/terminal-line/multidrop.ts";
import { TinetTerminals } from "../../../protocols/tinet/terminals.ts";
import { WireCode } from "../../support/wire-tokens.ts";

const code = new WireCode();

/** `says(output, answer)` plays the supervisor, and checks all that the terminals answer. */
function bench<Terminals extends Multidrop>(create: (options: MultidropOptions) => Terminals, addresses: string) {
  const [sent, shown, acknowledged]: [number[], string[], string[]] = [[], [], []];
  const terminals = create({
    addresses: [...addresses],
    send: (bytes) => sent.push(...bytes),
    shown: ({ address, text }) => shown.push(`${address}:${text}`),
    acknowledged: ({ address, text }) => acknowledged.push(`${address}:${text}`),
  });
  function says(output: string, answer = "") {
    terminals.receive(code.bytes(output));
    assert.equal(Uint8Array.from(sent.splice(0)).toHex(), code.bytes(answer).toHex(), output);
  }
  return { terminals, says, shown, acknowledged };
}

const adm2 = (burroughs = false) => bench((options) => new Adm2Terminals({ ...options, burroughs }), "123");
const tinet = () => bench((options) => new TinetTerminals(options), " !o");
const block = (text: string, check = "BCC") => `STX ['${text}' ETX] ${check}`;

Deno.test("ADM-2: a terminal keeps its block until ACK, and sends one for each poll", () => {
  const { terminals, says, acknowledged } = adm2();
  terminals.queue("2", { text: "HI" });
  terminals.queue("2", { functionKey: 2, shifted: true });
  says("NUL 7F EOT '11p' ENQ", "EOT");
  says("EOT '99p' ENQ EOT '12p' ENQ '22p' ENQ");
  says("EOT '22p' ENQ", block("HI"));
  says("NAK", block("HI"));
  says("EOT ACK");
  says("EOT '22p' ENQ", block("HI"));
  says("ACK", "EOT");
  says("EOT '22p' ENQ", "SOH ['a' ETX] BCC");
  says("ACK", "EOT");
  assert.deepEqual([acknowledged, terminals.queued("2")], [["2:HI", "2:Shift-F2"], 0]);
});

Deno.test("ADM-2: a selected terminal answers each block, and repeats that for ENQ", () => {
  const { says, shown } = adm2();
  says("EOT '11q' ENQ", "ACK");
  says("ENQ", "NAK");
  says(block("AF", "BAD"), "NAK");
  says("'AF' ETX 04", "NAK");
  says("STX 'AF' ENQ", "NAK");
  says(block("AF"), "ACK");
  says("ENQ", "ACK");
  says(`'22q' ENQ ${block("FOR ANOTHER")} ENQ`);
  assert.deepEqual(shown, ["1:AF"]);
});

Deno.test("ADM-2: only the last terminal of a group answers, and only r respects busy", () => {
  const { terminals, says, shown } = adm2();
  for (const address of "123") terminals.faults(address).busy = true;
  says("EOT '11q' ENQ", "NAK");
  says(`EOT '11r22t33s' ${block("A")}`, "ACK");
  terminals.faults("1").busy = false;
  says(`EOT '11r33s' ${block("B", "BAD")}`, "NAK");
  says(block("B"), "ACK");
  says(`EOT '11r99s' ${block("C")}`);
  assert.deepEqual(shown, ["2:A", "3:A", "3:B", "1:C"]);
});

Deno.test("ADM-2: a send function fetches its reply or the screen, and leaves the queue alone", () => {
  const { terminals, says } = adm2();
  terminals.queue("1", { text: "QUEUED" });
  says("EOT '11y' ENQ", "EOT");
  says(`EOT '11s' ${block("FORM")}`, "ACK");
  terminals.state("1").replies["page foreground"] = "TYPED";
  says("EOT '11y' ENQ", block("FORM"));
  says("EOT '11w' ENQ", block("TYPED"));
  says("ACK", "EOT");
  says("EOT '11p' ENQ", block("QUEUED"));
});

Deno.test("ADM-2: a Burroughs terminal heads its blocks, and has no keys or send functions", () => {
  const { terminals, says } = adm2(true);
  terminals.queue("1", { text: "HI" });
  says("EOT '11p' ENQ", "01 31 31 02 48 49 03 00");
  says("EOT '11y' ENQ");
  assert.throws(() => terminals.queue("1", { functionKey: 1 }), { error: 590 });
});

Deno.test("ADM-2: each fault switch acts as often as it is set", () => {
  const { terminals, says, shown } = adm2();
  terminals.queue("1", { text: "HI" });
  Object.assign(terminals.faults("1"), { garbage: 1, badChecks: 1, aborts: 1, naks: 1, lostAcks: 2 });
  says("EOT '11p' ENQ", "'?' 1B '?' EOT");
  says("EOT '11p' ENQ", block("HI", "BAD"));
  says("NAK", block("HI"));
  says("ACK");
  says("EOT '11q' ENQ", "EOT");
  says("EOT '11q' ENQ", "ACK");
  says(block("A"), "NAK");
  says(block("A"));
  says("ENQ", "ACK");
  terminals.faults("1").silent = true;
  says("ENQ EOT '11p' ENQ");
  assert.deepEqual([shown, terminals.queued("1")], [["1:A"], 0]);
});

Deno.test("TINET: EOT acknowledges an entry, CAN keeps it and ENQ erases it", () => {
  const { terminals, says, acknowledged } = tinet();
  terminals.queue("!", { fields: [{ text: "12" }, { text: "34" }] });
  terminals.queue("!", { key: "labor", fields: [{ device: "aux1", text: "5" }] });
  const first = "02 21 34 30 31 32 1F 33 34 03 3D";
  says("EOT EOT '!' ENQ", first);
  says("NAK", first);
  says("CAN ENQ NAK");
  says("EOT EOT '!' ENQ", first);
  says("' ' ENQ");
  says("EOT EOT '!' ENQ", "STX ['!71' DC1 '5' ETX] BCC");
  says("ENQ");
  says("EOT EOT '!' ENQ", "EOT");
  assert.deepEqual([acknowledged, terminals.state("!").indicators], [["!:12\t34"], ["reenter"]]);
});

Deno.test("TINET: the sequence count wraps after 15", () => {
  const { terminals, says } = tinet();
  for (const sequence of "0123456789:;<=>?0") {
    terminals.queue(" ", { text: "1" });
    says("EOT EOT ' ' ENQ", block(` 4${sequence}1`));
  }
});

Deno.test("TINET: a write sets the display, lights and mask, which then shapes the next entry", () => {
  const { terminals, says, shown } = tinet();
  says("EOT EOT 7F NUL NUL STX ['o501' SF '7123' DC2 'PRINT' ETX] BCC", "EOT");
  const { display, light, indicators, written } = terminals.state("o");
  assert.deepEqual([display, light, indicators, written?.sequence], ["123", 7, ["valid"], 5]);
  assert.deepEqual(shown, ["o:123\tPRINT"]);
  says("EOT EOT 7F NUL NUL STX ['o012' '32'*11 DC1 'P' ETX] BCC", "EOT");
  assert.deepEqual(terminals.state("o").mask, Array(10).fill({ light: 3, length: 2 }));
  assert.equal(terminals.state("o").light, 3);
  assert.throws(() => terminals.queue("o", { text: "123" }), { error: 590 });
  terminals.queue("o", { text: "12" });
  says("EOT EOT 'o' ENQ", block("o8012"));
});

Deno.test("TINET: damage draws NAK, a wrong id or command ENQ, and another's LRC is no EOT", () => {
  const { terminals, says, shown } = tinet();
  const select = "EOT EOT '0' NUL NUL";
  says(`${select} ${block(" 000", "BAD")}`, "NAK");
  says(`${select} ${block("!000")}`, "ENQ");
  says(`${select} ${block(" 060")}`, "ENQ");
  says("EOT EOT '9' NUL NUL STX ' 40#' ETX 04 ' ' ENQ");
  Object.assign(terminals.faults(" "), { naks: 1, aborts: 1, lostAcks: 1 });
  for (const answer of ["NAK", "ENQ", "", "EOT"]) says(`${select} ${block(" 020")}`, answer);
  terminals.faults(" ").busy = true;
  says(`${select} ${block(" 000")}`, "NAK");
  assert.equal(shown.length, 2);
});

Deno.test("a queue is bounded, and bad addresses and input are refused", () => {
  const { terminals } = adm2();
  for (let i = 0; i < MOST_QUEUED_MESSAGES; i++) assert.ok(terminals.queue("1", { text: "A" }));
  assert.deepEqual([terminals.queue("1", { text: "A" }), terminals.queued("1")], [false, MOST_QUEUED_MESSAGES]);
  assert.throws(() => terminals.queue("2", { text: "A".repeat(9000) }), { error: 21 });
  assert.throws(() => terminals.queue("9", { text: "A" }), { error: 590 });
  assert.throws(() => terminals.queue("2", { fields: [] }), { error: 590 });
  assert.throws(() => new Adm2Terminals({ addresses: ["1", "1"], send() {} }), { error: 590 });
  assert.throws(() => new TinetTerminals({ addresses: ["A"], send() {} }), { error: 590 });
});
