/** The mailbox's promises on every protocol, through noise, crashes, restarts, lost ports, bad disks and alterations. */
import assert from "node:assert/strict";
import { Adm2Terminals } from "../../protocols/adm2/terminals.ts";
import { TinetTerminals } from "../../protocols/tinet/terminals.ts";
import { NoisyWire } from "../protocols/bisync/noisy-wire.ts";
import { type Arrival, cardsOf, checkLedger, recordsOf, textOf } from "./ledger.ts";
import type { Site, Tap, WireOptions } from "./noisy-site.ts";
import { Trial } from "./noisy-trial.ts";

/** `SEEDS=500 deno test ...` runs more of them, and `SEED=17` that one alone. */
const SEEDS = Deno.env.has("SEED")
  ? [Number(Deno.env.get("SEED"))]
  : [...Array(Number(Deno.env.get("SEEDS") ?? 8)).keys()];

/** `play` gives all that was posted, of which most must get through: a mailbox that sent nothing would break no promise. */
function noisyTest(
  name: string,
  definition: Record<string, unknown>,
  play: (trial: Trial) => Promise<{ state: string }[]>,
  optionsOf: (seed: number) => Partial<WireOptions> = () => ({}),
) {
  Deno.test(name, async () => {
    const states: string[] = [];
    for (const seed of SEEDS) {
      const chance = new NoisyWire(seed, 0);
      const trial = new Trial(chance, seed, definition, optionsOf(seed));
      try {
        states.push(...(await play(trial)).map(({ state }) => state));
      } catch (error) {
        const log = SEEDS.length === 1 ? chance.log.join("\n") : `SEED=${seed} shows the line's traffic`;
        throw new Error(`seed ${seed}: ${(error as Error).message}\n${log}`, { cause: error });
      } finally {
        for (const site of trial.sites) site.disk.sqlite.close();
      }
    }
    const delivered = states.filter((state) => state === "delivered").length;
    assert.ok(delivered > states.length / 2, `${delivered} of ${states.length} were delivered`);
  });
}

for (
  const [name, definition] of Object.entries({
    "bisync-point-to-point": { protocol: "bisync-point-to-point" },
    "burroughs": { protocol: "burroughs" },
    "synchronous burroughs": { protocol: "burroughs", synchronous: true },
    "astm": { protocol: "astm", timeoutMs: 2700 },
  })
) {
  noisyTest(`${name}: nothing is lost, mixed up, or doubled without a mark`, definition, async (trial) => {
    if (name === "astm") trial.textOf = recordsOf;
    const a = trial.site("A", { ...definition, station: "primary" });
    const b = trial.site("B", { ...definition, station: "secondary", timeoutMs: 3000 });
    const [fromA, fromB] = [trial.post(a, "A", 4), trial.post(b, "B", 4)];
    for (const site of trial.sites) {
      trial.harass(site);
      trial.requeueDoubts(site);
    }
    await trial.finish();
    checkLedger(fromA(), b.received, trial.promises);
    checkLedger(fromB(), a.received, trial.promises);
    return [...fromA(), ...fromB()];
  }, (seed) => ({ isHalfDuplex: seed % 8 >= 4 }));
}

for (const fileEnd of ["eot", "etx"]) {
  const definition = { protocol: "bisync-point-to-point" };
  noisyTest(`3780 files that end at ${fileEnd}: the same, and none is short or joined`, definition, async (trial) => {
    trial.textOf = cardsOf;
    const mailbox = { emulation: "3780", columns: 7, fileEnd };
    const a = trial.site("A", { ...definition, station: "primary" }, mailbox);
    const b = trial.site("B", { ...definition, station: "secondary", timeoutMs: 3000 }, mailbox);
    const [fromA, fromB] = [trial.post(a, "A", 4), trial.post(b, "B", 4)];
    for (const site of trial.sites) {
      trial.harass(site);
      trial.requeueDoubts(site);
    }
    await trial.finish();
    checkLedger(fromA(), b.received, trial.promises);
    checkLedger(fromB(), a.received, trial.promises);
    return [...fromA(), ...fromB()];
  });
}

/** A tributary that misses both the EOT that ends its turn and the next address takes others' blocks for its own. */
function sparingAddresses(): Partial<WireOptions> {
  return { spares: (words, missedBefore) => /^EOT.+ENQ/.test(words) && Boolean(missedBefore?.startsWith("EOT")) };
}

const SUPERVISOR = { protocol: "bisync-supervisor", timeoutMs: 3000, pollIntervalMs: 500 };

noisyTest("bisync-supervisor and bisync-tributary: the same, for each station", SUPERVISOR, async (trial) => {
  // Addresses have no check, so these differ in two characters, as a 3270's do.
  const [poll, select] = [["AA", "BB"], ["aa", "bb"]];
  const host = trial.site("host", SUPERVISOR, { poll, select });
  const stations = poll.map((address, index) => {
    const site = trial.site(address, { protocol: "bisync-tributary" }, {
      poll: [address, "YY"],
      select: [select[index], "yy"],
    });
    const down = trial.post(host, select[index][0], 4, (text) => ({ text, address: select[index] }));
    return { site, down, up: trial.post(site, address[0], 4, (text) => ({ text, address })) };
  });
  for (const site of trial.sites) {
    trial.harass(site);
    trial.requeueDoubts(site);
  }
  await trial.finish();
  for (const [index, { site, up, down }] of stations.entries()) {
    checkLedger(up(), host.received.filter(({ address }) => address === poll[index]), trial.promises);
    assert.ok(site.received.every(({ address }) => address === select[index]), "a message names the wrong address");
    checkLedger(down(), site.received, trial.promises);
  }
  assert.ok(host.received.every(({ address }) => poll.includes(address!)), "a message names no station");
  return stations.flatMap(({ up, down }) => [...up(), ...down()]);
}, sparingAddresses);

const TERMINAL_LINES = {
  adm2: { Terminals: Adm2Terminals, poll: [..."12"], select: [..."12"] },
  tinet: { Terminals: TinetTerminals, poll: [..."!o"], select: [..."1\x7f"] },
};

/** Nothing answers CAN, so a TINET terminal that misses every one loses its entry. */
function sparingCan(): Partial<WireOptions> {
  return { spares: (words, missedBefore) => words === "CAN" && missedBefore === "CAN" };
}

for (const [protocol, { Terminals, poll, select }] of Object.entries(TERMINAL_LINES)) {
  const definition = { protocol, pollIntervalMs: 500 };

  noisyTest(`${protocol}: every entry is kept, and every message is accounted for`, definition, async (trial) => {
    // A terminal cannot mark a repeat, so nothing that is in doubt goes to it again.
    const host = trial.site("host", definition, { poll, select, blockBytes: undefined, resendInDoubt: false });
    const shown: (Arrival & { address: string })[] = [];
    const tap: Tap = trial.wire.attach("terminals");
    const terminals = new Terminals({
      addresses: poll,
      send: (bytes) => trial.wire.send(tap, bytes),
      shown: ({ address, text }) => shown.push({ address, text }),
    });
    // A terminal drops a character with bad parity.
    tap.listener = { data: (bytes) => terminals.receive(bytes), fault() {} };
    const stations = poll.map((address, index) => {
      const keyed: string[] = [];
      trial.traffic((number) => {
        keyed.push(textOf("AB"[index], number, 1));
        terminals.queue(address, { text: keyed[number] });
      });
      const outgoingOf = (text: string) => ({
        ...protocol === "tinet" ? { fields: [{ text }] } : { text },
        address,
      });
      return { address, keyed, down: trial.post(host, "XY"[index], 1, outgoingOf) };
    });
    trial.harass(host);
    await trial.finish(() => poll.every((address) => terminals.queued(address) === 0));
    const { isOrdered } = trial.promises;
    const received = host.received.map((it) => ({ ...it, text: it.fields?.[0].text ?? it.text }));
    for (const { address, keyed, down } of stations) {
      const acknowledged = keyed.map((text) => ({ text, state: "delivered" }));
      checkLedger(acknowledged, received.filter((message) => message.address === address), { mayRepeat: true });
      checkLedger(down(), shown.filter((message) => message.address === address), { isOrdered });
    }
    return stations.flatMap(({ down }) => down());
  }, sparingCan);
}

/** Without acknowledgments: a message that is `delivered` left once and in its turn, and a `failed` one never left. */
function checkDepartures(
  { promises: { isOrdered } }: Trial,
  sent: { text: string; state: string }[],
  departed: string[],
) {
  checkLedger(sent, departed.map((text) => ({ text })), { isOrdered });
}

const FULL_DUPLEX = { protocol: "full-duplex", code: "ascii", parity: "none" };

noisyTest("full-duplex: what is stored was sent, once and in order", FULL_DUPLEX, async (trial) => {
  const [a, b] = [..."AB"].map((name) => trial.site(name, FULL_DUPLEX, { resendInDoubt: false }));
  // A frame that is lost whole leaves no trace, so only a message of one block is sure to be whole.
  const [fromA, fromB] = [trial.post(a, "A", 1), trial.post(b, "B", 1)];
  trial.harass(a);
  trial.harass(b);
  await trial.finish();
  for (const [sent, from, to] of [[fromA(), a, b], [fromB(), b, a]] as const) {
    checkDepartures(trial, sent, from.tap.sent.map((frame) => /[AB]\d+-0/.exec(new TextDecoder().decode(frame))![0]));
    checkLedger(sent, to.received, { isAcknowledged: false, isOrdered: trial.promises.isOrdered });
    assert.ok(to.received.length > 0, "nothing arrived");
  }
  return [...fromA(), ...fromB()];
});

const ASYNC = { protocol: "async", idleGapMs: 50 };

noisyTest(
  "async: what is stored is what the wire brought, and all of it unless the gateway was down",
  ASYNC,
  async (trial) => {
    const [a, b] = [..."AB"].map((name) => trial.site(name, ASYNC, { resendInDoubt: false }));
    const [fromA, fromB] = [trial.post(a, "A", 1), trial.post(b, "B", 1)];
    trial.harass(a);
    await trial.finish();
    const storedBy = (site: Site) => site.received.flatMap(({ data }) => [...data!]);
    checkDepartures(trial, fromA(), a.tap.sent.map((bytes) => new TextDecoder().decode(bytes)));
    checkDepartures(trial, fromB(), b.tap.sent.map((bytes) => new TextDecoder().decode(bytes)));
    assert.deepEqual(storedBy(b), b.tap.heard);
    let at = 0;
    for (const byte of storedBy(a)) assert.ok(at = a.tap.heard.indexOf(byte, at) + 1, "a byte was made up");
    return [...fromA(), ...fromB()];
  },
);
