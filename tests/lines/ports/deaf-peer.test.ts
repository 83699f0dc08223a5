import assert from "node:assert/strict";
import { once } from "node:events";
import { connect, createServer } from "node:net";
import { RealClock } from "../../../base/real-clock.ts";
import { cString, fromCString, libc } from "../../../drivers/linux/libc.ts";
import { TTY_FLAGS } from "../../../drivers/linux/tty.ts";
import { assertHas } from "../../api/served.ts";
import { rfc2217Server } from "../../support/rfc2217-server.ts";
import { unique } from "./cables.ts";
import { bareGateway, outcomeOf } from "./site.ts";

const WRITE = { kind: "write", payload: { data: new Uint8Array(4093).fill(0x41) } };
/** Well beyond what a kernel holds for one connection. */
const MOST_BLOCKS = 10_000;

/** Each gives the line's address, and `deafen`, which is given the line's `farEnd`. */
const DEAF_ENDS = {
  "a tty"(held) {
    const master = held.adopt(libc().posix_openpt(TTY_FLAGS), libc().close);
    const name = new Uint8Array(64);
    libc().unlockpt(master);
    libc().ptsname_r(master, name, 64n);
    return { address: fromCString(name) };
  },
  "pty://": (held) => ({
    address: unique("pty"),
    deafen: (farEnd) => held.adopt(libc().open(cString(farEnd), TTY_FLAGS), libc().close),
  }),
  async "tcp://"(held) {
    const server = createServer({ pauseOnConnect: true }, (socket) => held.defer(() => void socket.destroy()));
    held.defer(() => once(server.close(), "close"));
    await once(server.listen(0, "127.0.0.1"), "listening");
    return { address: `tcp://127.0.0.1:${server.address().port}` };
  },
  "tcp-listen://": (held) => ({
    address: "tcp-listen://127.0.0.1:0",
    async deafen(farEnd) {
      const socket = held.adopt(connect(new URL(farEnd).port, "127.0.0.1").pause(), (socket) => void socket.destroy());
      await once(socket.on("error", () => {}), "connect");
    },
  }),
  async "rfc2217://"(held) {
    const server = held.use(await rfc2217Server());
    return { address: server.address, deafen: () => server.socket.pause() };
  },
};

for (const [kind, make] of Object.entries(DEAF_ENDS)) {
  Deno.test(`${kind}: with a peer that stops reading, WRITE times out or can be cancelled`, async () => {
    await using held = new AsyncDisposableStack();
    const { address, deafen } = await make(held);
    const clock = held.adopt(new RealClock(), (clock) => clock.stop());
    await using gateway = await bareGateway(clock);
    const definition = { protocol: "async", port: address, speed: 12_000_000, timeoutMs: 300 };
    const { line } = await gateway.operator.define("LINE", definition);
    const open = line.open({});
    await deafen?.(line.connection.port.farEnd);
    let completion = { error: 0 };
    for (let blocks = 0; completion.error === 0; blocks++) {
      assert.ok(blocks < MOST_BLOCKS, "output piles up without limit");
      ({ completion } = await outcomeOf(open, WRITE));
    }
    assertHas(completion, { error: 171, delivery: "unknown", detail: "the port did not take the output in time" });

    await open.setAttributes({ timeoutMs: 60_000 });
    let write;
    // The kernel may find a little more room.
    while (await open.wait(write = open.start(WRITE), { waitMs: 100 }));
    open.cancel();
    assertHas(write.outcome.completion, { error: 40, delivery: "unknown" });
    assert.equal(line.state, "STARTED");
  });
}
