/** Clients that `fetch` cannot be: one that reads server-sent events, and one that writes a request by hand. */
import assert from "node:assert/strict";

/** Opens a stream of server-sent events. `next` gives undefined once the gateway has ended it. */
export async function subscribe({ url, token }: { url: string; token?: string }, path: string, headers = {}) {
  const response = await fetch(url + path, {
    headers: { accept: "text/event-stream", ...token && { authorization: `Bearer ${token}` }, ...headers },
  });
  assert.deepEqual([response.status, response.headers.get("content-type")], [200, "text/event-stream"]);
  const reader = response.body!.pipeThrough(new TextDecoderStream()).getReader();
  let unread = "";

  async function next() {
    while (true) {
      const end = unread.indexOf("\n\n");
      if (end >= 0) {
        const event = /^id: (\d+)\ndata: ([^\n]*)$/.exec(unread.slice(0, end));
        unread = unread.slice(end + 2);
        if (event) return { id: event[1], data: JSON.parse(event[2]) };
      } else {
        const { value } = await reader.read();
        if (value === undefined) return;
        unread += value;
      }
    }
  }

  return { next, [Symbol.asyncDispose]: () => reader.cancel().catch(() => {}) };
}

/** Sends a request's head and whatever there is of its body, and reads nothing until `answer` is called. */
export async function rawRequest(
  url: string,
  request: string,
  headers: Record<string, string | number> = {},
  body = "",
) {
  const { hostname, port, host } = new URL(url);
  const socket = await Deno.connect({ hostname, port: Number(port) });
  const fields = Object.entries({ host, connection: "close", ...headers }).map(([name, value]) => `${name}: ${value}`);

  async function send(text: string) {
    for (let bytes = new TextEncoder().encode(text); bytes.length > 0;) {
      bytes = bytes.subarray(await socket.write(bytes));
    }
  }

  /** For an answer in ASCII that has a Content-Length. Closes the connection. */
  async function answer() {
    let [received, head, text] = ["", "", ""];
    for await (const bytes of socket.readable) {
      [head, text] = (received += new TextDecoder().decode(bytes)).split("\r\n\r\n");
      if (text?.length === Number(/^content-length: (\d+)/im.exec(head)?.[1])) break;
    }
    const [statusLine, ...lines] = head.split("\r\n");
    const headers = new Headers(lines.map((line) => line.split(/: (.*)/, 2) as [string, string]));
    const isJson = headers.get("content-type")?.includes("json");
    return { status: Number(statusLine.split(" ")[1]), headers, text, body: isJson ? JSON.parse(text) : undefined };
  }

  function close() {
    try {
      socket.close();
    } catch {
      // Reading the answer has closed it.
    }
  }

  await send([`${request} HTTP/1.1`, ...fields, "", body].join("\r\n"));
  return { send, answer, close, [Symbol.dispose]: close };
}
