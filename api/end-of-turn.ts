import { setImmediate } from "node:timers";

let ending: Promise<void> | undefined;

/** Resolves when the event loop has done the input and output that it has in hand. */
export function endOfTurn(): Promise<void> {
  return ending ??= new Promise((resolve) =>
    setImmediate(() => {
      ending = undefined;
      resolve();
    })
  );
}
