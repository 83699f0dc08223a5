/** A model of an AT modem, as its terminal sees it. What lies beyond its telephone line is somebody else's part. */
import type { Clock, Timer } from "../base/clock.ts";

const [CR, PLUS] = [0x0d, 0x2b];
const LONGEST_LINE = 256;
const ESCAPE_LENGTH = 3;
/** A little under the usual second, since bytes that have crossed a socket are not timed exactly. */
const ESCAPE_GUARD_MS = 900;
const ABORT_GRACE_MS = 125;
/** One command: a dial with the rest of the line, an S-register, an extended command, or a letter and a number. */
const COMMAND = /^(?:D.*|S\d+(?:=\d*|\?)|\+[^;]*;?|[&%\\][A-Z]\d*|[ABEHILMNOPQTVWXYZ]\d*)/;

export interface ModemSurroundings {
  /** To the terminal. */
  say(bytes: Uint8Array): void;
  /** DCD. */
  carrier(up: boolean): void;
  /** These two must lead to `connect` or `fail`, unless `hungUp` comes first. */
  dial(number: string): void;
  answer(): void;
  /** To the far end. */
  send(bytes: Uint8Array): void;
  hungUp(): void;
}

export class AtModem {
  state: "command" | "calling" | "online" | "escaped" = "command";
  #echoes = true;
  #line = "";
  #calledAt = 0;
  #heardAt = -Infinity;
  #pluses = 0;
  #escape: Timer | undefined;

  constructor(private readonly around: ModemSurroundings, private readonly clock: Clock) {}

  #result(words: string): void {
    this.around.say(new TextEncoder().encode(`\r\n${words}\r\n`));
  }

  /** From the terminal. */
  receive(bytes: Uint8Array): void {
    if (this.state === "online") return this.#carry(bytes);
    if (this.state === "calling") {
      if (this.clock.now() - this.#calledAt >= ABORT_GRACE_MS) this.#hangUp("NO CARRIER");
      return;
    }
    if (this.#echoes) this.around.say(bytes.slice());
    for (const byte of bytes) {
      if ((byte & 0x7f) !== CR) this.#line = (this.#line + String.fromCharCode(byte & 0x7f)).slice(-LONGEST_LINE);
      else this.#endLine();
    }
  }

  /** The far end gets the plus signs of an escape too. */
  #carry(bytes: Uint8Array): void {
    const followsSilence = this.clock.now() - this.#heardAt >= ESCAPE_GUARD_MS;
    const mayEscape = (followsSilence || this.#pluses > 0) && bytes.every((byte) => (byte & 0x7f) === PLUS);
    this.#pluses = !mayEscape ? 0 : (followsSilence ? 0 : this.#pluses) + bytes.length;
    this.#heardAt = this.clock.now();
    this.#escape?.cancel();
    if (this.#pluses === ESCAPE_LENGTH) {
      this.#escape = this.clock.after(ESCAPE_GUARD_MS, () => {
        this.state = "escaped";
        this.#result("OK");
      });
    }
    this.around.send(bytes);
  }

  #endLine(): void {
    let commands = /AT(.*)/.exec(this.#line.toUpperCase().replaceAll(" ", ""))?.[1];
    this.#line = "";
    if (commands === undefined) return;
    while (commands !== "") {
      const command: string | undefined = COMMAND.exec(commands)?.[0];
      if (!command) return this.#result("ERROR");
      if (command === "A" || command.startsWith("D")) return this.#call(command);
      if (command.startsWith("E")) this.#echoes = command === "E1";
      if (command === "H" || command === "H0") this.#hangUp("NO CARRIER");
      commands = commands.slice(command.length);
    }
    this.#result("OK");
  }

  #call(command: string): void {
    if (this.state !== "command") return this.#result("ERROR");
    [this.state, this.#calledAt] = ["calling", this.clock.now()];
    if (command === "A") this.around.answer();
    else this.around.dial(command.slice(1));
  }

  ring(): void {
    if (this.state === "command") this.#result("RING");
  }

  connect(speed: number): void {
    if (this.state !== "calling") return;
    [this.state, this.#heardAt, this.#pluses] = ["online", this.clock.now(), 0];
    this.around.carrier(true);
    this.#result(`CONNECT ${speed}`);
  }

  /** Ends a dial with these words, or a call as a lost carrier does. */
  fail(words = "NO CARRIER"): void {
    this.#hangUp(words);
  }

  /** From the far end. */
  deliver(bytes: Uint8Array): void {
    if (this.state === "online") this.around.say(bytes);
  }

  dtrDropped(): void {
    this.#hangUp("NO CARRIER");
  }

  #hangUp(words: string): void {
    if (this.state === "command") return;
    this.state = "command";
    this.#escape?.cancel();
    this.around.carrier(false);
    this.#result(words);
    this.around.hungUp();
  }
}
