/** Cost for each message as lines and messages grow, and memory over a million exchanges. */
import { DatabaseSync } from "node:sqlite";
import { scratchFolder, startGateway } from "../../support/gateway-process.ts";
import { exchangeWhile, linegate } from "../kit/echo.ts";
import { cpuMs, median, memoryMB, report, show, spread } from "../kit/figures.ts";
import { httpConnection, requestBytes } from "../kit/http.ts";
import { times } from "../kit/lines.ts";
import { Reactor } from "../kit/reactor.ts";
import { mailboxTraffic } from "../kit/traffic.ts";

const LINE_COUNTS = [10, 100, 1000];
const CONNECTIONS = 10;

/** The gateway's processor time in microseconds for each of `count` things that `action` does. */
function costOf(pid, count, action) {
  const before = cpuMs(pid);
  action();
  return (cpuMs(pid) - before) * 1000 / count;
}

export async function exchangeCost() {
  for (const lines of LINE_COUNTS) {
    using reactor = new Reactor();
    await using running = new AsyncDisposableStack();
    const exchange = await linegate(reactor, running, lines, CONNECTIONS);
    const cost = (count) =>
      costOf(
        exchange.pid,
        count,
        () => exchangeWhile(reactor, exchange, { lines, connections: CONNECTIONS }, (done) => done < count),
      );
    cost(30_000);
    const [few, many] = [spread(times(3, () => cost(10_000)), " µs"), show(cost(100_000))];
    report(`Processor time for each WRITEREAD, ${show(lines)} lines`, `${few} over 10,000; ${many} µs over 100,000`);
  }
}

export async function messageCost() {
  const RATE = 500;
  for (const lines of LINE_COUNTS) {
    using reactor = new Reactor();
    await using gateway = await startGateway();
    const { run } = await mailboxTraffic(reactor, gateway, lines);
    run(RATE, 6);
    const rounds = times(3, () => costOf(gateway.pid, 2 * RATE * 2, () => run(RATE, 2)));
    report(`Processor time for each mailbox message, ${show(lines)} lines`, spread(rounds, " µs"));
  }
}

export async function memory() {
  using reactor = new Reactor();
  await using running = new AsyncDisposableStack();
  const exchange = await linegate(reactor, running, 64);
  const sizes = times(10, () => {
    exchangeWhile(reactor, exchange, { lines: 64 }, (done) => done < 100_000);
    return show(memoryMB(exchange.pid));
  });
  report("Memory after each 100,000 of a million exchanges", `${sizes.join(", ")} MB`);
}

/** The rows are put straight into the file: a million commits would take longer than all the rest. */
export async function inbox() {
  const SIZES = [1000, 1_000_000];
  using folder = scratchFolder();
  {
    await using gateway = await startGateway({ data: folder.path });
    for (const size of SIZES) {
      await gateway.ok("PUT", `/v1/lines/L${size}`, { protocol: "async", port: `virtual://${size}`, mailbox: {} });
    }
  }
  const database = new DatabaseSync(`${folder.path}/linegate.db`);
  for (const size of SIZES) {
    database.exec(`
      WITH RECURSIVE numbers(seq) AS (SELECT 1 UNION ALL SELECT seq + 1 FROM numbers WHERE seq < ${size})
      INSERT INTO inbox SELECT 'L${size}', seq, 0, '{"form":"text"}', CAST(printf('%064d', seq) AS BLOB) FROM numbers;
      UPDATE mailboxes SET last_seq = ${size}, inbox_count = ${size}, inbox_bytes = ${
      64 * size
    } WHERE line = 'L${size}'`);
  }
  database.close();
  using reactor = new Reactor();
  await using gateway = await startGateway({ data: folder.path });
  const ask = httpConnection(reactor, gateway.url);
  const readPage = (size) => (_line, _connection, done) =>
    ask(
      requestBytes("GET", `/v1/lines/L${size}/inbox?limit=10&after=${Math.floor(Math.random() * (size - 10))}`),
      (body) => {
        if (JSON.parse(body).messages.length !== 10) throw new Error(`a wrong page: ${body}`);
        done();
      },
    );
  const round = (size) => 1000 * median(exchangeWhile(reactor, readPage(size), { lines: 1 }, (done) => done < 2000));
  const rounds = times(6, () => SIZES.map(round)).slice(1);
  SIZES.forEach((size, index) => {
    report(`Reading 10 messages anywhere in an inbox of ${show(size)}`, spread(rounds.map((it) => it[index]), " µs"));
  });
}
