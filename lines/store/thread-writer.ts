/**
 * Commits on a thread of their own, so that no line's timer waits for the disk.
 *
 * A wire is idle while its block is committed, and `postMessage` there and back takes half as long as a fast disk. So a
 * group crosses in shared memory, and only one that is too large for that, or that fails, takes a message.
 */
import type { Writer } from "./database.ts";
import { Packing, PACKING_BYTES } from "./packing.ts";
import { SharedState, STATES } from "./shared-state.ts";
import type { Failures } from "./sqlite.ts";
import type { WriterRequest } from "./writer.worker.ts";

export function threadWriter(path: string): Writer {
  const worker = new Worker(new URL("./writer.worker.ts", import.meta.url), { type: "module" });
  const packed = new SharedArrayBuffer(PACKING_BYTES);
  const [packing, state] = [new Packing(packed), new SharedState()];
  let answer: (failures: Failures) => void;
  worker.onmessage = ({ data }) => answer(data);
  const nextAnswer = () => new Promise<Failures>((resolve) => answer = resolve);
  const ask = (request: WriterRequest) => {
    worker.postMessage(request);
    return nextAnswer();
  };
  worker.postMessage({ open: path, packed, state: state.memory } satisfies WriterRequest);
  return {
    async commit(changes) {
      if (!packing.pack(changes)) return ask({ commit: changes });
      state.set(STATES.asked);
      const failures = nextAnswer();
      return await state.changeFrom(STATES.asked) === STATES.failed ? failures : changes.map(() => null);
    },
    close: () => ask({ close: true }).then(() => worker.terminate()),
  };
}
