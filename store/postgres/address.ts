/** A PostgreSQL URL, as libpq writes it. No message from here has the password, or the URL that holds it. */
import type { ConnectionOptions } from "node:tls";

const DEFAULT_PORT = 5432;
const SSL_MODES = ["disable", "prefer", "require", "verify-ca", "verify-full"];
const PARAMETERS = ["host", "port", "user", "password", "dbname", "options", "application_name"]
  .concat("sslmode", "sslrootcert", "sslcert", "sslkey");
/** The primary is always chosen, within the gateway's own time limit. */
const IGNORED_PARAMETERS = ["target_session_attrs", "connect_timeout"];
const URL_FORM = /^postgres(?:ql)?:\/\/(?:([^:@/?]*)(?::([^@/?]*))?@)?([^/?@]*)(?:\/([^?@]*))?(?:\?(.*))?$/;
const HOST_FORM = /^(?:\[([\da-f:.]+)\]|([^:[\]]*))(?::(\d{1,5}))?$/i;

export interface Host {
  /** A name, an address, or the folder of a Unix socket. */
  readonly host: string;
  readonly port: number;
}

export interface Address {
  readonly hosts: readonly Host[];
  readonly user: string;
  readonly password?: string;
  readonly database: string;
  readonly options?: string;
  readonly applicationName: string;
  readonly tls?: ConnectionOptions;
  /** A server that offers no TLS is used without. */
  readonly isTlsOptional: boolean;
  /** The URL without its password and parameters. */
  readonly shown: string;
}

function refusal(reason: string): Error {
  return new Error(`the store's URL ${reason}`);
}

const MALFORMED = "must be like postgres://USER:PASSWORD@HOST:PORT,HOST:PORT/DATABASE, with @ / ? % in a password " +
  "written as %40 %2F %3F %25";

function decoded(text: string | undefined): string | undefined {
  try {
    return text ? decodeURIComponent(text) : undefined;
  } catch {
    throw refusal(MALFORMED);
  }
}

function parametersOf(query = ""): Record<string, string | undefined> {
  const pairs = query.split("&").filter(Boolean).map((pair) => pair.split(/=(.*)/s, 2).map(decoded));
  if (pairs.some(([name = ""]) => ![...PARAMETERS, ...IGNORED_PARAMETERS].includes(name))) {
    // It is not named, since it may be a piece of a password.
    throw refusal(`has a parameter that is none of ${PARAMETERS.join(", ")}. It ${MALFORMED}`);
  }
  return Object.fromEntries(pairs);
}

function hostOf(text: string, defaultPort: string | undefined): Host {
  const [found, bracketed, plain, digits = defaultPort] = HOST_FORM.exec(text) ?? [];
  const port = Number(digits ?? DEFAULT_PORT);
  if (found === undefined || !(port >= 1 && port <= 65_535)) throw refusal(MALFORMED);
  return { host: bracketed ?? decoded(plain) ?? "localhost", port };
}

function tlsOf(mode: string, parameters: Record<string, string | undefined>): ConnectionOptions | undefined {
  if (!SSL_MODES.includes(mode)) throw refusal(`has an sslmode that is none of ${SSL_MODES.join(", ")}`);
  if (mode === "disable") return;
  const [ca, cert, key] = ["sslrootcert", "sslcert", "sslkey"].map((name) => {
    const path = parameters[name];
    try {
      return path === undefined || path === "system" ? undefined : Deno.readTextFileSync(path);
    } catch (error) {
      throw refusal(`has an ${name} that cannot be read: ${(error as Error).message}`);
    }
  });
  // As in libpq, `require` checks the certificate's issuer if it is given one.
  const rejectUnauthorized = mode.startsWith("verify") || (mode === "require" && ca !== undefined);
  return { ca, cert, key, rejectUnauthorized, ...mode !== "verify-full" && { checkServerIdentity: () => undefined } };
}

export function shownHost({ host, port }: Host): string {
  return `${host.includes(":") ? `[${host}]` : host}:${port}`;
}

export function parseAddress(url: string): Address {
  const [found, givenUser, password, givenHosts, path, query] = URL_FORM.exec(url) ?? [];
  if (found === undefined) throw refusal(MALFORMED);
  const parameters = parametersOf(query);
  const ports = parameters.port?.split(",") ?? [];
  const hosts = (parameters.host ?? givenHosts).split(",").map((host, index) => hostOf(host, ports[index] ?? ports[0]));
  const user = parameters.user ?? decoded(givenUser);
  if (!user) throw refusal("names no user, as in postgres://USER@HOST/DATABASE");
  const database = parameters.dbname ?? decoded(path) ?? user;
  const { sslmode = "prefer", options, application_name: applicationName = "linegate" } = parameters;
  return {
    hosts,
    user,
    password: parameters.password ?? decoded(password),
    database,
    options,
    applicationName,
    tls: tlsOf(sslmode, parameters),
    isTlsOptional: sslmode === "prefer",
    shown: `postgres://${user}@${hosts.map(shownHost).join(",")}/${database}`,
  };
}
