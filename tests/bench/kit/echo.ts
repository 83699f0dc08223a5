/** Three ways to have 64 bytes echoed on ptys. Each gives `exchange(line, connection, done)`, which checks the echo. */
import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { freePort } from "../../interop/peers.ts";
import { eventually, scratchFolder, startGateway } from "../../support/gateway-process.ts";
import { watch } from "../../support/watched-process.ts";
import { httpConnection, requestBytes } from "./http.ts";
import { openLines, times } from "./lines.ts";

const PAYLOAD = Uint8Array.from({ length: 64 }, (_, index) => 0x30 + index);
const DATA = PAYLOAD.toBase64();
const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const SERIALPORT = here("../../../node_modules/.cache/bench");

function echoingPtys(reactor, count) {
  return times(count, () => {
    const pty = reactor.pty();
    return Object.assign(pty, { onData: pty.write });
  });
}

function overHttp(reactor, url, requests, connectionCount) {
  const connections = times(connectionCount, () => httpConnection(reactor, url));
  return (line, connection, done) =>
    connections[connection](requests[line], (body) => {
      if (!body.includes(`"data":"${DATA}"`)) throw new Error(`a wrong echo: ${body}`);
      done();
    });
}

function start(command, args, env = {}) {
  return watch(new Deno.Command(command, { args, env, stdin: "null", stdout: "piped", stderr: "piped" }).spawn());
}

export async function linegate(reactor, running, count, connections = count) {
  const gateway = running.use(await startGateway());
  const opens = await openLines(gateway, echoingPtys(reactor, count), { protocol: "async", speed: 115_200 });
  const requests = opens.map((open) => requestBytes("POST", `${open}/writeread`, { data: DATA, readCount: 66 }));
  return Object.assign(overHttp(reactor, gateway.url, requests, connections), { pid: gateway.pid });
}

export async function nodeSerialport(reactor, running, count) {
  if (!existsSync(`${SERIALPORT}/node_modules/serialport`)) {
    execFileSync("npm", ["install", "--silent", "--no-save", "--prefix", SERIALPORT, "serialport@13.0.0"]);
  }
  const paths = echoingPtys(reactor, count).map(({ path }) => path);
  const env = { NODE_PATH: `${SERIALPORT}/node_modules` };
  const server = running.use(start("node", [here("serialport-server.cjs"), ...paths], env));
  const url = await eventually(() => /listening on (\S+)\n/.exec(server.output.stdout)?.[1]);
  return overHttp(reactor, url, times(count, (line) => requestBytes("POST", `/${line}`, { data: DATA })), count);
}

export async function ser2net(reactor, running, count) {
  const ports = [...new Set(times(2 * count, freePort))].slice(0, count);
  const config = `${running.use(scratchFolder()).path}/ser2net.yaml`;
  const entries = echoingPtys(reactor, count).map(({ path }, line) => `
connection: &line${line}
  accepter: tcp(nodelay),127.0.0.1,${ports[line]}
  connector: serialdev,${path},115200n81,local
  options: {chardelay: false}`);
  Deno.writeTextFileSync(config, `${entries.join("")}\n`);
  running.use(start("/usr/sbin/ser2net", ["-n", "-u", "-c", config]));
  await sleep(1000);
  const channels = ports.map((port) => reactor.connect(port));
  await sleep(500);
  return (line, _connection, done) => {
    let at = 0;
    channels[line].onData = (bytes) => {
      for (const byte of bytes) if (byte !== PAYLOAD[at++]) throw new Error("a wrong echo");
      if (at === PAYLOAD.length) done();
    };
    channels[line].write(PAYLOAD);
  };
}

/** Each connection makes one exchange after another, on lines of its own, while `goesOn`. Gives their durations. */
export function exchangeWhile(reactor, exchange, { lines, connections = lines }, goesOn) {
  const durations = [];
  let busy = connections;
  const next = (connection, line) => {
    if (!goesOn(durations.length)) return void busy--;
    const began = performance.now();
    exchange(line, connection, () => {
      durations.push(performance.now() - began);
      next(connection, (line + connections) % lines);
    });
  };
  times(connections, (connection) => next(connection, connection));
  reactor.runUntil(() => busy === 0, 300_000);
  return durations;
}
