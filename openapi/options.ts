/** The client's options, and the mistakes in them that would otherwise pass in silence. */

const DEFAULT_URL = "http://127.0.0.1:8470";
const LONGEST_WAIT_MS = 120_000;
/** The longest delay that a timer takes. */
const LONGEST_TIMER_MS = 2 ** 31 - 1 - LONGEST_WAIT_MS;

/** A gateway, or several nodes on one database, best first. */
export type Urls = string | URL | readonly (string | URL)[];

export interface ClientOptions {
  /** A gateway, or a list of nodes on one database. Default `http://127.0.0.1:8470`. */
  readonly url?: Urls;
  /** From `linegate token create`. */
  readonly token?: string;
  /** How long a request is repeated after its first failure. Default 60000; `Infinity` never gives up. */
  readonly retryForMs?: number;
  /** The length of one long poll. Keep it below the idle limit of any proxy. Default 25000. */
  readonly waitMs?: number;
  /** A connection counts as dead when its answer is this late, beyond any long poll. Default 15000. */
  readonly timeoutMs?: number;
  /** In place of the global one, for a private certificate authority or a proxy. */
  readonly fetch?: (request: Request) => Promise<Response>;
}

export interface Settings extends Omit<ClientOptions, "url"> {
  /** With no slash at the end. */
  readonly urls: readonly string[];
  readonly retryForMs: number;
  readonly waitMs: number;
  readonly timeoutMs: number;
}

/** What other clients call each option. */
const OTHER_NAMES: Readonly<Record<keyof ClientOptions, RegExp>> = {
  url: /^((base|gateway|server)_?)?ur[li]s?$|^(host|hostname|endpoint|address|server|node)s?$/i,
  token: /^((access|auth|bearer|api)_?)?token$|^(auth|bearer|api_?key)$/i,
  retryForMs: /^retr(ies|y(for)?(ms)?)$/i,
  waitMs: /^wait(ms)?$/i,
  timeoutMs: /^timeout(ms)?$/i,
  fetch: /^fetch$/i,
};

/** The same for the options of a method. */
const OTHER_NAMES_IN_CALLS = {
  idempotencyKey: /^(idempotency[-_]?)?key$/i,
  after: /^(after|since|from|cursor|seq)(_?seq)?$/i,
  blocks: /^(with_?)?blocks?$/i,
  signal: /^(abort_?)?(signal|controller)$/i,
} as const;

/** A key or a cursor that went unnoticed would send a message twice, or deliver one twice. */
export function checkCallOptions(options: object, ...known: (keyof typeof OTHER_NAMES_IN_CALLS)[]): void {
  if (typeof options !== "object" || options instanceof AbortSignal) {
    throw new TypeError(`the options are an object, such as {${known.join(", ")}}`);
  }
  for (const key of Object.keys(options)) {
    const meant = known.find((name) => !(name in options) && OTHER_NAMES_IN_CALLS[name].test(key));
    if (meant) throw new TypeError(`there is no option ${key}; did you mean ${meant}?`);
  }
}

/** A key that is like no option is let through beside a `url`, since a program may pass its whole configuration. */
function checkKeys(options: ClientOptions): void {
  const known = Object.keys(OTHER_NAMES) as (keyof ClientOptions)[];
  for (const key of Object.keys(options).filter((key) => !Object.hasOwn(OTHER_NAMES, key))) {
    const meant = known.find((name) => options[name] === undefined && OTHER_NAMES[name].test(key));
    if (meant) throw new TypeError(`there is no option ${key}; did you mean ${meant}?`);
    if (options.url === undefined) throw new TypeError(`there is no option ${key}; there are ${known.join(", ")}`);
  }
}

function checkedUrl(given: unknown): string {
  const url = given instanceof URL ? given.href : given;
  if (typeof url !== "string" || !/^https?:\/\//i.test(url) || !URL.canParse(url)) {
    throw new TypeError(`url must be like ${DEFAULT_URL}, or an array of such, not ${JSON.stringify(url)}`);
  }
  return url.replace(/\/+$/, "");
}

function inRange(name: string, value: number, least: number, most: number): number {
  if ((Number.isInteger(value) || value === Infinity) && value >= least && value <= most) return value;
  throw new RangeError(`${name} must be a whole number from ${least} to ${most}, not ${value}`);
}

export function settingsOf(given: ClientOptions | Urls, more: ClientOptions = {}): Settings {
  const isUrl = typeof given !== "object" || given instanceof URL || Array.isArray(given);
  if (isUrl && typeof more !== "object") throw new TypeError("after the URL come options, such as {token}");
  const options = (isUrl ? { ...more, url: given } : given) as ClientOptions;
  checkKeys(options);
  const { url = DEFAULT_URL, token, fetch } = options;
  const urls = [...new Set([url].flat().map(checkedUrl))];
  if (urls.length === 0) throw new TypeError("url is an empty list");
  if (token && !/^[!-~]+$/.test(token)) throw new TypeError("token has white space or a character beyond ASCII");
  return {
    urls,
    token,
    fetch,
    waitMs: inRange("waitMs", options.waitMs ?? 25_000, 1, LONGEST_WAIT_MS),
    retryForMs: inRange("retryForMs", options.retryForMs ?? 60_000, 0, Infinity),
    timeoutMs: inRange("timeoutMs", options.timeoutMs ?? 15_000, 1, LONGEST_TIMER_MS),
  };
}
