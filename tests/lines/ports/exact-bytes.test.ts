import assert from "node:assert/strict";
import { assertHas } from "../../api/served.ts";
import { COM_PORT, DO, IAC, SB, SE, WILL } from "../../support/rfc2217-server.ts";
import { base64, BISYNC, bytesOf, cabledLine, KINDS, PATIENT, WIRE } from "./cables.ts";
import { acceptBid, expectWire, receiveHello, site } from "./site.ts";

const AWKWARD = [...Array(256).keys(), ...bytesOf("0D 00 0D 0A 0D FF FF FF F0 FF FA 2C 01 0D")];

/** CRC-16, worked out here so that the line's own is not its judge. Low byte first. */
function crc16(bytes) {
  let crc = 0;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = crc >>> 1 ^ (crc & 1 ? 0xa001 : 0);
  }
  return [crc & 0xff, crc >>> 8];
}

function transparent(data) {
  const doubled = data.flatMap((byte) => byte === 0x10 ? [byte, byte] : byte);
  return [...bytesOf("32 32 32 32 10 02"), ...doubled, 0x10, 0x03, ...crc16([...data, 0x03]), 0xff];
}

/** Two bytes whose block has this check. */
function dataWithCheck(check) {
  for (let pair = 0;; pair++) {
    const data = [pair >>> 8, pair & 0xff];
    if (crc16([...data, 0x03]).join() === check.join()) return data;
  }
}

const BLOCKS = [AWKWARD, ...["FF FF", "0D 00", "0D FF"].map((check) => dataWithCheck(bytesOf(check)))];

for (const kind of KINDS) {
  Deno.test(`${kind}: all 256 values, CR NUL and CR LF cross an async line exactly`, async () => {
    await using gateway = await site();
    await using line = await cabledLine(gateway, kind, { protocol: "async", ...PATIENT, idleGapMs: 0 });
    assertHas(await line.call("write", { data: base64(AWKWARD) }), { error: 0 });
    await expectWire(line, AWKWARD);
    await line.send(AWKWARD);
    assertHas(await line.call("read", { readCount: AWKWARD.length + 2 }), { error: 0, data: base64(AWKWARD) });
    assert.deepEqual([line.cable.peer.heard, (await line.status()).totals.bytesReceived], [[], AWKWARD.length]);
  });

  Deno.test(`${kind}: so do transparent BISYNC blocks, and checks that hold FF or CR NUL`, async () => {
    await using gateway = await site();
    await using line = await cabledLine(gateway, kind, BISYNC);
    const acknowledgment = (index) => index % 2 ? WIRE.ACK0 : WIRE.ACK1;
    let read = await acceptBid(line);
    for (const [index, data] of BLOCKS.entries()) {
      await line.send(transparent(data));
      assertHas(await read(), { error: 0, data: base64(data) });
      read = await line.begin("read");
      await expectWire(line, acknowledgment(index));
    }
    await line.send(WIRE.EOT);
    assertHas(await read(), { error: 163 });
    for (const [index, data] of BLOCKS.entries()) {
      const write = await line.begin("write", { data: base64(data) });
      if (index === 0) await expectWire(line, WIRE.ENQ).then(() => line.send(WIRE.ACK0));
      await expectWire(line, transparent(data));
      await line.send(acknowledgment(index));
      assertHas(await write(), { error: 0, delivery: "yes" });
    }
  });

  Deno.test(`${kind}: a banner ahead of the first bid is skipped`, async () => {
    await using gateway = await site();
    await using line = await cabledLine(gateway, kind, BISYNC);
    const text = (banner) => [...new TextEncoder().encode(banner)];
    // In ASCII, "7" is EBCDIC's EOT, "-" its ENQ and "2" its SYN.
    await line.deliver(text("\r\nTS-7 port 2001 - 9600 N81\r\n\r\n"));
    await receiveHello(line);
    // Two SYNs begin a frame, which swallows a bid that follows at once. The next bid is heard.
    const read = await line.begin("read");
    await line.send([...text("port 2217\r\n"), ...WIRE.ENQ, ...WIRE.ENQ]);
    await expectWire(line, WIRE.ACK0);
    await line.send(WIRE.HELLO);
    assertHas(await read(), { error: 0, text: "HELLO" });
  });
}

const NOP = 241;
const JUNK = {
  "a repeated negotiation": [IAC, DO, COM_PORT, IAC, WILL, 0],
  "an unknown option": [IAC, WILL, 99, IAC, NOP],
  "an unknown subnegotiation": [IAC, SB, 99, 0x41, IAC, IAC, 0x42, IAC, SE],
  "an unknown port command": [IAC, SB, COM_PORT, 199, 0x41, IAC, SE],
  "a modem state": [IAC, SB, COM_PORT, 107, 0xb0, IAC, SE],
};

Deno.test("rfc2217://: Telnet commands in mid-block never reach a READ", async () => {
  await using gateway = await site();
  await using line = await cabledLine(gateway, "rfc2217://", { protocol: "async", ...PATIENT, idleGapMs: 0 });
  for (const [name, junk] of Object.entries(JUNK)) {
    line.cable.peer.raw(0x48, 0x45, ...junk, 0x4c, 0x4c, 0x4f);
    assert.deepEqual([name, (await line.call("read", { readCount: 7 })).text], [name, "HELLO"]);
  }
});

Deno.test("rfc2217://: a block with a truncated subnegotiation in it is asked for again", async () => {
  await using gateway = await site();
  await using line = await cabledLine(gateway, "rfc2217://", { ...BISYNC, timeoutMs: 2000 });
  const read = await acceptBid(line);
  line.cable.peer.raw(...WIRE.HELLO.slice(0, 7), IAC, SB, COM_PORT, 107);
  await line.send(WIRE.HELLO.slice(7));
  await expectWire(line, bytesOf("32 32 32 32 3D FF"));
  await line.send(WIRE.HELLO);
  assertHas(await read(), { error: 0, text: "HELLO" });
});

Deno.test("rfc2217://: on an async line a truncated subnegotiation is an overrun, not data", async () => {
  await using gateway = await site();
  await using line = await cabledLine(gateway, "rfc2217://", { protocol: "async", ...PATIENT, idleGapMs: 0 });
  line.cable.peer.raw(0x48, 0x45, IAC, SB, 99, 0x41, 0x42);
  assertHas(await line.call("read"), { error: 121, count: 2 });
  await line.send([0x4f, 0x4b]);
  assertHas(await line.call("read", { readCount: 4 }), { error: 0, text: "OK" });
});
