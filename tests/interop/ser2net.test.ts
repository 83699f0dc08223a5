/** Lines through a real ser2net, whose serial port is a pty that the test has made. Needs `ser2net`. */
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { PATIENT_BISYNC } from "../support/facing-lines.ts";
import { openFarEnd } from "../support/far-end.ts";
import { eventually, scratchFolder, startGateway } from "../support/gateway-process.ts";
import { assertHas } from "../api/served.ts";
import { AWKWARD_BYTES, callsOn, freePort, fromHex, startPeer } from "./peers.ts";

const ACCEPTERS = { tcp: "tcp", rfc2217: "telnet(rfc2217),tcp" };
const PATIENT_ASYNC = { protocol: "async", timeoutMs: 60_000 };
/** Its `-`, `7` and `=` are EBCDIC's ENQ, EOT and NAK. */
const BANNER = "ser2net - port 7 = ready";

const framed = (body: string) => [...fromHex(`32 32 32 32 ${body} FF`)];

async function startSer2net(scheme: string, tty: string, { port = freePort(), banner = "" } = {}) {
  const folder = scratchFolder();
  const config = join(folder.path, "ser2net.yaml");
  Deno.writeTextFileSync(
    config,
    [
      "connection: &line",
      `  accepter: ${ACCEPTERS[scheme]},127.0.0.1,${port}`,
      `  connector: serialdev,${tty},9600n81,local`,
      ...banner ? ["  options:", `    banner: '${banner}\\r\\n'`] : [],
      "",
    ].join("\n"),
  );
  // In the foreground, with no lock file, and never on the system's own configuration.
  const child = startPeer("ser2net", ["-n", "-d", "-u", "-c", config]);
  const server = {
    port,
    address: `${scheme}://127.0.0.1:${port}`,
    kill: () => child.stop("SIGKILL"),
    async [Symbol.asyncDispose]() {
      await server.kill();
      folder[Symbol.dispose]();
    },
  };
  // A trial connection would take the port's one place.
  const listening = `0100007F:${port.toString(16).toUpperCase().padStart(4, "0")} 00000000:0000 0A`;
  await eventually(() => Deno.readTextFileSync("/proc/net/tcp").includes(listening), "ser2net listens")
    .catch(async (error) => {
      await server[Symbol.asyncDispose]();
      throw new Error(`${error.message}: ${child.output.stdout}${child.output.stderr}`);
    });
  return server;
}

/** ser2net opens its tty only once it has a caller, and drops what came before. A byte that gets through shows it has. */
async function greet(line, device) {
  assertHas(await line.call("write", { text: "?" }), { error: 0 });
  assert.deepEqual(await device.take(1), [0x3f]);
}

/** One transmission of one transparent block, from line to line. */
async function transmit(from, to, bytes: Uint8Array) {
  const data = bytes.toBase64();
  const read = await to.begin("read");
  const written = await from.begin("write", { data });
  assertHas(await read(), { error: 0, data });
  const end = await to.begin("read");
  assertHas(await written(), { error: 0, delivery: "yes" });
  assertHas(await from.call("control", { operation: "eot" }), { error: 0 });
  assertHas(await end(), { error: 163 });
}

for (const scheme of Object.keys(ACCEPTERS)) {
  Deno.test(`ser2net, ${scheme}: an async line with default settings carries every byte both ways`, async () => {
    await using gateway = await startGateway();
    await using device = await openFarEnd("pty://device");
    await using server = await startSer2net(scheme, device.path);
    const line = await callsOn(gateway, "NEAR", { ...PATIENT_ASYNC, port: server.address });

    assertHas(await line.call("write", { data: AWKWARD_BYTES.toBase64() }), { error: 0 });
    assert.deepEqual(await device.take(AWKWARD_BYTES.length), [...AWKWARD_BYTES]);
    await device.send(AWKWARD_BYTES);
    assert.deepEqual(await line.readBytes(AWKWARD_BYTES.length), AWKWARD_BYTES);
    await greet(line, device);
  });

  Deno.test(`ser2net, ${scheme}: BISYNC lines with default settings exchange every byte both ways`, async () => {
    await using gateway = await startGateway();
    const far = await callsOn(gateway, "FAR", { ...PATIENT_BISYNC, port: "pty://far", station: "secondary" });
    await using server = await startSer2net(scheme, far.farEnd);
    const near = await callsOn(gateway, "NEAR", { ...PATIENT_BISYNC, port: server.address });

    await transmit(near, far, AWKWARD_BYTES);
    await transmit(far, near, AWKWARD_BYTES);
  });

  Deno.test(`ser2net, ${scheme}: a banner is skipped, and a block check that holds FF passes both ways`, async () => {
    await using gateway = await startGateway();
    await using device = await openFarEnd("pty://device");
    await using server = await startSer2net(scheme, device.path, { banner: BANNER });
    const line = await callsOn(gateway, "NEAR", { ...PATIENT_BISYNC, port: server.address });
    const [text, block] = ["ABWO", "02 C1 C2 E6 D6 03 FF FF"];
    const expect = async (body) => assert.deepEqual(await device.take(framed(body).length), framed(body));

    const read = await line.begin("read");
    await eventually(() => ttySpeed(device.path) !== 115_200, "ser2net opens the tty");
    await device.send(framed("2D"));
    await expect("10 70");
    await device.send(framed(block));
    assertHas(await read(), { error: 0, text });
    const end = await line.begin("read");
    await expect("10 61");
    await device.send(framed("37"));
    assertHas(await end(), { error: 163 });

    const written = await line.begin("write", { text });
    await expect("2D");
    await device.send(framed("10 70"));
    await expect(block);
    await device.send(framed("10 61"));
    assertHas(await written(), { error: 0, delivery: "yes" });
  });

  Deno.test(`ser2net, ${scheme}: its death ends a READ with 140, and the line comes back with it`, async () => {
    await using gateway = await startGateway();
    const far = await callsOn(gateway, "FAR", { ...PATIENT_BISYNC, port: "pty://far", station: "secondary" });
    await using server = await startSer2net(scheme, far.farEnd);
    const near = await callsOn(gateway, "NEAR", { ...PATIENT_BISYNC, port: server.address });
    await transmit(near, far, fromHex("01"));

    const read = await near.begin("read");
    await server.kill();
    assertHas(await read(), { error: 140, message: undefined });
    const { state, reason } = await near.show();
    assert.equal(state, "SUSPENDED");
    assert.ok(reason.includes(server.address), reason);

    await using _again = await startSer2net(scheme, far.farEnd, { port: server.port });
    await eventually(async () => (await near.show()).state === "STARTED");
    await transmit(near, far, fromHex("02"));
    await transmit(far, near, fromHex("03"));
  });
}

const stty = (tty: string, what: string) => execFileSync("stty", ["-F", tty, what], { encoding: "utf8" });
const ttySpeed = (tty: string) => Number(stty(tty, "speed"));

Deno.test("ser2net, tcp: it does send the banner that those lines skip", async () => {
  await using device = await openFarEnd("pty://device");
  await using server = await startSer2net("tcp", device.path, { banner: BANNER });
  await using caller = await openFarEnd(server.address);
  assert.equal(String.fromCharCode(...await caller.take(BANNER.length + 2)), `${BANNER}\r\n`);
});

Deno.test("ser2net, rfc2217: the line's format is confirmed, and is set on the tty as far as a pty has one", async () => {
  await using gateway = await startGateway();
  await using device = await openFarEnd("pty://device");
  await using server = await startSer2net("rfc2217", device.path);
  const format = { speed: 1200, dataBits: 7, parity: "odd", stopBits: 2 };
  const line = await callsOn(gateway, "NEAR", { ...PATIENT_ASYNC, port: server.address, ...format });
  await greet(line, device);

  assert.equal(ttySpeed(device.path), 1200);
  // ser2net confirms 7 bits and parity, although the kernel holds a pty at 8 bits and none.
  const flags = stty(device.path, "-a").split(/\s+/);
  assert.deepEqual(["cstopb", "parodd", "cs8", "-parenb"].filter((flag) => !flags.includes(flag)), []);
  await line.call("setmode", { attributes: { speed: 19_200 } });
  await eventually(() => ttySpeed(device.path) === 19_200);
  await greet(line, device);
});

Deno.test("ser2net, rfc2217: it reports a pty's missing signals as down, and the line takes them as up", async () => {
  await using gateway = await startGateway();
  await using device = await openFarEnd("pty://device");
  {
    await using server = await startSer2net("rfc2217", device.path);
    await using telnet = await openFarEnd(`tcp://127.0.0.1:${server.port}`);
    // WILL COM-PORT, and a request for every modem signal. The answer is NOTIFY-MODEMSTATE 0.
    await telnet.send(fromHex("FF FB 2C  FF FA 2C 0B FF FF FF F0"));
    await telnet.until(() => Uint8Array.from(telnet.heard).toHex().includes("fffa2c6b00fff0"));
  }
  await using server = await startSer2net("rfc2217", device.path);
  const line = await callsOn(gateway, "NEAR", { ...PATIENT_ASYNC, port: server.address });
  await greet(line, device);
  assert.deepEqual((await line.show()).signals, { dsr: true, cts: true, dcd: true });
});
