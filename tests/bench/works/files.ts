/** A 3780 deck from one gateway's outbox to another's inbox, on loopback TCP, at sizes up to the limit. */
import { startGateway } from "../../support/gateway-process.ts";
import { cpuMs, memoryMB, report, show } from "../kit/figures.ts";

const LINE = "/v1/lines/DECK";
const DEFINITION = { protocol: "bisync-point-to-point", mailbox: { emulation: "3780" } };
const CARD = `${"PAY 100".padEnd(63, ".")}\n`;
const WAIT = "waitMs=120000";

async function transfer(mebibytes) {
  await using sender = await startGateway();
  await using receiver = await startGateway();
  const { farEnd } = await receiver.ok("PUT", LINE, { ...DEFINITION, port: "tcp-listen://127.0.0.1:0" });
  await sender.ok("PUT", LINE, { ...DEFINITION, port: farEnd });
  const text = CARD.repeat(mebibytes * 1024 * 1024 / CARD.length);
  const before = [sender, receiver].map(({ pid }) => ({ pid, ms: cpuMs(pid), megabytes: memoryMB(pid, "VmHWM") }));
  const startedAt = performance.now();
  await sender.ok("POST", `${LINE}/outbox`, { text });
  let messages = [];
  while (messages.length === 0) ({ messages } = await receiver.ok("GET", `${LINE}/inbox?${WAIT}`));
  const seconds = (performance.now() - startedAt) / 1000;
  if (messages[0].text !== text || messages[0].incomplete) throw new Error("the file did not arrive whole");
  const [sending, receiving] = before.map(({ pid, ms, megabytes }) =>
    `${show((cpuMs(pid) - ms) / 1000, 1)} s of processor and ${show(memoryMB(pid, "VmHWM") - megabytes)} MB`
  );
  report(
    `A ${mebibytes} MiB deck`,
    `${show(seconds, 1)} s; the sender ${sending} more, the receiver ${receiving} more`,
  );
}

export async function files() {
  for (const mebibytes of [1, 4, 16]) await transfer(mebibytes);
}
