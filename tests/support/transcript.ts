/**
 * Plays call/wire transcripts against a whole gateway, on a virtual clock and a fake port.
 *
 * ```
 * scenario a block is acknowledged by the next READ
 * line {"protocol": "bisync-point-to-point"}
 * start read
 * < ENQ
 * > ACK0
 * < STX ['HELLO' ETX] BCC
 * done {"error": 0, "lineState": "READ", "text": "HELLO"}
 * ```
 *
 * | Step | Does |
 * |---|---|
 * | `line JSON` | Defines a line and, unless it has a mailbox, opens it |
 * | `start CALL [JSON]`, `done JSON` | Starts a call; awaits the oldest one and compares fields (`null`: absent) |
 * | `pending` | The oldest started call has not ended |
 * | `do CALL [JSON] [=> JSON]` | Makes a call and waits for it; expects `{"error": 0}` unless told |
 * | `< TOKENS`, `> TOKENS` | The far end sends; the gateway must send. `<<` and `>>` add no SYNs and pad |
 * | `quiet MS`, `wait MS` | The gateway sends nothing for that long; time just passes |
 * | `at MS` | Exactly this much time has passed since `line` or the last `at` |
 * | `stats JSON`, `status JSON` | Compares fields of the line's counters; of the line itself |
 * | `hangup`, `plug` | The port is lost; it can be had again, and the line has reconnected |
 * | `fault KIND [HEX]` | The port reports `parity`, `framing`, `overrun` or `break` |
 * | `signals JSON` | Sets `dsr`, `cts` or `dcd` |
 * | `set JSON` | Sets the port's `canBreak`, `hidesWire`, `awaitingCaller` or `stalled` (false lets held output go) |
 * | `port JSON` | Compares the port's `dtr`, `breaking`, or fields of its format such as `speed` |
 * | `traced TEXT` | The newest frame of the trace is decoded as this |
 * | `reopen` | CLOSE, then OPEN |
 * | `takeover` | OPEN a backup, then CLOSE the primary with its calls uncollected |
 * | `ask METHOD PATH [JSON] [=> JSON]` | Any request below the line's path; `httpStatus` can be compared too |
 * | `inbox JSON` | The inbox is exactly this array, as far as the given fields go |
 * | `blocks JSON` | The `blocks` of each message in the inbox |
 * | `forget` | What the gateway has sent so far is not looked at |
 * | `problems JSON` | The codes of the line's problems |
 * | `events JSON` | The numbers of the mailbox's events so far |
 * | `disk JSON` | Sets the disk's `isFull` or `commitMs` |
 * | `crash`, `restart` | The gateway dies, or is stopped; then it starts again on the same disk and port |
 * | `repeat N` ... `end` | The steps between, N times |
 *
 * Tokens are control characters by name, `'text'`, hex bytes, `[` ... `]` around what `BCC` (or a `BAD` one) covers,
 * `SYNS`, `PAD` and `TOKEN*N`. A JSON string that starts with `=` holds tokens, and stands for their base64.
 */
import assert from "node:assert/strict";
import { FakePort } from "./fake-port.ts";
import { faultyDisk } from "./faulty-disk.ts";
import { VirtualClock } from "./virtual-clock.ts";
import { type VirtualGateway, virtualGateway } from "./virtual-gateway.ts";
import { WireCode } from "./wire-tokens.ts";

const WAIT_LIMIT_MS = 120_000;
const LINE = "/v1/lines/T";

type Answer = Awaited<ReturnType<VirtualGateway["request"]>>;

function parseJson(text: string) {
  const expand = (_: string, value: unknown) =>
    typeof value === "string" && value.startsWith("=") ? new WireCode().bytes(value.slice(1)).toBase64() : value;
  return JSON.parse(text.trim() || "{}", expand);
}

function compare(got: Record<string, unknown>, wanted: Record<string, unknown>) {
  const fields = Object.fromEntries(Object.keys(wanted).map((key) => [key, got[key] ?? null]));
  assert.deepEqual(fields, wanted, `got ${JSON.stringify(got).slice(0, 600)}`);
}

function splitWord(text: string) {
  const [word] = text.split(" ", 1);
  return [word, text.slice(word.length + 1)];
}

class Player {
  #code = new WireCode();
  #open = "";
  #markedAt = 0;
  readonly started: Answer[] = [];

  readonly port = new FakePort();
  /** Internal errors, which fail any scenario. */
  readonly faults: string[] = [];
  host!: VirtualGateway;
  #disk: ReturnType<typeof faultyDisk> | undefined;

  constructor(readonly bytewise: boolean) {}

  async boot() {
    const clock = new VirtualClock();
    this.#disk = faultyDisk(clock, this.#disk?.sqlite);
    this.host = await virtualGateway({
      clock,
      store: this.#disk.store,
      openPort: this.port.open,
      log: ({ number, message, data }) => [5, 6].includes(number) && this.faults.push(`${message} ${data.where}`),
    });
  }

  async [Symbol.asyncDispose]() {
    await this.host[Symbol.asyncDispose]();
    this.#disk!.sqlite.close();
  }

  async #openLine(backupOf?: string) {
    const { status, body } = await this.host.request("POST", `${LINE}/opens`, { backupOf, leaseMs: 86_400_000 });
    assert.equal(status, 201, JSON.stringify(body));
    this.#open = `${LINE}/opens/${body.id}`;
  }

  #look(waitMs: number) {
    const [first] = this.started;
    if (first.status !== 202) return first;
    return this.host.request("GET", `${this.#open}/operations/${first.body.id}?waitMs=${waitMs}`);
  }

  #parts(verb: string, tokens: string) {
    return this.#code.parts(this.#code.enveloped && verb.length === 1 ? `SYNS ${tokens} PAD` : tokens);
  }

  #heard() {
    return Uint8Array.from(this.port.sent.slice(0, 100)).toHex() || "nothing";
  }

  async play(step: string) {
    const { host, host: { clock }, port } = this;
    const [verb, rest] = splitWord(step);
    switch (verb) {
      case "line": {
        this.#code = new WireCode(parseJson(rest));
        const { status, body } = await host.request("PUT", LINE, { ...parseJson(rest), port: "virtual://fake" });
        assert.equal(status, 201, JSON.stringify(body));
        return body.mailbox ? undefined : this.#openLine();
      }
      case "ask": {
        const [, method, path, body, wanted] = /^(\w+) (\S+) ?(.*?)(?:=> (.*))?$/.exec(rest)!;
        const answer = await host.request(
          method,
          LINE + path.replace(/^\.$/, ""),
          body.trim() ? parseJson(body) : undefined,
        );
        if (wanted) return compare({ ...answer.body, httpStatus: answer.status }, parseJson(wanted));
        return assert.ok(answer.status < 300, JSON.stringify(answer.body));
      }
      case "inbox": {
        await clock.run(0);
        const [{ messages }, wanted] = [(await host.request("GET", `${LINE}/inbox`)).body, parseJson(rest)];
        assert.equal(messages.length, wanted.length, JSON.stringify(messages));
        return wanted.forEach((fields: Record<string, unknown>, index: number) => compare(messages[index], fields));
      }
      case "blocks": {
        await clock.run(0);
        const { messages } = (await host.request("GET", `${LINE}/inbox?blocks=true`)).body;
        return assert.deepEqual(messages.map(({ blocks }: Answer["body"]) => blocks), parseJson(rest));
      }
      case "forget":
        return void port.sent.splice(0);
      case "problems": {
        await clock.run(0);
        const { problems } = (await host.request("GET", LINE)).body;
        return assert.deepEqual(problems.map(({ code }: Answer["body"]) => code), parseJson(rest));
      }
      case "events": {
        const numbers = (await host.request("GET", "/v1/events")).body.events.map((event: Answer["body"]) =>
          event.number
        );
        return assert.deepEqual(numbers.filter((number: number) => number > 2002), parseJson(rest));
      }
      case "disk":
        return void Object.assign(this.#disk!, parseJson(rest));
      case "crash":
        this.#disk!.isGone = true;
        await port.close();
        return this.boot();
      case "restart":
        await host[Symbol.asyncDispose]();
        return this.boot();
      case "reopen":
        await host.request("DELETE", this.#open);
        return this.#openLine();
      case "takeover": {
        const primary = this.#open;
        await this.#openLine(primary.split("/").at(-1));
        this.started.length = 0;
        return void await host.request("DELETE", primary);
      }
      case "start": {
        const [call, body] = splitWord(rest);
        return void this.started.push(await host.request("POST", `${this.#open}/${call}?waitMs=0`, parseJson(body)));
      }
      case "done":
        compare((await this.#look(WAIT_LIMIT_MS)).body, parseJson(rest));
        return void this.started.shift();
      case "pending": {
        const { status, body } = await this.#look(0);
        return assert.equal(status, 202, `it ended: ${JSON.stringify(body)}`);
      }
      case "do": {
        const [call, tail] = splitWord(rest);
        const [body, wanted = '{"error": 0}'] = tail.split("=>");
        const answer = await host.request("POST", `${this.#open}/${call}?waitMs=${WAIT_LIMIT_MS}`, parseJson(body));
        return compare(answer.body, parseJson(wanted));
      }
      case "<":
      case "<<": {
        const bytes = this.#code.join(this.#parts(verb, rest));
        const pieces = this.bytewise && bytes.length <= 8192
          ? Array.from(bytes, (byte) => Uint8Array.of(byte))
          : [bytes];
        return pieces.forEach((piece) => port.listener?.data(piece));
      }
      case ">":
      case ">>": {
        const parts = this.#parts(verb, rest);
        const matched = () => this.#code.match(parts, port.sent);
        const came = await clock.runUntil(() => matched() !== undefined, WAIT_LIMIT_MS);
        assert.ok(came, `wanted ${this.#code.join(parts).toHex().slice(0, 200)}, heard ${this.#heard()}`);
        return void port.sent.splice(0, matched());
      }
      case "quiet":
        await clock.run(Number(rest));
        return assert.equal(this.#heard(), "nothing");
      case "wait":
        return clock.run(Number(rest));
      case "at":
        assert.equal(Math.round(clock.now() - this.#markedAt), Number(rest));
        return void (this.#markedAt = clock.now());
      case "stats":
      case "status":
        return compare((await host.request("GET", verb === "stats" ? `${LINE}/stats` : LINE)).body, parseJson(rest));
      case "traced":
        return assert.equal((await host.request("GET", `${LINE}/trace`)).body.frames.at(-1)?.decoded, rest);
      case "hangup":
        return port.unplug();
      case "plug":
        port.plugged = true;
        return assert.ok(
          await clock.runUntil(() => host.gateway.catalogue.line("T").state === "STARTED", WAIT_LIMIT_MS),
        );
      case "fault": {
        const [kind, byte] = splitWord(rest);
        return port.listener?.fault(kind as "parity", parseInt(byte || "0", 16));
      }
      case "signals":
        Object.assign(port.signals, parseJson(rest));
        return port.listener?.signalsChanged();
      case "set":
        Object.assign(port, parseJson(rest));
        return port.stalled ? undefined : port.release();
      case "port":
        await clock.run(0);
        return compare({ ...port.format, dtr: port.dtr, breaking: port.breaking }, parseJson(rest));
      default:
        throw new Error("unknown step");
    }
  }
}

function parseScenarios(text: string) {
  const scenarios: { name: string; steps: string[] }[] = [];
  let repeat = { times: 1, from: 0 };
  for (const line of text.split("\n").map((line) => line.trim())) {
    const [verb, rest] = splitWord(line);
    const steps = scenarios.at(-1)?.steps ?? [];
    if (verb === "scenario") scenarios.push({ name: rest, steps: [] });
    else if (verb === "repeat") repeat = { times: Number(rest), from: steps.length };
    else if (verb === "end") steps.push(...Array(repeat.times - 1).fill(steps.slice(repeat.from)).flat());
    else if (line && !line.startsWith("#")) steps.push(line);
  }
  return scenarios;
}

async function playScenario(steps: string[], bytewise: boolean) {
  await using player = new Player(bytewise);
  const { faults } = player;
  await player.boot();
  for (const [index, step] of [...steps, "quiet 30"].entries()) {
    if (index === steps.length && player.started.length > 0) break;
    try {
      await player.play(step);
      assert.deepEqual(faults, []);
    } catch (error) {
      const where = `step ${index + 1}${bytewise ? ", bytewise" : ""}: ${step.slice(0, 200)}`;
      throw new Error(`${where}\n${(error as Error).message}\n${faults.join("\n")}`);
    }
  }
}

/** Makes a test of each scenario. It is played twice: with input whole, and a byte at a time. */
export function transcripts(text: string, prefix = "") {
  for (const { name, steps } of parseScenarios(text)) {
    Deno.test(prefix + name, async () => {
      await playScenario(steps, false);
      await playScenario(steps, true);
    });
  }
}
