import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { once } from "node:events";
import { connect, createServer } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import { C, Struct } from "../../drivers/linux/abi.ts";
import { libc } from "../../drivers/linux/libc.ts";
import { withDescriptor } from "../../drivers/peer-watch.ts";
import { endpointOf, Stream } from "../../drivers/socket.ts";
import { openFarEnd } from "../support/far-end.ts";
import { VirtualClock } from "../support/virtual-clock.ts";

const LISTEN = "tcp-listen://127.0.0.1:0";

Deno.test("a listening port holds its output until somebody calls", async () => {
  await using listener = await openFarEnd(LISTEN);
  assert.deepEqual([listener.port.awaitingCaller, listener.port.signals.dsr], [true, false]);
  const sent = listener.send([1]);
  await using caller = await openFarEnd(listener.path);
  await sent;
  assert.deepEqual([await caller.take(1), listener.port.awaitingCaller, listener.told], [[1], false, [["signals"]]]);
});

Deno.test("a second caller is hung up on unheard, and the first goes on", async () => {
  await using listener = await openFarEnd(LISTEN);
  await using first = await openFarEnd(listener.path);
  await listener.report("signals");
  await using second = await openFarEnd(listener.path);
  second.port.write(Uint8Array.of(2), () => {});
  await second.report("lost");
  await first.send([1]);
  assert.deepEqual([await listener.take(1), listener.told], [[1], []]);
});

Deno.test("a caller that hangs up and redials at once gets through every time", async () => {
  await using listener = await openFarEnd(LISTEN);
  for (let call = 0; call < 20; call++) {
    await using caller = await openFarEnd(listener.path);
    await caller.send([call]);
    assert.deepEqual(await listener.take(1), [call]);
  }
});

Deno.test("an address that is taken is held, and one where nobody listens is absent", async () => {
  const listener = await openFarEnd(LISTEN);
  await assert.rejects(openFarEnd(listener.path.replace("tcp", "tcp-listen")), { kind: "held" });
  await listener[Symbol.asyncDispose]();
  await assert.rejects(openFarEnd(listener.path), { kind: "absent", message: /refused/ });
});

Deno.test("a connection has the options that find a vanished peer", async () => {
  await using listener = await openFarEnd(LISTEN);
  const socket = connect(endpointOf(listener.path));
  await once(socket, "connect");
  const stream = new Stream(socket, new VirtualClock(), { data() {}, ended() {} });
  const option = (level, name) =>
    withDescriptor(socket, (descriptor) => {
      const value = Struct.int();
      assert.equal(libc().getsockopt(descriptor, level, name, value.bytes, Struct.int(4).bytes), 0);
      return value.get();
    });
  const [SOL_SOCKET, SO_KEEPALIVE, TCP_KEEPIDLE, TCP_USER_TIMEOUT] = [1, 9, 4, 18];
  assert.equal(option(SOL_SOCKET, SO_KEEPALIVE), 1);
  assert.deepEqual(
    [TCP_KEEPIDLE, C.TCP_KEEPINTVL, C.TCP_KEEPCNT, TCP_USER_TIMEOUT].map((name) => option(C.IPPROTO_TCP, name)),
    [5, 2, 5, 0],
  );
  stream.close();
});

Deno.test("callers that come and go while input is paused are all heard, each before its end", async () => {
  await using listener = await openFarEnd(LISTEN);
  listener.onData = (bytes) => listener.told.push(["data", ...bytes]);
  listener.port.pauseInput();
  for (const call of [1, 2, 3]) {
    await using caller = await openFarEnd(listener.path);
    await caller.send([call]);
  }
  await sleep(200);
  listener.port.resumeInput();
  const story = () => listener.told.flatMap(([kind, byte]) => ({ data: byte, callerLeft: "left" })[kind] ?? []);
  await listener.until(() => story().length === 6);
  assert.deepEqual(story(), [1, "left", 2, "left", 3, "left"]);
});

Deno.test("a rest from a flood is not taken for the sender's silence", async () => {
  const clock = new VirtualClock();
  await using listener = await openFarEnd(LISTEN, { clock });
  await using caller = await openFarEnd(listener.path);
  await caller.send(new Uint8Array(60_000));
  await listener.until(() => listener.port.readingSince === Infinity);
  clock.advance(1);
  assert.equal(listener.port.readingSince, 1);
});

Deno.test("a peer that begins as Telnet does is named, once, and its bytes stay as they are", async () => {
  for (
    const [pieces, codes] of [[[[0xff], [0xfb, 3, 0xff, 0xfd, 0]], ["telnet-server"]], [[[0x41, 0xff, 0xfb, 3]], []]]
  ) {
    await using listener = await openFarEnd(LISTEN);
    await using caller = await openFarEnd(listener.path);
    for (const [from, to] of [[listener, caller], [caller, listener]]) {
      for (const piece of pieces) {
        await from.send(piece);
        assert.deepEqual(await to.take(piece.length), piece);
      }
      assert.deepEqual(to.port.warnings.map(({ code }) => code), codes);
    }
  }
});

Deno.test("a hang-up disconnects the caller after what has left, and the next caller gets through", async () => {
  await using listener = await openFarEnd(LISTEN);
  await using rejected = await openFarEnd(listener.path);
  await listener.report("signals");
  listener.port.pauseInput();
  await rejected.send([9]);
  await listener.send([1]);
  listener.port.hangUp();
  listener.port.hangUp();
  listener.port.resumeInput();
  assert.deepEqual([listener.port.awaitingCaller, listener.port.signals.dsr, listener.told], [true, false, []]);
  await rejected.report("lost");
  await using next = await openFarEnd(listener.path);
  await next.send([2]);
  assert.deepEqual([rejected.heard, await listener.take(1), listener.told], [[1], [2], [["signals"], ["signals"]]]);
});

Deno.test("input that is unread when a write fails comes before the loss", async () => {
  const server = createServer();
  await once(server.listen(0, "127.0.0.1"), "listening");
  const socket = connect(server.address().port, "127.0.0.1");
  const [[peer]] = await Promise.all([once(server, "connection"), once(socket, "connect")]);
  const heard = [];
  let heardAtEnd;
  const stream = new Stream(socket, new VirtualClock(), {
    data: (bytes) => heard.push(bytes.slice()),
    ended: () => heardAtEnd = Buffer.concat(heard),
  });
  stream.setReading(false);
  const input = Buffer.from(Array.from({ length: 100_000 }, (_, index) => index % 251));
  await new Promise((resolve) => peer.write(input, resolve));
  const unsent = Struct.int(1);
  while (unsent.get() > 0) {
    await sleep(5);
    withDescriptor(peer, (descriptor) => libc().ioctl(descriptor, BigInt(C.TIOCOUTQ), unsent.bytes));
  }
  peer.destroy();
  while (!heardAtEnd) {
    stream.writeControl(Uint8Array.of(1));
    await sleep(5);
  }
  assert.ok(heardAtEnd.equals(input), `${heardAtEnd.length} bytes`);
  await once(server.close(), "close");
});

Deno.test("to a peer that has stopped reading, output that was given up does not pile up", async () => {
  const server = createServer({ pauseOnConnect: true });
  await once(server.listen(0, "127.0.0.1"), "listening");
  const socket = connect(server.address().port, "127.0.0.1");
  const [[peer]] = await Promise.all([once(server, "connection"), once(socket, "connect")]);
  const stream = new Stream(socket, new VirtualClock(), { data() {}, ended() {} });
  const block = new Uint8Array(1 << 20);
  for (let round = 0; round < 100; round++) {
    stream.write(block, () => {});
    await new Promise((resolve) => setTimeout(resolve, 1));
    stream.abandonWrite();
  }
  assert.equal(stream.backlog, block.length);
  stream.close();
  peer.destroy();
  await once(server.close(), "close");
});
