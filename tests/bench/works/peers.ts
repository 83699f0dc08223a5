/** WRITEREAD of 64 bytes echoed on a pty, beside node-serialport and ser2net. They take turns, round by round. */
import { exchangeWhile, linegate, nodeSerialport, ser2net } from "../kit/echo.ts";
import { median, report, show, spread } from "../kit/figures.ts";
import { Reactor } from "../kit/reactor.ts";

const CONTENDERS = { "Linegate": linegate, "node-serialport": nodeSerialport, "ser2net": ser2net };
const [WARM_UP_MS, ROUND_MS, ROUNDS] = [3000, 1000, 7];

async function compare(work, lines, unit, figureOf) {
  using reactor = new Reactor();
  await using running = new AsyncDisposableStack();
  const contenders = [];
  for (const [name, start] of Object.entries(CONTENDERS)) {
    contenders.push({ name, exchange: await start(reactor, running, lines), rounds: [] });
  }
  for (let round = 0; round <= ROUNDS; round++) {
    for (const { exchange, rounds } of contenders) {
      const began = performance.now();
      const end = began + (round === 0 ? WARM_UP_MS : ROUND_MS);
      const durations = exchangeWhile(reactor, exchange, { lines }, () => performance.now() < end);
      if (round > 0) rounds.push(figureOf(durations, performance.now() - began));
    }
  }
  const [ours] = contenders;
  for (const { name, rounds } of contenders) {
    const ratio = name === ours.name ? "" : `; Linegate ${show(median(ours.rounds) / median(rounds), 2)}x`;
    report(`${work}: ${name}`, spread(rounds, unit) + ratio);
  }
}

export const latency = () => compare("WRITEREAD, 1 line, median", 1, " µs", (durations) => median(durations) * 1000);

export const throughput = () => compare("WRITEREAD, 64 lines", 64, "/s", ({ length }, ms) => length / ms * 1000);
