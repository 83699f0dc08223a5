/** The web console and the API reference: a fixed list of files, which are no part of the OpenAPI document. */
import { createHash } from "node:crypto";
import { PACKAGE_ROOT } from "../../base/version.ts";
import type { Api } from "../route.ts";

const CONSOLE_FILES = [
  "api.js",
  "app.js",
  "chart.js",
  "docs.js",
  "dom.js",
  "events.js",
  "icon.svg",
  "inbox.js",
  "line-columns.js",
  "line-form.js",
  "line.js",
  "lines.js",
  "message.js",
  "nodes.js",
  "outbox.js",
  "requeue.js",
  "scf.js",
  "send.js",
  "style.css",
  "table.js",
  "tables.css",
  "trace.js",
  "traffic.js",
  "views.css",
];
const SWAGGER_FILES = ["swagger-ui-bundle.js", "swagger-ui.css"];

const MEDIA_TYPES: Readonly<Record<string, string>> = {
  html: "text/html; charset=utf-8",
  js: "text/javascript; charset=utf-8",
  css: "text/css; charset=utf-8",
  svg: "image/svg+xml",
};

const LOCAL_ONLY = "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; base-uri 'none'; " +
  "form-action 'none'; frame-ancestors 'none'";
/** With no trusted-types policy allowed, no string can become markup or script. */
const CONSOLE_POLICY = `${LOCAL_ONLY}; img-src 'self'; require-trusted-types-for 'script'; trusted-types 'none'`;
/** Swagger UI renders the document's Markdown as HTML, and has its icons inside its stylesheet. */
const REFERENCE_POLICY = `${LOCAL_ONLY}; img-src 'self' data:`;

interface Asset {
  readonly bytes: Uint8Array<ArrayBuffer>;
  readonly headers: Readonly<Record<string, string>>;
}

async function load(url: URL, policy: string): Promise<Asset> {
  const bytes = await Deno.readFile(url);
  return {
    bytes,
    headers: {
      "content-type": MEDIA_TYPES[url.pathname.split(".").at(-1)!],
      "content-security-policy": policy,
      "x-content-type-options": "nosniff",
      "referrer-policy": "same-origin",
      // A browser asks each time, so that an upgrade never leaves it with a mix of old and new modules.
      "cache-control": "no-cache",
      etag: `"${createHash("sha256").update(bytes).digest("base64url")}"`,
    },
  };
}

export function addWebRoutes({ app, accessControl }: Api): void {
  /** The file is found and read at its first request, so a gateway that nobody looks at pays nothing. */
  function serve(path: string, locate: () => URL, policy = CONSOLE_POLICY): void {
    let asset: Asset | undefined;
    app.get(path, async ({ req }) => {
      await accessControl.admit(req.raw, "public", undefined);
      const { bytes, headers } = asset ??= await load(locate(), policy);
      const isFresh = req.header("if-none-match")?.includes(headers.etag);
      return new Response(isFresh ? null : bytes, { status: isFresh ? 304 : 200, headers });
    });
  }

  const own = (name: string) => () => new URL(`api/console/${name}`, PACKAGE_ROOT);
  serve("/", own("index.html"));
  serve("/docs", own("docs.html"), REFERENCE_POLICY);
  for (const name of CONSOLE_FILES) serve(`/console/${name}`, own(name));
  for (const name of SWAGGER_FILES) {
    serve(`/docs/${name}`, () => new URL(import.meta.resolve(`swagger-ui-dist/${name}`)));
  }
}
