/** A line on a virtual clock, whose modem is the test: it reads each command, and says each result itself. */
import assert from "node:assert/strict";
import { FakePort } from "../support/fake-port.ts";
import { virtualGateway } from "../support/virtual-gateway.ts";

export const INIT = "ATE0V1Q0X4&C1&D2S0=0S7=60";
export const DIAL = { dial: "5551234" };
export const latin1 = (text) => Uint8Array.from(text, (character) => character.charCodeAt(0));
export const hex = (text) => String.fromCharCode(...Uint8Array.fromHex(text.replaceAll(" ", "")));
/** An EBCDIC BISYNC transmission. */
export const framed = (body) => hex(`32 32 32 32 ${body} FF`);
export const [ENQ, EOT, DLE_EOT, ACK0, ACK1, HI] = ["2D", "37", "10 37", "10 70", "10 61", "02 C8 C9 03 97 AF"]
  .map(framed);

/** `leads`: the port has modem signals. `traits` are more of the port's own. */
export async function modemLine(definition, { leads = true, traits = {}, ...options } = {}) {
  const port = Object.assign(new FakePort(), { hasSignals: leads, isUart: leads }, traits);
  if (leads) port.signals = { dsr: true, cts: true, dcd: false };
  const events = [];
  const host = await virtualGateway({ openPort: port.open, log: (event) => events.push(event), ...options });
  const { clock } = host;
  const request = async (method, path, body) => (await host.request(method, `/v1/lines/A${path}`, body)).body;
  const defined = await request("PUT", "", { port: "virtual://fake", ...definition });
  const open = defined.state === "STARTED" && !definition.mailbox && `/opens/${(await request("POST", "/opens")).id}`;
  const dtrDrops = [];
  port.setDtr = (up) => {
    if (port.dtr && !up) dtrDrops.push(clock.now());
    port.dtr = up;
  };
  const sent = () => String.fromCharCode(...port.sent);

  const line = {
    ...host,
    port,
    defined,
    dtrDrops,
    request,
    gatewayRequest: host.request,
    open,
    status: () => request("GET", ""),
    problems: async () => (await line.status()).problems.map(({ code }) => code),
    inbox: async () => (await request("GET", "/inbox")).messages,
    post: async (text, more) => (await request("POST", "/outbox", { text, ...more })).id,
    message: (id) => request("GET", `/outbox/${id}`),
    callEvents: () => events.filter(({ name }) => name.includes("CALL")).map(({ message }) => message),
    events,

    /** Starts a call of the line's. Gives what awaits its end. */
    async start(call, body = {}) {
      const started = await request("POST", `${open}/${call}?waitMs=0`, body);
      const look = (waitMs) => request("GET", `${open}/operations/${started.id}?waitMs=${waitMs}`);
      return Object.assign(() => started.error === undefined ? look(20_000) : started, { id: started.id, look });
    },
    hear: (text) => port.listener.data(latin1(text)),
    result: (words) => line.hear(`\r\n${words}\r\n`),
    signal(signals) {
      port.signals = { ...port.signals, ...signals };
      port.listener.signalsChanged();
    },
    /** The gateway sends exactly this next. Gives the time that it took. */
    async expect(text, limitMs = 200_000) {
      const before = clock.now();
      await clock.runUntil(() => port.sent.length >= text.length, limitMs);
      assert.equal(sent().slice(0, Math.max(text.length, 1)), text);
      port.sent.splice(0, text.length);
      return clock.now() - before;
    },
    async quiet(ms) {
      await line.wait(ms);
      assert.equal(sent(), "");
    },
    /** Keeps the open's lease meanwhile. */
    async wait(ms) {
      for (let left = ms; left > 0; left -= 20_000) {
        await clock.run(Math.min(left, 20_000));
        if (open && left > 20_000) await request("GET", open);
      }
    },
    /** Gives the time until the first `AT`. */
    async prepare(...lines) {
      const tookMs = await line.expect("AT\r");
      line.hear("AT\r\r\nOK\r\n");
      for (const command of [INIT, ...lines]) {
        await line.expect(`${command}\r`);
        line.result("OK");
      }
      return tookMs;
    },
    async dialled(...lines) {
      const tookMs = await line.prepare(...lines);
      await line.expect("ATD5551234\r");
      return tookMs;
    },
    async connect(data = "") {
      if (leads) line.signal({ dcd: true });
      line.hear(`\r\nCONNECT 9600\r\n${data}`);
      await clock.run(0);
    },
    async loseCarrier() {
      if (leads) line.signal({ dcd: false });
      line.result("NO CARRIER");
      await clock.run(150);
    },
    async escaped() {
      await line.expect("+++");
      await line.quiet(1000);
      line.result("OK");
      await line.expect("ATH0\r");
      line.result("OK");
    },
    /** Gives the time until DTR fell. */
    async dtrFalls() {
      const before = clock.now();
      assert.ok(await clock.runUntil(() => !port.dtr, 300_000), "DTR stayed up");
      line.signal({ dcd: false });
      return clock.now() - before;
    },
  };
  return line;
}
