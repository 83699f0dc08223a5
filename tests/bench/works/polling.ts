/** From the last byte of a reply to the first of the next poll, on supervisor lines paced at 9,600 bit/s. */
import { startGateway } from "../../support/gateway-process.ts";
import { WireCode } from "../../support/wire-tokens.ts";
import { median, quantile, report, spread } from "../kit/figures.ts";
import { defineLines, times, total } from "../kit/lines.ts";
import { Reactor } from "../kit/reactor.ts";

const [LINES, BYTE_MS, WARM_UP_MS, ROUND_MS, ROUNDS] = [256, 8000 / 9600, 4000, 3000, 5];
const DEFINITION = { protocol: "bisync-supervisor", speed: 9600, timeoutMs: 30_000, pollIntervalMs: 0 };

const code = new WireCode(DEFINITION);
const [EOT, [ENQ]] = [code.bytes("SYNS EOT PAD"), code.bytes("ENQ")];

export async function polling() {
  using reactor = new Reactor();
  await using gateway = await startGateway();
  let turnarounds = [];
  const ptys = times(LINES, () => {
    const pty = reactor.pty();
    let repliedAt;
    const reply = () => {
      repliedAt = performance.now();
      pty.write(EOT);
    };
    pty.onData = (bytes) => {
      const now = performance.now();
      if (repliedAt) turnarounds.push(now - repliedAt);
      repliedAt = undefined;
      if (bytes.at(-2) === ENQ) reactor.at(now + (bytes.length + EOT.length) * BYTE_MS, reply);
    };
    return pty;
  });
  const lines = await defineLines(gateway, ptys, { ...DEFINITION, mailbox: { poll: ["AA", "BB"] } });
  reactor.runFor(WARM_UP_MS);
  const rounds = times(ROUNDS, () => {
    turnarounds = [];
    reactor.runFor(ROUND_MS);
    return turnarounds;
  });
  if (await total(gateway, lines, "retries") > 0) throw new Error("a poll was repeated");
  const work = `Reply to next poll, ${LINES} supervisor lines`;
  report(`${work}: 99th percentile`, spread(rounds.map((round) => quantile(round, 0.99)), " ms", 2));
  report(`${work}: median`, spread(rounds.map(median), " ms", 2));
  report(`${work}: polls`, spread(rounds.map(({ length }) => length / ROUND_MS * 1000), "/s"));
}
