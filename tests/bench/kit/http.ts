const [encoder, decoder] = [new TextEncoder(), new TextDecoder()];

export function requestBytes(method, path, body = undefined) {
  const text = body === undefined ? "" : JSON.stringify(body);
  const headers = `Host: 127.0.0.1\r\nContent-Type: application/json\r\nContent-Length: ${text.length}`;
  return encoder.encode(`${method} ${path} HTTP/1.1\r\n${headers}\r\n\r\n${text}`);
}

/** A kept-alive connection for ASCII bodies. Gives `ask(request, answered)`, for one request at a time. */
export function httpConnection(reactor, url) {
  const channel = reactor.connect(Number(new URL(url).port));
  let [text, answered] = ["", undefined];
  channel.onData = (bytes) => {
    text += decoder.decode(bytes);
    const bodyAt = text.indexOf("\r\n\r\n") + 4;
    if (bodyAt < 4 || text.length < bodyAt + Number(/content-length: (\d+)/i.exec(text)?.[1] ?? 0)) return;
    if (text[9] !== "2") throw new Error(`refused: ${text}`);
    const body = text.slice(bodyAt);
    text = "";
    answered(body);
  };
  return (request, then) => {
    answered = then;
    channel.write(request);
  };
}

/** The same for any number of requests at a time. It opens a connection whenever all that it has are busy. */
export function httpPool(reactor, url) {
  const idle = [];
  return (request, then) => {
    const ask = idle.pop() ?? httpConnection(reactor, url);
    ask(request, (body) => {
      idle.push(ask);
      then(body);
    });
  };
}
