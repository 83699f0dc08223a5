/** `linegate scf` as an operator runs it, against a gateway in another process. */
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { join } from "node:path";
import { decode, encode } from "../../spi/codec.ts";
import { commandOf, STATUS_VECTOR, summariesOf } from "../spi/support.ts";
import { type GatewayProcess, linegate, scratchFolder, startGateway } from "../support/gateway-process.ts";

const scf = ({ url }: { url: string }, args: string[], options: Parameters<typeof linegate>[1] = {}) =>
  linegate(["scf", "--url", url, ...args], options);

/** What a run that must succeed prints. */
async function printed(...run: Parameters<typeof scf>) {
  const { code, stdout, stderr } = await scf(...run);
  assert.deepEqual([code, stderr], [0, ""]);
  return stdout;
}

async function linesOf(gateway: GatewayProcess) {
  const { lines } = await gateway.ok("GET", "/v1/lines");
  return lines.map(({ name, state, definition }: Record<string, unknown>) => ({ name, state, definition }));
}

async function sendSpi({ url }: GatewayProcess, body: Uint8Array<ArrayBuffer>) {
  const [record] = summariesOf(decode(await (await fetch(`${url}/v1/spi`, { method: "POST", body })).bytes()));
  assert.equal(record.RETCODE, 0, record.errorList.MESSAGE);
  return record;
}

const OLD_FILE = `== The Zürich line, as it ran on the NonStop system, with PORT added
ASSUME SUBSYS $ZZWAN
ADD PROFILE #MYBSC, FILE $SYSTEM.SYS00.PENVBSC
ADD DEVICE #ENV1, PROFILE MYBSC, IOPOBJECT $SYSTEM.SYSTEM.OENVOY, CPU 0, ALTCPU 1, &
    TYPE (7,0), RSIZE 4096, ADAPTER CONC1, CLIP 1, LINE 0, PATH A, &
    SECONDARY, TIMEOUT 300, PORT "virtual://env1"
START DEVICE #ENV1
START LINE $ENV1
`;

const OLD_LINE = {
  name: "ENV1",
  state: "STARTED",
  definition: {
    protocol: "bisync-point-to-point",
    port: "virtual://env1",
    profile: "MYBSC",
    timeoutMs: 3000,
    recordSize: 4096,
    station: "secondary",
  },
};

Deno.test("linegate scf", async (t) => {
  using folder = scratchFolder();
  await using gateway = await startGateway();
  const save = (name: string, content: string | Uint8Array) => {
    Deno.writeFileSync(join(folder.path, name), Buffer.from(content as string));
    return join(folder.path, name);
  };

  await t.step("an old OBEY file runs once PORT is added, with a notice of what has no effect", async () => {
    assert.match(
      await printed(gateway, ["--obey", save("old.obey", OLD_FILE)]),
      /NOTICE: DEVICE \$ZZWAN.#ENV1: .*IOPOBJECT, CPU, ALTCPU, ADAPTER, CLIP, LINE, PATH\n/,
    );
    assert.deepEqual(await linesOf(gateway), [OLD_LINE]);
    assert.equal((await sendSpi(gateway, STATUS_VECTOR)).OBJSTATE, "STARTED");
  });

  await t.step("saved on Windows or typed in lower case, it reads the same", async () => {
    const windows = OLD_FILE.replaceAll("\n", "\r\n");
    const variants = {
      "BOM": `\ufeff${windows}`,
      "UTF-16LE": Buffer.from(`\ufeff${windows}`, "utf16le"),
      "UTF-16BE": Buffer.from(`\ufeff${windows}`, "utf16le").swap16(),
      "UTF-16 without BOM": Buffer.from(windows, "utf16le"),
      "DOS": `${OLD_FILE.replaceAll("\n", " \t\r\n")}\x1a`,
      "lower case": OLD_FILE.toLowerCase().trimEnd(),
    };
    // One run for all, since a process is slow to start. Each variant must rebuild what has just been deleted.
    const script = Object.entries(variants).map(([name, content]) =>
      `STOP DEVICE *; DELETE DEVICE *; DELETE PROFILE #MYBSC
      OBEY "${save(name, content)}"
      INFO /OUT "${join(folder.path, `${name}.out`)}"/ *, OBEYFORM`
    );
    const clean = await printed(gateway, ["INFO *, OBEYFORM"]);
    await printed(gateway, [], { input: Buffer.from(`\ufeff${script.join("\r\n")}`, "utf16le") });
    for (const name in variants) assert.equal(Deno.readTextFileSync(join(folder.path, `${name}.out`)), clean, name);
    assert.deepEqual(await linesOf(gateway), [OLD_LINE]);
  });

  await t.step("a single command prints a table, and a warning is no failure", async () => {
    const { code, stdout } = await linegate(["scf", "start", "line", "$ENV1;", "STATUS LINE $*"], {
      env: { LINEGATE_URL: gateway.url },
    });
    const [warning, heading, row] = stdout.split("\n");
    assert.equal(code, 0);
    assert.match(warning, /^WARNING -16 /);
    assert.match(row, /^\$ENV1 +STARTED /);
    assert.equal(row.indexOf("virtual://env1"), heading.indexOf("Port"));
  });

  await t.step("--json prints a line for each command, and an error ends the run with 1", async () => {
    const { code, stdout, stderr } = await scf(gateway, ["--json", "STATS LINE $*; STOP LINE $NONE; STOP LINE $*"]);
    const [stats, refused, ...rest] = stdout.trimEnd().split("\n").map((line) => JSON.parse(line));
    assert.deepEqual([code, stats.ok, refused.ok, rest], [1, true, false, []]);
    assert.deepEqual([stats.objects[0].name, stats.objects[0].messagesSent], ["$ENV1", 0]);
    assert.equal(refused.objects[0].error.number, -17);
    assert.match(stderr, /^ERROR -17 ZCOM-ERR-OBJ-NOT-FOUND: /);
  });

  await t.step("a fault names its file, line and cause", async () => {
    const first = "STOP LINE $ENV1\r\n";
    save("inner.obey", Buffer.from(`\ufeff${first}\r\nALTER LINE $ENV1, &\r\n  RETRIES 999\r\n`, "utf16le"));
    const cases: [string, string | Uint8Array, RegExp][] = [
      ["outer.obey", `${first}OBEY inner.obey`, /inner.obey:4: RETRIES takes 0 to 255/],
      ["loop.obey", `${first}OBEY loop.obey`, /loop.obey:2: .*obey itself/],
      ["gone.obey", `${first}OBEY none`, /gone.obey:2: cannot read .*none: there is no such file/],
      ["ansi.obey", Buffer.from(`${first}== Zürich`, "latin1"), /ansi.obey:2: .*save the file as UTF-8/],
      ["state.obey", "VERSION\n\nALTER LINE $ENV1, RETRIES 1\nSTOP LINE $ENV1", /state.obey:3: ERROR -3 .*stop it/],
    ];
    for (const [name, content, cause] of cases) {
      const { code, stderr } = await scf(gateway, ["--obey", save(name, content)]);
      assert.equal(code, 1, name);
      assert.match(stderr, cause);
    }
    assert.deepEqual(await linesOf(gateway), [OLD_LINE]);
  });

  await t.step("OBEYFORM rebuilds the configuration on another gateway", async () => {
    await gateway.ok("PUT", "/v1/lines/SHOP", { protocol: "tinet", port: "virtual://shop", pollIntervalMs: 125 });
    await gateway.ok("PUT", "/v1/lines/SPARE", { protocol: "adm2", port: "virtual://spare", autostart: false });
    const saved = save("saved.obey", await printed(gateway, ["INFO DEVICE $ZZWAN.#*, OBEYFORM"]));
    await using other = await startGateway();
    await printed(other, ["--obey", saved]);
    assert.deepEqual(await linesOf(other), await linesOf(gateway));
  });

  await t.step("a server that is no gateway, or that has gone, is named", async () => {
    const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, () => new Response("hello"));
    const url = `http://127.0.0.1:${server.addr.port}`;
    const wrong = await scf({ url }, ["VERSION"]).finally(() => server.shutdown());
    assert.deepEqual([wrong.code, /is this a Linegate gateway/.test(wrong.stderr)], [1, true]);
    const hangsUp = Deno.listen({ hostname: "127.0.0.1", port: 0 });
    const accepted = hangsUp.accept().then((connection) => connection.close());
    const gone = await scf({ url: `127.0.0.1:${hangsUp.addr.port}` }, ["VERSION"]).finally(() => hangsUp.close());
    await accepted;
    assert.deepEqual([gone.code, /no answer from the gateway at http:/.test(gone.stderr)], [1, true]);
  });
});

Deno.test("--token gives SCF its role", async () => {
  using folder = scratchFolder();
  const token = (await linegate(["token", "create", "--role", "observer", "--data", folder.path])).stdout.trim();
  await using gateway = await startGateway({ data: folder.path });
  assert.match((await scf(gateway, ["VERSION"])).stderr, /answered 401: .*--token/);
  const { code, stdout, stderr } = await scf(gateway, ["--token", token, "VERSION; STOP LINE $*"]);
  assert.deepEqual([code, /LINEGATE/.test(stdout), /^ERROR -22 /.test(stderr)], [1, true, true]);
});

Deno.test("the same change by REST, SPI and SCF stores the same line, which survives kill -9", async () => {
  using folder = scratchFolder();
  const added = { protocol: "bisync-point-to-point", profile: "PENVBSC", station: "secondary", retries: 5 };
  const { retries: _, ...kept } = added;
  const expected = ["REST", "SCF", "SPI"].map((name) => ({
    name,
    state: "STARTED",
    definition: { ...kept, port: `virtual://${name}`, timeoutMs: 4500, speed: 9600 },
  }));
  {
    await using gateway = await startGateway({ data: folder.path });
    await gateway.ok("PUT", "/v1/lines/REST", { ...added, port: "virtual://REST" });
    await gateway.ok("PATCH", "/v1/lines/REST", { timeoutMs: 4500, speed: 9600, retries: null });

    await printed(gateway, [
      `ADD DEVICE $ZZWAN.#SCF, PROFILE PENVBSC, TYPE (7,0), PORT "virtual://SCF", SECONDARY, RETRIES 5
      ALTER DEVICE $ZZWAN.#SCF, TIMEOUT 450, SPEED 96, RESET RETRIES
      START DEVICE $ZZWAN.#SCF; START LINE $SCF`,
    ]);

    const device = { "PROFILE-NAME": "PENVBSC", DEVTYPE: 7, "DEV-SUBTYPE": 0, PORT: "virtual://SPI" };
    for (
      const command of [
        commandOf("ADD DEV $ZZWAN.#SPI", { ...device, STATION: "secondary", RETRIES: 5 }),
        commandOf("ALTER DEV $ZZWAN.#SPI", { "TIMEOUT-MS": 4500, SPEED: 9600, RESET: "retries" }),
        commandOf("START DEV $ZZWAN.#SPI"),
        commandOf("START LINE $SPI"),
      ]
    ) await sendSpi(gateway, encode(command));

    assert.deepEqual(await linesOf(gateway), expected);
    assert.equal((await gateway.stop("SIGKILL")).signal, "SIGKILL");
  }
  await using restarted = await startGateway({ data: folder.path });
  assert.deepEqual(await linesOf(restarted), expected);
});

Deno.test("STATUS DETAIL shows the mailbox of a line that has one", async () => {
  await using gateway = await startGateway();
  const line = { protocol: "async", port: "virtual://boxes", mailbox: {} };
  for (const name of ["A", "B"]) await gateway.ok("PUT", `/v1/lines/${name}`, line);
  await gateway.ok("PUT", "/v1/lines/C", { protocol: "async", port: "virtual://none" });
  await gateway.ok("POST", "/v1/lines/B/outbox", { text: "ONE" });
  await gateway.ok("GET", "/v1/lines/A/inbox?waitMs=60000");
  await gateway.ok("POST", "/v1/lines/A/stop");
  for (const text of ["TWO", "THREE"]) await gateway.ok("POST", "/v1/lines/A/outbox", { text });
  const shown = await printed(gateway, ["STATUS LINE $*, DETAIL"]);
  assert.match(shown, /\n\nName +Inbox +Outbox +In Doubt\n\$A +1 +2 +0\n\$B +0 +0 +0\n(?!\$C)/);
  const [{ inbox, outbox, inDoubt }] = JSON.parse(await printed(gateway, ["--json", "STATUS $A, DETAIL"])).objects;
  assert.deepEqual([inbox, outbox, inDoubt], [1, 2, 0]);
});
