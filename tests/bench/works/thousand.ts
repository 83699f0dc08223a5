/** A thousand lines in one process: busy, idle, and starting. */
import { setTimeout as sleep } from "node:timers/promises";
import { eventually, scratchFolder, startGateway } from "../../support/gateway-process.ts";
import { cpuMs, memoryMB, report, show, spread } from "../kit/figures.ts";
import { httpConnection, requestBytes } from "../kit/http.ts";
import { defineLines, openLines, times, total } from "../kit/lines.ts";
import { Reactor } from "../kit/reactor.ts";
import { mailboxTraffic } from "../kit/traffic.ts";

const [LINES, BUSY_SECONDS, IDLE_MS, ROUNDS] = [1000, 60, 4000, 5];

export async function busy() {
  using reactor = new Reactor();
  await using gateway = await startGateway();
  const { lines, stations, run } = await mailboxTraffic(reactor, gateway, LINES);
  const cpuBefore = cpuMs(gateway.pid);
  const behindMs = run(LINES, BUSY_SECONDS);
  const [cpu, peak] = [cpuMs(gateway.pid) - cpuBefore, memoryMB(gateway.pid, "VmHWM")];
  const [sent, received] = [
    await total(gateway, lines, "messagesSent"),
    await total(gateway, lines, "messagesReceived"),
  ];
  const work = `1,000 mailbox lines, a message a second each way for ${BUSY_SECONDS} s`;
  report(
    `${work}: sent, received`,
    `${show(sent)}, ${show(received)}; all checked, the last ${show(behindMs)} ms after the end`,
  );
  const asked = stations.reduce((sum, { timesAsked }) => sum + timesAsked, 0);
  const longestMs = Math.max(...stations.map(({ longestWaitMs }) => longestWaitMs));
  report(`${work}: replies asked for again; a station's longest wait`, `${asked}; ${show(longestMs)} ms of 2,700`);
  report(`${work}: peak memory, processor`, `${show(peak)} MB, ${show(cpu / BUSY_SECONDS / 10)}% of a core`);
}

export async function idle() {
  using reactor = new Reactor();
  await using gateway = await startGateway();
  const ptys = times(LINES, () => reactor.pty());
  let answers = 0;
  for (const open of await openLines(gateway, ptys, { protocol: "async", timeoutMs: 120_000 })) {
    httpConnection(reactor, gateway.url)(requestBytes("POST", `${open}/read?waitMs=120000`), (body) => {
      if (JSON.parse(body).text === "?") answers++;
    });
  }
  reactor.runFor(2000);
  const rounds = times(ROUNDS, () => {
    const before = cpuMs(gateway.pid);
    reactor.runFor(IDLE_MS);
    return 100 * (cpuMs(gateway.pid) - before) / IDLE_MS;
  });
  for (const pty of ptys) pty.write(Uint8Array.of(0x3f));
  reactor.runUntil(() => answers === LINES, 10_000);
  report("1,000 idle lines with a READ pending: processor", spread(rounds, "% of a core", 2));
}

export async function start() {
  using reactor = new Reactor();
  using folder = scratchFolder();
  const ptys = times(LINES, () => reactor.pty());
  {
    await using gateway = await startGateway({ data: folder.path });
    await defineLines(gateway, ptys, { protocol: "bisync-point-to-point", mailbox: {} });
  }
  const rounds = [];
  while (rounds.length < ROUNDS) {
    await sleep(200);
    const began = performance.now();
    await using gateway = await startGateway({ data: folder.path });
    await eventually(async () => (await gateway.ok("GET", `/v1/lines/L${LINES - 1}`)).state === "STARTED");
    rounds.push((performance.now() - began) / 1000);
  }
  report("Start until the last of 1,000 stored mailbox lines answers STARTED", spread(rounds, " s", 2));
}
