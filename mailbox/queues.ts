/** The queued messages' ids, in order for each station's address, and when each station may next be tried. */
export class Queues {
  /** In the order in which the stations get their turn. */
  readonly #ids = new Map<string, number[]>();
  readonly #notBefore = new Map<string, number>();
  /** Stations that are not tried, whatever the time. */
  readonly suspended = new Set<string>();

  /** A message that comes back takes its old place. */
  add(address: string, id: number): void {
    const ids = this.#ids.get(address) ?? [];
    ids.splice(ids.findLastIndex((other) => other < id) + 1, 0, id);
    this.#ids.set(address, ids);
  }

  remove(address: string, id: number): boolean {
    const ids = this.#ids.get(address);
    const index = ids?.indexOf(id) ?? -1;
    if (!ids || index < 0) return false;
    ids.splice(index, 1);
    if (ids.length === 0) this.#ids.delete(address);
    return true;
  }

  oldest(address: string): number | undefined {
    return this.#ids.get(address)?.[0];
  }

  /** Takes the station's oldest, and sends the station to the back of the line. */
  take(address: string): number | undefined {
    const ids = this.#ids.get(address);
    const id = ids?.shift();
    this.#ids.delete(address);
    if (ids?.length) this.#ids.set(address, ids);
    return id;
  }

  holdUntil(address: string, time: number): void {
    this.#notBefore.set(address, time);
  }

  #dueTime(address: string): number {
    return this.suspended.has(address) ? Infinity : this.#notBefore.get(address) ?? 0;
  }

  isDue(address: string, now: number): boolean {
    return this.#ids.has(address) && this.#dueTime(address) <= now;
  }

  nextDue(now: number): string | undefined {
    return this.#ids.keys().find((address) => this.isDue(address, now));
  }

  /** The first time after `since` at which a station's backoff ends. By default that may be in the past. */
  dueAt(since = -Infinity): number {
    const times = this.#ids.keys().map((address) => this.#dueTime(address));
    return times.reduce((first, time) => time > since ? Math.min(first, time) : first, Infinity);
  }
}
