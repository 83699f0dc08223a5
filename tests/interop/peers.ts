/** What the tests with other people's programs share. */
import { assertHas } from "../api/served.ts";
import { watch } from "../support/watched-process.ts";

export const EVERY_BYTE = Uint8Array.from({ length: 256 }, (_, value) => value);
/** Every value, then the pairs that Telnet and ttys rewrite. */
export const AWKWARD_BYTES = Uint8Array.of(...EVERY_BYTE, 0x0d, 0x00, 0x0d, 0x0a, 0xff, 0xff, 0x0d);

export const fromHex = (hex: string) => Uint8Array.fromHex(hex.replaceAll(" ", ""));

export function startPeer(command: string, args: string[]) {
  return watch(new Deno.Command(command, { args, stdin: "null", stdout: "piped", stderr: "piped" }).spawn());
}

/** For a program that cannot be told to choose its own. */
export function freePort() {
  using listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  return listener.addr.port;
}

/** Defines and opens a line, and gives its calls. */
export async function callsOn(gateway, name: string, definition: object) {
  const { line, open } = await gateway.openLine(name, definition);
  const call = (verb: string, body?: object) => gateway.ok("POST", `${open}/${verb}`, body);

  return {
    farEnd: line.farEnd,
    call,
    show: () => gateway.ok("GET", `/v1/lines/${name}`),

    /** Resolves once the call is pending, with what waits for its result. */
    async begin(verb: string, body?: object) {
      const { id } = await call(`${verb}?waitMs=0`, body);
      return () => gateway.ok("GET", `${open}/operations/${id}`);
    },

    /** An asynchronous line cuts its input wherever the bytes pause. */
    async readBytes(count: number) {
      const bytes = [];
      while (bytes.length < count) {
        const result = await call("read");
        assertHas(result, { error: 0 });
        bytes.push(...Uint8Array.fromBase64(result.message));
      }
      return Uint8Array.from(bytes);
    },
  };
}
