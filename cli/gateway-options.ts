/** How a command finds a running gateway. */
import { type Command, Option } from "commander";
import { quote } from "../base/refusal.ts";
import { DEFAULT_ADDRESS } from "./options.ts";
import { readTextFile } from "./text-file.ts";

export interface GatewayOptions {
  readonly url: string;
  readonly token?: string;
  readonly caFile?: string;
}

export interface GatewayAddress {
  /** It ends with a slash. */
  readonly base: URL;
  readonly token: string | undefined;
  /** For `fetch`, where a certificate was given. */
  readonly client: Deno.HttpClient | undefined;
}

export function withGatewayOptions(command: Command): Command {
  return command
    .addOption(new Option("--url <url>", "the gateway").env("LINEGATE_URL").default(`http://${DEFAULT_ADDRESS}`))
    .addOption(new Option("--token <token>", "a bearer token").env("LINEGATE_TOKEN"))
    .addOption(new Option("--ca-file <file>", "a PEM certificate to trust for HTTPS").env("LINEGATE_CA_FILE"));
}

async function trusting(caFile: string): Promise<Deno.HttpClient> {
  const pem = await readTextFile(caFile);
  if (!pem.includes("-----BEGIN CERTIFICATE-----")) throw new Error(`${caFile} holds no PEM certificate`);
  return Deno.createHttpClient({ caCerts: [pem] });
}

export async function gatewayAddressOf({ url, token, caFile }: GatewayOptions): Promise<GatewayAddress> {
  const base = URL.parse(`${/^\w+:\/\//.test(url) ? "" : "http://"}${url.replace(/\/*$/, "/")}`);
  if (!base || !/^https?:$/.test(base.protocol)) throw new Error(`--url ${quote(url)} is no HTTP or HTTPS address`);
  const client = caFile === undefined ? undefined : await trusting(caFile);
  const bearer = token?.trim() || undefined;
  if (bearer && !/^[!-~]+$/.test(bearer)) throw new Error("the token has a character that no token has");
  return { base, token: bearer, client };
}
