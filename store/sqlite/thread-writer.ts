import type { Change, Failures, Writer } from "./connection.ts";
import type { WriterRequest } from "./writer.worker.ts";

/** Commits on a thread of their own, so that no line's timer waits for the disk. A thread that fails is replaced. */
export class ThreadWriter implements Writer {
  #worker: Worker | undefined;
  #answer: PromiseWithResolvers<Failures> | undefined;

  constructor(private readonly path: string) {}

  #start(): Worker {
    const worker = new Worker(new URL("./writer.worker.ts", import.meta.url), { type: "module" });
    worker.onmessage = ({ data }) => this.#answer?.resolve(data);
    worker.onerror = (event) => {
      event.preventDefault();
      this.#stop();
      this.#answer?.reject(new Error(`the thread that writes ${this.path} failed: ${event.message}`));
    };
    return worker;
  }

  #stop(): void {
    this.#worker?.terminate();
    this.#worker = undefined;
  }

  #ask(request: WriterRequest): Promise<Failures> {
    (this.#worker ??= this.#start()).postMessage(request);
    return (this.#answer = Promise.withResolvers()).promise;
  }

  commit(changes: Change[]): Promise<Failures> {
    return this.#ask({ path: this.path, commit: changes });
  }

  async close(): Promise<void> {
    if (this.#worker) await this.#ask({ close: true }).finally(() => this.#stop());
  }
}
