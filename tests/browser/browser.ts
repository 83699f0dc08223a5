/** Headless Chromium, with a page that keeps a list of everything that should never happen in it. */
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";

/** Long enough for a heavily loaded machine. It is no measure of speed. */
const PATIENCE_MS = 45_000;

/** These keep Chromium itself off the network. */
const FLAGS = [
  "--disable-gpu",
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
];

function findChromium() {
  const onPath = (Deno.env.get("PATH") ?? "").split(delimiter).map((folder) => join(folder, "chromium"));
  const path = Deno.env.get("CHROMIUM") || onPath.find((candidate) => existsSync(candidate));
  assert.ok(path, "these tests need Chromium: put `chromium` on PATH, or its full path in CHROMIUM");
  return path;
}

export async function launchBrowser() {
  const browser = await chromium.launch({ executablePath: findChromium(), args: FLAGS });

  /** Disposing of the tab fails if it threw, broke the content security policy, or asked another origin. */
  async function visit(url: string, options = {}) {
    const context = await browser.newContext({ viewport: { width: 1280, height: 800 }, ...options });
    context.setDefaultTimeout(PATIENCE_MS);
    const page = await context.newPage();
    const faults: string[] = [];
    page.on("pageerror", (error) => faults.push(`uncaught: ${error.message}`));
    page.on("dialog", (dialog) => {
      faults.push(`dialog: ${dialog.message()}`);
      dialog.dismiss();
    });
    page.on("request", (request) => {
      const { protocol, origin } = new URL(request.url());
      if (protocol !== "data:" && origin !== new URL(url).origin) faults.push(`request: ${request.url()}`);
    });
    await page.exposeFunction("reportViolation", (what: string) => faults.push(`policy: ${what}`));
    await page.addInitScript(`addEventListener("securitypolicyviolation",
      (event) => reportViolation(event.effectiveDirective + " " + event.blockedURI))`);
    await page.goto(url);
    return {
      page,
      faults,
      async [Symbol.asyncDispose]() {
        await context.close();
        assert.deepEqual(faults, []);
      },
    };
  }

  return { visit, [Symbol.asyncDispose]: () => browser.close() };
}
