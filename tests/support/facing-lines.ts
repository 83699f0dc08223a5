/** Two BISYNC lines of one gateway that face each other on a virtual wire. */
import type { clientOf } from "./gateway-process.ts";

type Client = ReturnType<typeof clientOf>;

/** No timer of the protocol runs out in a test, however loaded the machine is. */
export const PATIENT_BISYNC = { protocol: "bisync-point-to-point", timeoutMs: 60_000 };

export function freshWire() {
  return `virtual://${crypto.randomUUID().slice(0, 8)}`;
}

/** Defines and opens lines NEAR and FAR. Gives the paths that their calls begin with. */
export async function facingOpens(client: Client, definition = {}) {
  const common = { ...PATIENT_BISYNC, port: freshWire(), ...definition };
  const near = await client.openLine("NEAR", common);
  const far = await client.openLine("FAR", { ...common, station: "secondary" });
  return { near: near.open, far: far.open };
}

/** Defines two lines with mailboxes. `deliver` sends a text from FROM, and waits until TO has acknowledged it. */
export async function facingMailboxes(client: Client, from = "FROM", to = "TO") {
  const common = { ...PATIENT_BISYNC, port: freshWire(), mailbox: {} };
  await client.ok("PUT", `/v1/lines/${from}`, common);
  await client.ok("PUT", `/v1/lines/${to}`, { ...common, station: "secondary" });
  return async function deliver(text: string) {
    const message = await client.ok("POST", `/v1/lines/${from}/outbox?waitMs=60000`, { text });
    if (message.state !== "delivered") throw new Error(`not delivered: ${JSON.stringify(message)}`);
    return message;
  };
}
