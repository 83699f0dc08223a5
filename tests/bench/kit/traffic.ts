/** Mailbox lines with traffic both ways: a station at each far end, and a service that posts, reads and removes. */
import { sameBytes } from "../../../base/bytes.ts";
import { encodeBlock } from "../../../protocols/bisync/encoder.ts";
import { formatOf } from "../../../protocols/bisync/format.ts";
import { compose } from "../../../protocols/bisync/message.ts";
import { settingsFor } from "../../support/settings.ts";
import { WireCode } from "../../support/wire-tokens.ts";
import { httpConnection, httpPool, requestBytes } from "./http.ts";
import { defineLines, times } from "./lines.ts";

const DEFINITION = { protocol: "bisync-point-to-point" };
const [code, settings] = [new WireCode(DEFINITION), settingsFor(DEFINITION)];
const [ENQ, EOT, ACK0, ACK1] = ["ENQ", "EOT", "ACK0", "ACK1"].map((name) => code.bytes(`SYNS ${name} PAD`));
const [[SYN], [STX], [DLE]] = ["SYN", "STX", "DLE"].map((name) => code.bytes(name));

const textOf = (number) => `MESSAGE ${number} `.padEnd(64, ".");
const blocks = [];
const blockOf = (number) =>
  blocks[number] ??= encodeBlock(formatOf(settings), compose({ text: textOf(number) }, settings, false).message);

/** A secondary station that never loses a byte. It expects the messages in order, and fails on anything else. */
function station(pty) {
  const it = { sent: 0, received: 0, due: 0, timesAsked: 0, longestWaitMs: 0, bidIfDue };
  let [state, waitingSince] = ["idle", undefined];
  let acknowledgments = 0;

  /** Every state but `idle` waits for the gateway. */
  function enter(next, wire = undefined) {
    state = next;
    waitingSince = next === "idle" ? undefined : performance.now();
    if (wire) pty.write(wire);
  }

  function bidIfDue() {
    if (state === "idle" && it.sent < it.due) enter("bidding", ENQ);
  }

  const acknowledge = () => enter("receiving", acknowledgments % 2 ? ACK1 : ACK0);

  /** Gives the length of the frame at the start of `bytes`. */
  function take(bytes) {
    const kind = bytes.findIndex((byte) => byte !== SYN);
    if (bytes[kind] === STX) {
      const wanted = blockOf(it.received++);
      if (!sameBytes(bytes.subarray(0, wanted.length), wanted)) throw new Error("a wrong block on the wire");
      acknowledgments++;
      acknowledge();
      return wanted.length;
    }
    if (bytes[kind] === ENQ[2] && state === "bidding") {
      enter("yielding");
    } else if (bytes[kind] === ENQ[2]) {
      if (state === "receiving") it.timesAsked++;
      else acknowledgments = 0;
      acknowledge();
    } else if (bytes[kind] === EOT[2]) {
      enter("idle");
    } else if (bytes[kind] === DLE && state === "bidding") {
      enter("sending", blockOf(it.sent));
    } else if (bytes[kind] === DLE && state === "sending") {
      it.sent++;
      enter("idle", EOT);
    } else {
      throw new Error(`unexpected on the wire: ${bytes.toHex()}`);
    }
    return kind + (bytes[kind] === DLE ? 3 : 2);
  }

  pty.onData = (bytes) => {
    if (waitingSince) it.longestWaitMs = Math.max(it.longestWaitMs, performance.now() - waitingSince);
    for (let at = 0; at < bytes.length;) at += take(bytes.subarray(at));
    bidIfDue();
  };
  return it;
}

function service(reactor, url, line, posting) {
  const reading = httpConnection(reactor, url);
  const it = { posted: 0, read: 0, due: 0, postIfDue };
  let isPosting = false;

  function postIfDue() {
    if (isPosting || it.posted === it.due) return;
    isPosting = true;
    posting(requestBytes("POST", `${line}/outbox`, { text: textOf(it.posted++) }), () => {
      isPosting = false;
      postIfDue();
    });
  }

  function read() {
    reading(requestBytes("GET", `${line}/inbox?waitMs=120000`), (body) => {
      const { messages } = JSON.parse(body);
      for (const { text, possibleDuplicate } of messages) {
        if (text !== textOf(it.read++) || possibleDuplicate) throw new Error(`wrong in the inbox: ${body}`);
      }
      reading(requestBytes("DELETE", `${line}/inbox?through=${messages.at(-1)?.seq ?? 0}`), read);
    });
  }

  read();
  return it;
}

/**
 * Gives `run(rate, seconds)`: `rate` messages a second each way, shared among the lines, until all have arrived. Of
 * several nodes each service calls one, which is its line's owner no more often than by chance.
 */
export async function mailboxTraffic(reactor, gateways, count) {
  const ptys = times(count, () => reactor.pty());
  const stations = ptys.map(station);
  const lines = await defineLines(gateways, ptys, { ...DEFINITION, mailbox: {} });
  const nodes = [gateways].flat().map(({ url }) => ({ url, posting: httpPool(reactor, url) }));
  const services = lines.map((line, index) => {
    const { url, posting } = nodes[Math.floor(index / nodes.length) % nodes.length];
    return service(reactor, url, line, posting);
  });

  /** Gives how long the last message took to arrive. */
  function run(rate, seconds) {
    const began = performance.now();
    const tick = (number) => {
      // The two directions go round the lines in different orders, so that some of their bids collide.
      const [poster, sender] = [services[number % count], stations[number * 7 % count]];
      poster.due++;
      poster.postIfDue();
      sender.due++;
      sender.bidIfDue();
      if (++number < rate * seconds) reactor.at(began + number * 1000 / rate, () => tick(number));
    };
    tick(0);
    reactor.runFor(seconds * 1000);
    const hasAll = (_, index) =>
      services[index].read === stations[index].due && stations[index].received === services[index].due;
    reactor.runUntil(() => lines.every(hasAll), 60_000);
    return performance.now() - began - seconds * 1000;
  }

  return { lines, stations, run };
}
