/** The AT dialogues that make a call and end one. */
import type { Clock } from "../../base/clock.ts";
import type { CallFailure, CallState } from "../port.ts";
import { AtChannel, type AtListener, CONNECT, NO_CONNECTION, NUMERIC_OK, OK, RING } from "./at-channel.ts";
import { carrierWaitMs, dialStringOf, escapeGuardMs, initLinesOf, type ModemSettings } from "./settings.ts";

/** What a modem needs after DTR has risen, and after it has hung up. */
const REST_MS = 200;
const DTR_DROP_MS = 1000;
const ATTENTION_TRIES = 3;
const COMMAND_WAIT_MS = 2000;
/** Beyond the modem's own wait for a carrier, which begins only when it has dialled. */
const DIALLING_MS = 30_000;
/** Added to each silence of the escape, since the modem times them too. */
const GUARD_MARGIN_MS = 100;
/** Echoes, rings and reports of a call's progress before one result. */
const MOST_SKIPPED_LINES = 100;
const LONGEST_QUOTED_RESULT = 80;

export class DialFailure extends Error implements CallFailure {
  constructor(readonly of: CallFailure["of"], readonly reason: string) {
    super(reason);
  }
}

export interface DiallerListener extends AtListener {
  setDtr(up: boolean): void;
  reached(state: CallState): void;
}

export class Dialler {
  /** The modem may be dialling or in a call, so that it takes no command. */
  mayBeOffHook = false;
  readonly channel: AtChannel;
  #hasRung = false;

  constructor(private readonly settings: ModemSettings, private readonly listener: DiallerListener, clock: Clock) {
    this.channel = new AtChannel({
      ...listener,
      heard: (wire, words) => {
        this.#hasRung ||= RING.test(words);
        listener.heard(wire, words);
      },
    }, clock);
  }

  /** Dials or answers, and gives the words of `CONNECT`. Rejects with a `DialFailure`, or when it is aborted. */
  async call(signal: AbortSignal): Promise<string> {
    const { channel, listener, settings: { dial } } = this;
    this.#hasRung = false;
    listener.setDtr(true);
    await channel.sleep(REST_MS, signal);
    await this.#prepare(signal);
    if (dial === undefined && !this.#hasRung) {
      listener.reached("awaiting-ring");
      const words = await channel.next((words) => RING.test(words) || CONNECT.test(words), Infinity, signal);
      // The user's own `S0` has made the modem answer.
      if (CONNECT.test(words!)) return words!.slice(0, LONGEST_QUOTED_RESULT);
    }
    listener.reached(dial === undefined ? "answering" : "dialling");
    await channel.command(dial === undefined ? "ATA" : `ATD${dialStringOf(dial)}`, signal);
    this.mayBeOffHook = true;
    const limitMs = carrierWaitMs(this.settings) + DIALLING_MS;
    const words = await this.#result([CONNECT, NO_CONNECTION, OK], limitMs, signal);
    if (words && CONNECT.test(words)) return words;
    this.mayBeOffHook = !words || !NO_CONNECTION.test(words);
    const what = dial === undefined ? "answering" : "the dial";
    throw new DialFailure("call", `${what} failed: ${words ?? `the modem gave no result in ${limitMs / 1000} s`}`);
  }

  async #prepare(signal: AbortSignal): Promise<void> {
    await this.#getAttention(signal);
    for (const line of initLinesOf(this.settings)) {
      await this.channel.command(line, signal);
      const words = await this.#result([OK, /^ERROR$/], COMMAND_WAIT_MS, signal);
      if (words !== "OK") throw new DialFailure("modem", `the modem answered ${words ?? "nothing"} to ${line}`);
    }
  }

  async #getAttention(signal: AbortSignal): Promise<void> {
    const results = [OK, new RegExp(`^${NUMERIC_OK}$`), /^ERROR$/];
    let words: string | undefined;
    for (let tries = 0; tries < ATTENTION_TRIES; tries++) {
      this.channel.dropInput();
      await this.channel.command("AT", signal);
      words = await this.#result(results, COMMAND_WAIT_MS, signal);
      if (words !== undefined && words !== "ERROR") return;
    }
    // It may be in a call that an earlier run left up.
    this.mayBeOffHook = true;
    throw new DialFailure("modem", `the modem answered ${words ?? "nothing"} to AT`);
  }

  /** The first of these results, or undefined after `limitMs`. */
  async #result(results: readonly RegExp[], limitMs: number, signal: AbortSignal): Promise<string | undefined> {
    const isResult = (words: string) => results.some((result) => result.test(words));
    let skipped = 0;
    const endsWait = (words: string) => isResult(words) || (++skipped > MOST_SKIPPED_LINES && !CONNECT.test(words));
    const words = await this.channel.next(endsWait, limitMs, signal);
    if (words === undefined || isResult(words)) return words?.slice(0, LONGEST_QUOTED_RESULT);
    this.mayBeOffHook = true;
    throw new DialFailure("modem", `the modem sent more than ${MOST_SKIPPED_LINES} lines, and no result`);
  }

  /** Leaves the modem on the hook, with DTR down. `escapes`: DTR does not reach the modem. */
  async hangUp(escapes: boolean, signal: AbortSignal): Promise<void> {
    this.listener.setDtr(false);
    if (!escapes) await this.channel.sleep(DTR_DROP_MS, signal);
    else if (this.mayBeOffHook) await this.#escape(signal);
    this.mayBeOffHook = false;
  }

  /** The results decide nothing: a modem that was in its command state already gives none to the escape. */
  async #escape(signal: AbortSignal): Promise<void> {
    const { channel } = this;
    const guardMs = escapeGuardMs(this.settings) + GUARD_MARGIN_MS;
    await channel.sleep(guardMs, signal);
    channel.send("+++");
    // An early OK is the far end's data, or the end of a dial. To go on at that would spoil the second silence.
    let hasAnswered = false;
    await channel.next(
      (words) => {
        hasAnswered ||= OK.test(words);
        return false;
      },
      guardMs,
      signal,
    );
    if (!hasAnswered) await channel.next((words) => OK.test(words), guardMs, signal);
    await channel.command("ATH0", signal);
    await channel.next((words) => OK.test(words), COMMAND_WAIT_MS, signal);
  }
}
