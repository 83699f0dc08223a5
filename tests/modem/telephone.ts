/** Two model modems with a telephone line between them. Each is on a port that has DTR and DCD, or no signals at all. */
import { QueuedPort } from "../../drivers/queued-port.ts";
import { AtModem } from "../../simulator/at-modem.ts";

const [BYTE_MS, CROSSING_MS, HANDSHAKE_MS, RING_EVERY_MS, NO_ANSWER_MS] = [1, 30, 3000, 6000, 60_000];

class ModemSide extends QueuedPort {
  constructor(address, options, readonly modem, readonly hasSignals) {
    super(address, options);
    if (hasSignals) this.signals = { dsr: true, cts: true, dcd: false };
  }

  send(bytes, sent) {
    const timer = this.clock.after(bytes.length * BYTE_MS, () => {
      sent();
      this.modem.receive(bytes);
    });
    this.abandon = () => timer.cancel();
  }

  abandonSend() {
    this.abandon();
  }

  setDtr(up) {
    if (this.hasSignals && !up) this.clock.after(0, () => this.modem.dtrDropped());
  }

  setReading() {}
  readRest() {}
  release() {}
}

/** The ports are `virtual://0` and `virtual://1`. `dialResult()` may give words with which a dial fails. */
export function telephone(clock, { leads, dialResult = () => undefined }) {
  const ports = [];
  /** Nothing of one call reaches the next. */
  let call;
  const inCall = (ms, action) => {
    const current = call;
    clock.after(ms, () => current && call === current && action());
  };

  function ring(caller) {
    modems[1 - caller].ring();
    inCall(RING_EVERY_MS, () => call.isAnswered || ring(caller));
  }

  function cut() {
    call = undefined;
    for (const modem of modems) modem.fail();
  }

  const modems = [0, 1].map((side) =>
    new AtModem({
      say: (bytes) => ports[side]?.received(bytes),
      carrier: (dcd) => leads && ports[side]?.signalsAre({ dsr: true, cts: true, dcd }),
      dial() {
        const result = dialResult();
        exchange.dials.push(clock.now());
        call = { isAnswered: false };
        inCall(HANDSHAKE_MS, () => result ? modems[side].fail(result) : ring(side));
        inCall(NO_ANSWER_MS, () => call.isAnswered || modems[side].fail("NO ANSWER"));
      },
      answer() {
        if (!call) return void clock.after(HANDSHAKE_MS, () => modems[side].fail());
        call.isAnswered = true;
        inCall(HANDSHAKE_MS, () => modems.forEach((modem) => modem.connect(9600)));
      },
      send: (bytes) => inCall(CROSSING_MS, () => modems[1 - side].deliver(bytes)),
      hungUp: () => inCall(CROSSING_MS, cut),
    }, clock)
  );

  const exchange = {
    dials: [],
    cut,
    isOffHook: () => modems.some(({ state }) => state !== "command"),
    isOnline: () => modems.every(({ state }) => state === "online"),
    openPort(address, options) {
      const side = Number(address.at(-1));
      return Promise.resolve(ports[side] = new ModemSide(address, options, modems[side], leads));
    },
  };
  return exchange;
}
