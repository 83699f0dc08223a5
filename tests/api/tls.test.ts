import assert from "node:assert/strict";
import { once } from "node:events";
import { connect } from "node:http2";
import { join } from "node:path";
import { selfSignedCertificate } from "../support/certificate.ts";
import { linegate, scratchFolder, startGateway } from "../support/gateway-process.ts";

function certificateIn(folder: string) {
  const { cert, key } = selfSignedCertificate();
  const [certPath, keyPath] = [join(folder, "cert.pem"), join(folder, "key.pem")];
  Deno.writeTextFileSync(certPath, cert.replaceAll("\n", "\r\n"));
  Deno.writeTextFileSync(keyPath, key);
  return { cert, certPath, keyPath };
}

Deno.test("with a certificate the gateway serves HTTPS only, and guards it over HTTP/1.1 and HTTP/2", async () => {
  using folder = scratchFolder();
  const { cert, certPath, keyPath } = certificateIn(folder.path);
  await using gateway = await startGateway({ args: ["--tls-cert", certPath, "--tls-key", keyPath] });
  assert.match(gateway.url, /^https:/);
  await assert.rejects(fetch(`${gateway.url}/healthz`));
  await assert.rejects(fetch(`${gateway.url.replace("https", "http")}/healthz`));
  using client = Deno.createHttpClient({ caCerts: [cert], http2: false, allowHost: true });
  const byHttp1 = async (headers) => (await gateway.request("GET", "/v1/lines", undefined, { client, headers })).status;
  const session = connect(gateway.url, { ca: cert });
  using _session = { [Symbol.dispose]: () => session.destroy() };
  async function byHttp2({ host = new URL(gateway.url).host, ...headers }) {
    const request = session.request({ ":path": "/v1/lines", ":authority": host, ...headers }).resume();
    return (await once(request, "response"))[0][":status"];
  }
  for (const statusWith of [byHttp1, byHttp2]) {
    assert.equal(await statusWith({ host: "rebound.example" }), 403);
    assert.equal(await statusWith({ origin: "https://page.example" }), 403);
    assert.equal(await statusWith({ origin: gateway.url }), 200);
  }
});

Deno.test("a certificate that cannot be used stops the start with the cause", async () => {
  using one = scratchFolder();
  using other = scratchFolder();
  const [{ certPath, keyPath }, stranger] = [certificateIn(one.path), certificateIn(other.path)];
  const cases = [
    [["--tls-cert", certPath], /go together/],
    [["--tls-cert", keyPath, "--tls-key", certPath], /cannot serve HTTPS/],
    [["--tls-cert", certPath, "--tls-key", stranger.keyPath], /cannot serve HTTPS.*KeyMismatch/],
  ];
  for (const [args, cause] of cases) {
    const { code, stderr } = await linegate(["serve", "--listen", "127.0.0.1:0", "--data", one.path, ...args], {
      signal: AbortSignal.timeout(30_000),
    });
    assert.match(stderr, cause);
    assert.equal(code, 1);
  }
});
