/** The queued messages' ids, in order for each station, and when each station may next be tried. */
export class Queues {
  /** In the order in which the stations get their turn. */
  readonly #ids = new Map<number, number[]>();
  readonly #notBefore = new Map<number, number>();

  /** A message that comes back takes its old place. */
  add(entry: number, id: number): void {
    const ids = this.#ids.get(entry) ?? [];
    ids.splice(ids.findLastIndex((other) => other < id) + 1, 0, id);
    this.#ids.set(entry, ids);
  }

  remove(entry: number, id: number): boolean {
    const ids = this.#ids.get(entry);
    const index = ids?.indexOf(id) ?? -1;
    if (!ids || index < 0) return false;
    ids.splice(index, 1);
    if (ids.length === 0) this.#ids.delete(entry);
    return true;
  }

  oldest(entry: number): number | undefined {
    return this.#ids.get(entry)?.[0];
  }

  /** Takes the station's oldest, and sends the station to the back of the line. */
  take(entry: number): number | undefined {
    const ids = this.#ids.get(entry);
    const id = ids?.shift();
    this.#ids.delete(entry);
    if (ids?.length) this.#ids.set(entry, ids);
    return id;
  }

  holdUntil(entry: number, time: number): void {
    this.#notBefore.set(entry, time);
  }

  isDue(entry: number, now: number): boolean {
    return this.#ids.has(entry) && (this.#notBefore.get(entry) ?? 0) <= now;
  }

  nextDue(now: number): number | undefined {
    return this.#ids.keys().find((entry) => this.isDue(entry, now));
  }

  /** The first time after `since` at which a station's backoff ends. By default that may be in the past. */
  dueAt(since = -Infinity): number {
    const times = this.#ids.keys().map((entry) => this.#notBefore.get(entry) ?? 0);
    return times.reduce((first, time) => time > since ? Math.min(first, time) : first, Infinity);
  }
}
