/** The simulator's modem against what tcpser, somebody else's emulator, was seen to answer. */
import assert from "node:assert/strict";
import { AtModem } from "../../simulator/at-modem.ts";
import { VirtualClock } from "../support/virtual-clock.ts";
import { INIT, latin1 } from "./scripted.ts";

Deno.test("the model modem gives tcpser's answers", () => {
  const clock = new VirtualClock();
  let [said, hasCarrier] = ["", false];
  const far = [];
  const modem = new AtModem({
    say: (bytes) => said += String.fromCharCode(...bytes),
    carrier: (up) => hasCarrier = up,
    dial: (number) => number === "T5551234" ? modem.connect(9600) : modem.fail(),
    answer: () => modem.connect(9600),
    send: (bytes) => far.push(...bytes),
    hungUp() {},
  }, clock);
  function answerTo(action) {
    said = "";
    clock.advance(1100);
    typeof action === "string" ? modem.receive(latin1(action)) : action();
    clock.advance(1100);
    return [said, hasCarrier];
  }
  assert.deepEqual(answerTo("AT\r"), ["AT\r\r\nOK\r\n", false]);
  assert.deepEqual(answerTo(`${INIT}\r`), [`${INIT}\r\r\nOK\r\n`, false]);
  assert.deepEqual(answerTo("ATDT5551234\r"), ["\r\nCONNECT 9600\r\n", true]);
  const everyByte = String.fromCharCode(...Array(256).keys());
  assert.deepEqual([answerTo(everyByte), String.fromCharCode(...far)], [["", true], everyByte]);
  assert.deepEqual(answerTo(() => modem.deliver(latin1(everyByte))), [everyByte, true]);
  assert.deepEqual(answerTo(() => modem.dtrDropped()), ["\r\nNO CARRIER\r\n", false]);
  assert.deepEqual(answerTo(() => modem.ring()), ["\r\nRING\r\n", false]);
  assert.deepEqual(answerTo("ATA\r"), ["\r\nCONNECT 9600\r\n", true]);
  assert.deepEqual(answerTo("+++"), ["\r\nOK\r\n", true]);
  assert.deepEqual(answerTo("ATH0\r"), ["\r\nNO CARRIER\r\n\r\nOK\r\n", false]);
  assert.deepEqual(answerTo("ATD1\r"), ["\r\nNO CARRIER\r\n", false]);
  assert.deepEqual(answerTo("CRN5551234\r"), ["", false]);
});
