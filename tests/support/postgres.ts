/** A PostgreSQL of a test's own, on a free loopback port. It needs the server's programs, as in Debian's `postgresql`. */
import assert from "node:assert/strict";
import { existsSync, globSync } from "node:fs";
import { dirname } from "node:path";
import pg from "pg";

export const PASSWORD = "s3cret-pw";
const USER = "linegate";

/** Debian keeps the server's programs off PATH. */
function programFolder() {
  const onPath = (Deno.env.get("PATH") ?? "").split(":").map((folder) => `${folder}/initdb`).filter(existsSync);
  const debian = globSync("/usr/lib/postgresql/*/bin/initdb").sort((a, b) =>
    b.localeCompare(a, "en", { numeric: true })
  );
  const [initdb] = [...debian, ...onPath];
  assert.ok(initdb, "this needs PostgreSQL's server: install Debian's postgresql, or put initdb on PATH");
  return dirname(Deno.realPathSync(initdb));
}

/** PostgreSQL refuses to run as root. */
function serverAccount() {
  if (Deno.uid() !== 0) return {};
  const [, uid, gid] = /^postgres:[^:]*:(\d+):(\d+)/m.exec(Deno.readTextFileSync("/etc/passwd")) ?? [];
  assert.ok(uid, "as root this needs the account postgres");
  return { uid: Number(uid), gid: Number(gid) };
}

export function freePort() {
  using listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  return listener.addr.port;
}

export function urlOf(ports: number[], database = USER) {
  return `postgres://${USER}:${PASSWORD}@${ports.map((port) => `127.0.0.1:${port}`)}/${database}`;
}

class Postgres {
  readonly port = freePort();
  /** For a user who owns the database, and is no superuser. */
  readonly url = urlOf([this.port]);
  readonly #folder = Deno.makeTempDirSync({ prefix: "linegate-postgres-" });
  readonly #data = `${this.#folder}/data`;
  #databases = 0;

  constructor() {
    this.#giveToServer(this.#folder);
  }

  #giveToServer(path: string) {
    const { uid, gid } = serverAccount();
    if (uid) Deno.chownSync(path, uid, gid);
  }

  async #run(program: string, ...args: string[]) {
    const options = { args, cwd: this.#folder, env: { LC_ALL: "C" }, ...serverAccount() };
    const { success, stderr } = await new Deno.Command(`${programFolder()}/${program}`, options).output();
    const log = () =>
      existsSync(`${this.#folder}/log`) ? Deno.readTextFileSync(`${this.#folder}/log`).slice(-2000) : "";
    if (!success) throw new Error(`${program} failed: ${new TextDecoder().decode(stderr)}${log()}`);
  }

  #control(...args: string[]) {
    return this.#run("pg_ctl", "-D", this.#data, "-l", `${this.#folder}/log`, "-w", "-t", "120", ...args);
  }

  #configure(settings: Record<string, unknown>) {
    const all = { port: this.port, listen_addresses: "127.0.0.1", unix_socket_directories: this.#folder, ...settings };
    const text = Object.entries(all).map(([name, value]) => `${name} = '${value}'\n`).join("");
    Deno.writeTextFileSync(`${this.#data}/postgresql.conf`, text, { append: true });
  }

  async #create({ tls, settings }: PostgresOptions) {
    const access = ["--auth-local=trust", "--auth-host=scram-sha-256", "-U", "postgres"];
    await this.#run("initdb", "-D", this.#data, "--no-sync", "-E", "UTF8", ...access);
    for (const [name, text] of tls ? [["server.crt", tls.cert], ["server.key", tls.key]] : []) {
      Deno.writeTextFileSync(`${this.#data}/${name}`, text, { mode: 0o600 });
      this.#giveToServer(`${this.#data}/${name}`);
    }
    this.#configure({ ssl: tls ? "on" : "off", shared_buffers: "32MB", wal_keep_size: "256MB", ...settings });
    await this.start();
    await this.sql(`CREATE ROLE ${USER} LOGIN PASSWORD '${PASSWORD}'`, "postgres");
    await this.sql(`CREATE DATABASE ${USER} OWNER ${USER}`, "postgres");
  }

  /** Runs SQL as the superuser, and gives its rows. */
  async sql(text: string, database = USER) {
    const client = new pg.Client({ host: this.#folder, port: this.port, user: "postgres", database });
    client.on("error", () => {});
    await client.connect();
    return await client.query(text).then(({ rows }) => rows).finally(() => client.end());
  }

  /** Another empty database on this server. */
  async newDatabase() {
    const name = `${USER}_${++this.#databases}`;
    await this.sql(`CREATE DATABASE ${name} OWNER ${USER}`, "postgres");
    return { name, url: urlOf([this.port], name), sql: (text: string) => this.sql(text, name) };
  }

  start() {
    return this.#control("start");
  }

  /** `immediate` is a crash. */
  async stop(mode: "fast" | "immediate" = "fast") {
    if (existsSync(`${this.#data}/postmaster.pid`)) await this.#control("stop", "-m", mode);
  }

  async restart(mode?: "fast" | "immediate") {
    await this.stop(mode);
    await this.start();
  }

  /** From its return on, every commit here waits for the standby. Give a gateway `urlOf` both ports. */
  async startStandby() {
    const standby = new Postgres();
    await standby.#orDispose(async () => {
      const from = ["-h", this.#folder, "-p", String(this.port), "-U", "postgres"];
      await standby.#run("pg_basebackup", "-D", standby.#data, "-R", "--no-sync", "--checkpoint=fast", ...from);
      standby.#configure({ wal_retrieve_retry_interval: "200ms" });
      await standby.start();
      await this.waitForStandbys("*");
      const sql = "SELECT 1 FROM pg_stat_replication WHERE sync_state = 'sync'";
      while ((await this.sql(sql)).length === 0) await this.sql("SELECT pg_sleep(0.05)");
    });
    return standby;
  }

  /** With no names, its standbys are asynchronous. */
  async waitForStandbys(names: string) {
    await this.sql(`ALTER SYSTEM SET synchronous_standby_names = '${names}'`);
    await this.sql("SELECT pg_reload_conf()");
  }

  /** Makes this standby a primary, which waits for no standby of its own. Stop the former primary first. */
  async promote() {
    await this.waitForStandbys("");
    await this.#control("promote");
  }

  async #orDispose(action: () => Promise<void>) {
    try {
      await action();
    } catch (error) {
      await this[Symbol.asyncDispose]();
      throw error;
    }
  }

  static async started(options: PostgresOptions) {
    const postgres = new Postgres();
    await postgres.#orDispose(() => postgres.#create(options));
    return postgres;
  }

  async [Symbol.asyncDispose]() {
    await this.stop("immediate");
    await Deno.remove(this.#folder, { recursive: true });
  }
}

export interface PostgresOptions {
  readonly tls?: { cert: string; key: string };
  /** For postgresql.conf. */
  readonly settings?: Record<string, unknown>;
}

export function startPostgres(options: PostgresOptions = {}) {
  return Postgres.started(options);
}
