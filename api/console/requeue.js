// @ts-check
/** Sending many failed or in-doubt messages again. */
import { Problem, request } from "./api.js";
import { confirmed, count } from "./dom.js";

/** @import { Schemas } from "./api.js" */
/** @typedef {Schemas["OutboxMessage"]} Sent */

const PAGE_MESSAGES = 1000;
const NOT_FOUND = 404;

/** @param {number} many */
function messagesCounted(many) {
  return `${count(many)} message${many === 1 ? "" : "s"}`;
}

/** Oldest first. @param {string} path The outbox's. */
export async function allFailed(path) {
  /** @type {Sent[]} */
  const all = [];
  while (true) {
    /** @type {{ messages: Sent[] }} */
    const { messages } = await request(
      "GET",
      `${path}?state=failed&limit=${PAGE_MESSAGES}&after=${all.at(-1)?.id ?? 0}`,
    );
    if (messages.length === 0) return all;
    all.push(...messages);
  }
}

/** Somebody else may have dealt with it while the question was open. @param {string} path @param {Sent} message */
export async function isAsShown(path, { id, state, finishedAt }) {
  /** @type {Sent | undefined} */
  const now = await request("GET", `${path}/${id}`).catch((error) => {
    if (error.status !== NOT_FOUND) throw error;
  });
  return now?.state === state && now.finishedAt === finishedAt;
}

/**
 * Asks once, and requeues the oldest first, so that the messages keep their order. Gives what it did, in words.
 * @param {string} path The outbox's.
 * @param {Sent[]} messages
 */
export async function requeueMany(path, messages) {
  const inDoubt = messages.filter(({ state }) => state === "in-doubt").length;
  const risk = inDoubt > 0
    ? `${messagesCounted(inDoubt)} in doubt may have arrived already. The far end then gets each such one twice.`
    : "None of them has arrived. They go ahead of newer messages.";
  if (!await confirmed("Requeue", messagesCounted(messages.length), risk)) return "";
  let done = 0;
  const summary = () => `Requeued ${count(done)} of ${messagesCounted(messages.length)}.`;
  for (const message of messages.toSorted((a, b) => Number(a.id) - Number(b.id))) {
    try {
      if (!await isAsShown(path, message)) continue;
      await request("POST", `${path}/${message.id}/requeue`);
      done++;
    } catch (error) {
      throw new Problem({ detail: `${summary()} Stopped at ${message.id}: ${/** @type {Error} */ (error).message}` });
    }
  }
  return done < messages.length ? `${summary()} The others had changed meanwhile.` : summary();
}
