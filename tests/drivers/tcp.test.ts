import assert from "node:assert/strict";
import { once } from "node:events";
import { connect, createServer } from "node:net";
import { C, Struct } from "../../drivers/linux/abi.ts";
import { libc } from "../../drivers/linux/libc.ts";
import { copyDescriptor, endpointOf, Stream, VANISHED_MS } from "../../drivers/socket.ts";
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
  const library = Deno.dlopen("libc.so.6", {
    getsockopt: { parameters: ["i32", "i32", "i32", "buffer", "buffer"], result: "i32" },
  });
  const descriptor = copyDescriptor(socket);
  const option = (level, name) => {
    const value = Struct.int();
    assert.equal(library.symbols.getsockopt(descriptor, level, name, value.bytes, Struct.int(4).bytes), 0);
    return value.get();
  };
  const [SOL_SOCKET, SO_KEEPALIVE, TCP_KEEPIDLE] = [1, 9, 4];
  assert.deepEqual(
    [option(SOL_SOCKET, SO_KEEPALIVE), option(C.IPPROTO_TCP, TCP_KEEPIDLE), option(C.IPPROTO_TCP, C.TCP_USER_TIMEOUT)],
    [1, 5, VANISHED_MS],
  );
  libc().close(descriptor);
  library.close();
  stream.close();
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
