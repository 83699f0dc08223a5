/**
 * Takes results from a laboratory analyser that speaks ASTM E1381, and prints each message as a line of JSON.
 *
 * It uses a mailbox, so the gateway answers the analyser and has each frame on its disk first. Results wait there
 * while this program is down.
 */
import process from "node:process";
import { Linegate } from "linegate";

const USAGE = "usage: lab-analyser.ts PORT";

/** The character after H is the field delimiter. */
function recordsOf(text: string): string[][] {
  const delimiter = /^H([^a-z0-9\r])/i.exec(text)?.[1] ?? "|";
  return text.split("\r").filter(Boolean).map((record) => record.split(delimiter));
}

async function main([port, ...rest]: string[]): Promise<void> {
  if (!port || rest.length > 0) throw new Error(USAGE);
  const { LINEGATE_URL: url, LINEGATE_TOKEN: token } = process.env;
  const line = new Linegate({ url, token, retryForMs: Infinity }).line("ANALYSER");
  const { farEnd = port } = await line.define({ protocol: "astm", port, mailbox: {} });
  console.error(`Waiting for the analyser on ${farEnd}`);

  const stop = new AbortController();
  for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => stop.abort());
  for await (const { seq, text = "", incomplete, possibleDuplicate } of line.receive({ signal: stop.signal })) {
    // A real service stores the message here, by `seq`, and then the gateway forgets it. It keeps an incomplete one
    // too, since the analyser may not send that again, and checks a possible duplicate against the results it has.
    console.log(JSON.stringify({ seq, incomplete, possibleDuplicate, records: recordsOf(text) }));
  }
}

await main(process.argv.slice(2)).catch((error) => {
  console.error(error.message);
  process.exitCode = 1;
});
