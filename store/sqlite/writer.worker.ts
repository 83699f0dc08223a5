/** The thread that waits for the disk. */
import { FileWriter } from "./file-writer.ts";
import { failureOf } from "./errors.ts";
import { type Change, type Failures, Sqlite } from "./connection.ts";

export type WriterRequest = { readonly path: string; readonly commit: Change[] } | { readonly close: true };

/** Room that is freed and soon used again is not worth giving back. */
const GIVE_BACK_AFTER_MS = 200;

const scope = self as unknown as {
  onmessage: (event: MessageEvent<WriterRequest>) => void;
  postMessage(failures: Failures): void;
};

let writer: FileWriter | undefined;
let givingBack: ReturnType<typeof setTimeout> | undefined;

/** A step at a time, so that commits come between. */
function giveBack(): void {
  givingBack = undefined;
  try {
    if (writer?.giveBack()) givingBack = setTimeout(giveBack, 0);
  } catch {
    // The next commit reports a fault that lasts, and starts this again.
  }
}

function commit(path: string, changes: Change[]): Failures {
  try {
    writer ??= new FileWriter(new Sqlite(path));
  } catch (error) {
    return changes.map(() => failureOf(error, path, "write"));
  }
  givingBack ??= setTimeout(giveBack, GIVE_BACK_AFTER_MS);
  return writer.commitGroup(changes);
}

scope.onmessage = ({ data }) => {
  if ("commit" in data) return scope.postMessage(commit(data.path, data.commit));
  clearTimeout(givingBack);
  writer?.close();
  scope.postMessage([]);
};
