/**
 * A stock enquiry for ADM-2 terminals on one multidrop line: a clerk keys a part number, and that terminal shows how
 * many are in stock.
 *
 * It uses a mailbox, so the gateway polls, selects and recovers, and a dead terminal holds up nobody else.
 */
import process from "node:process";
import { type InboxMessage, Linegate } from "linegate";

const USAGE = "usage: polling-terminals.ts PORT ADDRESS...";
const STOCK = new Map([["A100", 42], ["B200", 0], ["C300", 7]]);

function answerTo({ text = "", functionKey }: InboxMessage): string {
  if (functionKey !== undefined) return `PARTS: ${[...STOCK.keys()].join(" ")}`;
  const part = text.trim().toUpperCase();
  return STOCK.has(part) ? `${part}: ${STOCK.get(part)} IN STOCK` : "NO SUCH PART. PRESS F1 FOR A LIST";
}

async function main([port, ...addresses]: string[]): Promise<void> {
  if (addresses.length === 0) throw new Error(USAGE);
  const { LINEGATE_URL: url, LINEGATE_TOKEN: token } = process.env;
  const line = new Linegate({ url, token, retryForMs: Infinity }).line("DESKS");
  await line.define({ protocol: "adm2", port, pollIntervalMs: 100, mailbox: { poll: addresses, select: addresses } });
  console.log(`Polling terminals ${addresses.join(", ")} on ${port}`);

  const stop = new AbortController();
  for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => stop.abort());
  for await (const message of line.receive({ signal: stop.signal })) {
    const { address } = message;
    const text = answerTo(message);
    // After a crash here the enquiry comes again. The key keeps its answer from being sent twice.
    await line.post({ address, text }, { idempotencyKey: `answer-${message.seq}` });
    console.log(`terminal ${address}: ${text}`);
  }
}

await main(process.argv.slice(2)).catch((error) => {
  console.error(error.message);
  process.exitCode = 1;
});
