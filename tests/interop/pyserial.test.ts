/** pyserial opens the far end of a `pty://` line as it would a serial port. Needs Debian's `python3-serial`. */
import assert from "node:assert/strict";
import { PATIENT_BISYNC } from "../support/facing-lines.ts";
import { startGateway } from "../support/gateway-process.ts";
import { assertHas } from "../api/served.ts";
import { AWKWARD_BYTES, callsOn, startPeer } from "./peers.ts";

/** Runs `script` with `port` open. pyserial drops what came before, so this waits until it has. */
async function startPyserial(path: string, script: string, options = "") {
  const opening = `
import serial, sys
port = serial.Serial(sys.argv[1], 9600, timeout=60, ${options})
print("open", flush=True)`;
  const child = startPeer("/usr/bin/python3", ["-c", opening + script, path]);
  await child.saying(/^(open)$/m);
  return {
    ...child,
    check: async () => assert.ok((await child.ended).success, child.output.stderr),
  };
}

Deno.test("pyserial: every byte goes both ways on an async line, for one program after another", async () => {
  await using gateway = await startGateway();
  const line = await callsOn(gateway, "DEVICE", { protocol: "async", port: "pty://device", timeoutMs: 60_000 });
  for (const options of ["", "exclusive=True", "stopbits=2"]) {
    const script = `\nport.write(port.read(${AWKWARD_BYTES.length})[::-1])`;
    await using device = await startPyserial(line.farEnd, script, options);
    assertHas(await line.call("write", { data: AWKWARD_BYTES.toBase64() }), { error: 0 });
    assert.deepEqual(await line.readBytes(AWKWARD_BYTES.length), AWKWARD_BYTES.toReversed());
    await device.check();
    assertHas(await line.show(), { state: "STARTED", farEnd: line.farEnd });
  }
});

/** With Python's EBCDIC and a CRC of its own, so that nothing of the gateway's checks the gateway. */
const STATION = `
ENQ, EOT, ACK0, ACK1 = b"\\x2d", b"\\x37", b"\\x10\\x70", b"\\x10\\x61"

def block(text):
    body, crc = text.encode("cp037") + b"\\x03", 0
    for byte in body:
        crc ^= byte
        for _ in range(8):
            crc = crc >> 1 ^ (0xA001 if crc & 1 else 0)
    return b"\\x02" + body + crc.to_bytes(2, "little")

def send(body):
    port.write(b"\\x32\\x32" + body + b"\\xff")

def expect(body):
    wire = b"\\x32" * 4 + body + b"\\xff"
    heard = port.read(len(wire))
    assert heard == wire, heard.hex(" ")

expect(ENQ); send(ACK0); expect(block("Order [42]")); send(ACK1); expect(EOT)
send(ENQ); expect(ACK0); send(block("Paid!")); expect(ACK1); send(EOT)
`;

Deno.test("pyserial: a BISYNC station takes a message from a mailbox, and answers it", async () => {
  await using gateway = await startGateway();
  const definition = { ...PATIENT_BISYNC, port: "pty://host", codePage: "cp037", mailbox: {} };
  const { farEnd } = await gateway.ok("PUT", "/v1/lines/HOST", definition);
  await using station = await startPyserial(farEnd, STATION);

  const sent = await gateway.ok("POST", "/v1/lines/HOST/outbox?waitMs=30000", { text: "Order [42]" });
  await station.check();
  assertHas(sent, { state: "delivered", tries: 1 });
  const { messages } = await gateway.ok("GET", "/v1/lines/HOST/inbox");
  assert.deepEqual(messages.map(({ text }) => text), ["Paid!"]);
});
