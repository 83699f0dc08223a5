/**
 * How full a durable mailbox keeps a paced wire. Two lines of one gateway are joined by a relay that gives each byte
 * its time. The figure is the time of all bytes on the wire over the time from the first to the last. For one end
 * alone, the other's turnaround is counted as zero.
 */
import { startGateway } from "../../support/gateway-process.ts";
import { exchangeWhile } from "../kit/echo.ts";
import { report, show, spread } from "../kit/figures.ts";
import { httpConnection, requestBytes } from "../kit/http.ts";
import { defineLines, times } from "../kit/lines.ts";
import { Reactor } from "../kit/reactor.ts";

const [BLOCK_BYTES, FIFO_BYTES, ROUNDS] = [512, 16, 3];
const BLOCKS_AT = { 9600: 10, 56_000: 50 };

/** Half duplex. Bytes are handed over when they have crossed, as many at a time as a UART's FIFO holds. */
function pacedRelay(reactor, speed) {
  const [ends, byteMs] = [[reactor.pty(), reactor.pty()], 8000 / speed];
  const relay = { ends, busyMs: 0, waitedMs: [0, 0], freeAt: undefined };
  ends.forEach((end, index) =>
    end.onData = (bytes) => {
      const now = performance.now();
      const beginsAt = Math.max(relay.freeAt ?? now, now);
      relay.waitedMs[index] += beginsAt - (relay.freeAt ?? now);
      relay.busyMs += bytes.length * byteMs;
      relay.freeAt = beginsAt + bytes.length * byteMs;
      const atOnce = byteMs === 0 ? bytes.length : FIFO_BYTES;
      for (let from = 0; from < bytes.length; from += atOnce) {
        const piece = bytes.slice(from, from + atOnce);
        reactor.at(beginsAt + (from + piece.length) * byteMs, () => ends[1 - index].write(piece));
      }
    }
  );
  return relay;
}

/** A gateway that has been running has its code compiled. */
async function warmUp(reactor, gateway) {
  const ask = httpConnection(reactor, gateway.url);
  await defineLines(gateway, pacedRelay(reactor, Infinity).ends, {
    protocol: "bisync-point-to-point",
    mailbox: { blockBytes: BLOCK_BYTES },
  });
  const post = (line, _connection, done) =>
    ask(requestBytes("POST", `/v1/lines/L${line}/outbox?waitMs=60000`, { text: "X".repeat(3 * BLOCK_BYTES) }), done);
  exchangeWhile(reactor, post, { lines: 1 }, (done) => done < 2000);
}

export async function wire() {
  await using gateway = await startGateway();
  await measureWire(gateway, Object.keys(BLOCKS_AT), "Wire");
}

export async function measureWire(gateway, speeds, title) {
  using reactor = new Reactor();
  reactor.spinMs = 0.4;
  await warmUp(reactor, gateway);
  const ask = httpConnection(reactor, gateway.url);
  for (const speed of speeds) {
    const blocks = BLOCKS_AT[speed];
    const relay = pacedRelay(reactor, speed);
    const [from, to] = [`/v1/lines/FROM${speed}`, `/v1/lines/TO${speed}`];
    const definition = { protocol: "bisync-point-to-point", speed: +speed, mailbox: { blockBytes: BLOCK_BYTES } };
    await gateway.ok("PUT", from, { ...definition, port: relay.ends[0].path });
    await gateway.ok("PUT", to, { ...definition, port: relay.ends[1].path, station: "secondary" });
    const forms = {
      "one long message": { texts: ["X".repeat(blocks * BLOCK_BYTES)], rounds: [] },
      "a message in each block": { texts: times(blocks, (index) => String(index).padEnd(BLOCK_BYTES)), rounds: [] },
    };
    for (let round = 0; round < ROUNDS; round++) {
      for (const { texts, rounds } of Object.values(forms)) {
        reactor.runFor(100);
        Object.assign(relay, { busyMs: 0, waitedMs: [0, 0], freeAt: undefined });
        let last;
        const post = ([text, ...rest]) =>
          ask(
            requestBytes("POST", `${from}/outbox?waitMs=${rest.length > 0 ? 0 : 60_000}`, { text }),
            (body) => rest.length > 0 ? post(rest) : last = JSON.parse(body),
          );
        post(texts);
        reactor.runUntil(() => last, 60_000);
        reactor.runFor(50);
        const [bySender, byReceiver] = relay.waitedMs;
        rounds.push(
          [bySender + byReceiver, bySender, byReceiver].map((ms) => 100 * relay.busyMs / (relay.busyMs + ms)),
        );
        const { messages } = await gateway.ok("GET", `${to}/inbox`);
        if (String(messages.map(({ text }) => text)) !== String(texts)) throw new Error("the inbox differs");
        await gateway.ok("DELETE", `${to}/inbox?through=${messages.at(-1).seq}`);
      }
    }
    for (const [form, { rounds }] of Object.entries(forms)) {
      ["both ends", "the sender alone", "the receiver alone"].forEach((who, index) =>
        report(
          `${title} kept full at ${show(+speed)} bit/s, ${form}: ${who}`,
          spread(rounds.map((it) => it[index]), "%", 1),
        )
      );
    }
  }
}
