/** The thread that waits for the disk. It stays in its event loop, without which large messages are not freed. */
import { Packing } from "./packing.ts";
import { SharedState, STATES } from "./shared-state.ts";
import { type Change, type Failures, Sqlite } from "./sqlite.ts";

export type WriterRequest =
  | { readonly open: string; readonly packed: SharedArrayBuffer; readonly state: SharedArrayBuffer }
  | { readonly commit: Change[] }
  | { readonly close: true };

const scope = self as unknown as {
  onmessage: (event: MessageEvent<WriterRequest>) => void;
  postMessage(failures: Failures): void;
};

let sqlite: Sqlite;

async function commitPackedGroups(packing: Packing, state: SharedState): Promise<never> {
  let hasFailed = false;
  while (true) {
    await state.changeFrom(hasFailed ? STATES.failed : STATES.committed);
    const failures = sqlite.commitGroup(packing.unpack());
    hasFailed = failures.some((failure) => failure !== null);
    state.set(hasFailed ? STATES.failed : STATES.committed);
    if (hasFailed) scope.postMessage(failures);
  }
}

scope.onmessage = ({ data }) => {
  if ("open" in data) {
    sqlite = new Sqlite(data.open);
    void commitPackedGroups(new Packing(data.packed), new SharedState(data.state));
  } else if ("commit" in data) {
    scope.postMessage(sqlite.commitGroup(data.commit));
  } else {
    sqlite.close();
    scope.postMessage([]);
  }
};
