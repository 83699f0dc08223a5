/** One request for a format, and the server's answers to it. */
import type { Clock, Timer } from "../../base/clock.ts";
import { notTaken } from "../format.ts";
import { PortError, type PortFormat } from "../port.ts";
import { ciscoCodeOf, COMMANDS, type Setting, settingsOf } from "./com-port.ts";

export const CONFIRM_MS = 3000;

export type SendCommand = (command: number, ...value: readonly number[]) => void;

export class Confirmation {
  readonly #outcome = Promise.withResolvers<void>();
  readonly #awaited: Set<Setting>;
  readonly #timer: Timer;
  /** The first setting that the server has changed. */
  #failure: PortError | undefined;
  /** Until it has been tried. */
  #ciscoCode: number | undefined;

  constructor(
    private readonly address: string,
    format: PortFormat,
    clock: Clock,
    private readonly send: SendCommand,
  ) {
    this.#awaited = new Set(settingsOf(format));
    this.#ciscoCode = ciscoCodeOf(format.speed);
    const advice = "if the server never does, add ?confirm=false to the address";
    this.#timer = clock.after(CONFIRM_MS, () => this.giveUp(`in ${CONFIRM_MS / 1000} s (${advice})`));
    for (const { command, bytes } of this.#awaited) send(command, ...bytes);
  }

  /** Rejects with a `PortError` that names the setting. */
  get confirmed(): Promise<void> {
    return this.#outcome.promise;
  }

  answered(command: number, code: number, valueBytes: number): void {
    const setting = [...this.#awaited].find((it) => it.command === command && it.isAnsweredBy(code));
    if (!setting) return;
    const substitute = setting.substitute(code);
    // A server that answers with Cisco's code may understand no other.
    if (substitute !== undefined && command === COMMANDS.speed && valueBytes === 1 && this.#ciscoCode) {
      this.send(command, this.#ciscoCode);
      return this.#ciscoCode = undefined;
    }
    this.#awaited.delete(setting);
    if (substitute !== undefined) this.#failure ??= notTaken(this.address, `${setting.name} (it offers ${substitute})`);
    // A reply that came after the end would be taken for the answer to the next request.
    if (this.#awaited.size === 0) this.end(this.#failure);
  }

  giveUp(when: string): void {
    const names = [...this.#awaited].map(({ name }) => name).join(", ");
    this.end(this.#failure ?? new PortError("absent", `${this.address} did not confirm ${names} ${when}`));
  }

  end(failure?: PortError): void {
    this.#timer.cancel();
    if (failure) this.#outcome.reject(failure);
    else this.#outcome.resolve();
  }
}
