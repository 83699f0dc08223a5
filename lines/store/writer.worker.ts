/** The thread that waits for the disk, so that no line's timer does. */
import { type Change, Sqlite } from "./sqlite.ts";

export type WriterRequest = { readonly open: string } | { readonly commit: Change[] } | { readonly close: true };

const scope = self as unknown as {
  onmessage: (event: MessageEvent<WriterRequest>) => void;
  postMessage(failures: (string | null)[]): void;
};

let sqlite: Sqlite;

scope.onmessage = ({ data }) => {
  if ("open" in data) {
    sqlite = new Sqlite(data.open);
  } else if ("commit" in data) {
    scope.postMessage(sqlite.commitGroup(data.commit));
  } else {
    sqlite.close();
    scope.postMessage([]);
  }
};
