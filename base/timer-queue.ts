import type { Timer } from "./clock.ts";

export class QueuedTimer implements Timer {
  /** Its place in the heap, or -1 once it has fired or was cancelled. */
  index = -1;

  constructor(
    readonly due: number,
    readonly order: number,
    readonly action: () => void,
    private readonly queue: TimerQueue,
  ) {}

  cancel(): void {
    this.queue.remove(this);
  }
}

function earlier(a: QueuedTimer, b: QueuedTimer): boolean {
  return a.due < b.due || (a.due === b.due && a.order < b.order);
}

/** A binary heap of timers. Those due at the same time fire in the order in which they were set. */
export class TimerQueue {
  readonly #heap: QueuedTimer[] = [];
  #added = 0;

  get size(): number {
    return this.#heap.length;
  }

  get first(): QueuedTimer | undefined {
    return this.#heap[0];
  }

  add(due: number, action: () => void): QueuedTimer {
    const timer = new QueuedTimer(due, this.#added++, action, this);
    this.#settle(timer, this.#heap.length);
    return timer;
  }

  remove(timer: QueuedTimer): void {
    const index = timer.index;
    if (index < 0) return;
    timer.index = -1;
    const last = this.#heap.pop()!;
    if (last !== timer) this.#settle(last, index);
  }

  #settle(timer: QueuedTimer, index: number): void {
    const heap = this.#heap;
    while (index > 0 && earlier(timer, heap[(index - 1) >> 1])) index = this.#fill(index, (index - 1) >> 1);
    for (let child = 2 * index + 1; child < heap.length; child = 2 * index + 1) {
      if (child + 1 < heap.length && earlier(heap[child + 1], heap[child])) child++;
      if (!earlier(heap[child], timer)) break;
      index = this.#fill(index, child);
    }
    heap[index] = timer;
    timer.index = index;
  }

  /** Moves the timer at `from` into the gap, and gives the gap that this leaves. */
  #fill(gap: number, from: number): number {
    (this.#heap[gap] = this.#heap[from]).index = gap;
    return from;
  }
}
