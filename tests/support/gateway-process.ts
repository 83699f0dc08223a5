/** The real program, as a user runs it: its own process, its own permissions, a free loopback port. */
import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { RUN_OPTIONS } from "../../scripts/run-options.ts";

export const fromRoot = (path: string) => fileURLToPath(new URL(`../../${path}`, import.meta.url));

/** Long enough for a heavily loaded machine. It is no measure of speed. */
const WAIT_LIMIT_MS = 60_000;

/** Deno's arguments, up to the program's own. */
export const RUN_LINEGATE = [...RUN_OPTIONS.args, "--config", fromRoot("deno.json"), fromRoot("main.ts")];

/** `root` is the folder of another copy of the source, to run in place of this one. */
type SpawnOptions = Deno.CommandOptions & { root?: string };

export function spawnLinegate(args: string[], { root, ...options }: SpawnOptions = {}) {
  const program = root ? [...RUN_OPTIONS.args, "--config", `${root}/deno.json`, `${root}/main.ts`] : RUN_LINEGATE;
  return new Deno.Command(Deno.execPath(), {
    args: [...program, ...args],
    stdin: "null",
    stdout: "piped",
    stderr: "piped",
    ...options,
    env: { ...RUN_OPTIONS.env, NO_COLOR: "1", ...options.env },
  }).spawn();
}

/** Runs a command to its end. */
export async function linegate(
  args: string[],
  { input, ...options }: SpawnOptions & { input?: string | Uint8Array } = {},
) {
  const child = spawnLinegate(args, { ...options, stdin: input === undefined ? "null" : "piped" });
  if (input !== undefined) await new Blob([input as BlobPart]).stream().pipeTo(child.stdin);
  const { code, stdout, stderr } = await child.output();
  return { code, stdout: new TextDecoder().decode(stdout), stderr: new TextDecoder().decode(stderr) };
}

/** Asks until the answer is truthy, and gives it. */
export async function eventually<T>(ask: () => T | Promise<T>, what: string = String(ask)): Promise<NonNullable<T>> {
  for (const deadline = Date.now() + WAIT_LIMIT_MS; Date.now() < deadline; await sleep(10)) {
    const answer = await ask();
    if (answer) return answer;
  }
  throw new Error(`never happened: ${what}`);
}

export function scratchFolder() {
  const path = Deno.makeTempDirSync({ prefix: "linegate-test-" });
  return { path, [Symbol.dispose]: () => Deno.removeSync(path, { recursive: true }) };
}

export interface Answer {
  status: number;
  headers: Headers;
  text: string;
  body?: ReturnType<typeof JSON.parse>;
}

/** Requests to one gateway. `inspect` sees each answer. */
export function clientOf(
  url: string,
  token?: string,
  inspect?: (method: string, path: string, answer: Answer) => void,
) {
  async function request(method: string, path: string, body?: unknown, init: RequestInit = {}) {
    const response = await fetch(url + path, {
      method,
      body: body === undefined ? undefined : JSON.stringify(body),
      ...init,
      headers: { ...token && { authorization: `Bearer ${token}` }, ...init.headers },
    });
    const text = await response.text();
    const isJson = text !== "" && response.headers.get("content-type")?.includes("json");
    const { status, headers } = response;
    const answer = { status, headers, text, body: isJson ? JSON.parse(text) : undefined };
    inspect?.(method, path, answer);
    return answer;
  }

  /** The body of a request that must succeed. */
  async function ok(...asked: Parameters<typeof request>) {
    const { status, text, body } = await request(...asked);
    assert.ok(status < 300, `${asked[0]} ${asked[1]} gave ${status} ${text}`);
    return body;
  }

  /** Defines a line and opens it. `open` is the path that its calls begin with. */
  async function openLine(name: string, definition: object) {
    const line = await ok("PUT", `/v1/lines/${name}`, definition);
    return { line, open: `/v1/lines/${name}/opens/${(await ok("POST", `/v1/lines/${name}/opens`)).id}` };
  }

  return { url, request, ok, openLine };
}

/** Starts `linegate serve`. Without `data` it gets a folder of its own, which goes when it does. */
export async function startGateway(
  { data, args = [], token, root }: { root?: string; data?: string; args?: string[]; token?: string } = {},
) {
  const scratch = data ? undefined : scratchFolder();
  const folder = data ?? scratch!.path;
  const child = spawnLinegate(["serve", "--listen", "127.0.0.1:0", "--data", folder, ...args], { root });
  const output = { stdout: "", stderr: "" };
  const listening = Promise.withResolvers<string>();
  const drained = Promise.all((["stdout", "stderr"] as const).map(async (name) => {
    for await (const text of child[name].pipeThrough(new TextDecoderStream())) {
      output[name] = (output[name] + text).slice(-1_000_000);
      const url = /listening on (\S+)\n/.exec(output.stdout)?.[1];
      if (url) listening.resolve(url);
    }
  }));
  let hasEnded = false;
  const ended = Promise.all([child.status, drained]).then(([status]) => {
    hasEnded = true;
    listening.reject(new Error(`the gateway ended with ${status.code}: ${output.stderr}`));
    return status;
  });

  function stop(signal: Deno.Signal = "SIGTERM") {
    try {
      if (!hasEnded) child.kill(signal);
    } catch {
      // It has just ended by itself.
    }
    return ended;
  }

  return {
    ...clientOf(await listening.promise, token),
    data: folder,
    pid: child.pid,
    output,
    ended,
    stop,
    async [Symbol.asyncDispose]() {
      await stop();
      scratch?.[Symbol.dispose]();
    },
  };
}

export type GatewayProcess = Awaited<ReturnType<typeof startGateway>>;
