/** Who is asking, and whether they may. */
import { isIPv4 } from "node:net";
import { ERROR, Refusal } from "../base/errors.ts";
import { quote } from "../base/refusal.ts";
import { LOCAL_CALLER, maySee, type Principal, type Role, ROLES, type TokenRing } from "../gateway/tokens.ts";
import { canonicalName } from "../lines/config/names.ts";
import { HttpRefusal } from "./problem.ts";

/** The roles that each kind of route lets in. An application is also held to its own lines. */
export const ACCESS = {
  public: undefined,
  view: ROLES,
  observe: ["observer", "operator"],
  use: ["application", "operator"],
  operate: ["operator"],
} as const satisfies Record<string, readonly Role[] | undefined>;

export type Access = keyof typeof ACCESS;

/** With no token set up, whoever is on this machine. */
const LOCAL: Principal = { name: LOCAL_CALLER, role: "operator" };
const ANONYMOUS: Principal = { name: "anonymous", role: "application", lines: [] };

/** What is looked at of a request. */
type Caller = Pick<Request, "headers" | "url">;

export function isLoopback(hostname: string): boolean {
  if (isIPv4(hostname)) return hostname.startsWith("127.");
  return ["localhost", "::1", "[::1]"].includes(hostname.toLowerCase());
}

export class AccessControl {
  /** Nearly every request has the same Host as the one before. */
  #lastGoodHost: string | undefined;

  constructor(private readonly tokens: TokenRing) {}

  get tokenRequired(): boolean {
    return this.tokens.required;
  }

  /** Refuses with 401 or 403, or says who it is. It waits only if the tokens have to be read. */
  admit(caller: Caller, access: Access, line: string | undefined): Principal | Promise<Principal> {
    if (this.tokens.isFresh) return this.#check(caller, access, line);
    return this.tokens.refresh().then(() => this.#check(caller, access, line));
  }

  #check(caller: Caller, access: Access, line: string | undefined): Principal {
    const isOpen = !this.tokens.required;
    if (isOpen) this.#checkNotFromWebPage(caller);
    const roles: readonly Role[] | undefined = ACCESS[access];
    if (!roles) return ANONYMOUS;
    const authorization = caller.headers.get("authorization");
    if (isOpen && authorization === null) return LOCAL;
    const principal = this.#identify(authorization);
    if (!roles.includes(principal.role)) {
      throw new Refusal(
        ERROR.NOT_PERMITTED,
        `this needs the role ${roles.join(" or ")}, and token ${principal.name} is an ${principal.role}`,
      );
    }
    if (line !== undefined && !maySee(principal, canonicalName(line))) {
      throw new Refusal(ERROR.NOT_PERMITTED, `token ${principal.name} is not for line ${canonicalName(line)}`);
    }
    return principal;
  }

  #identify(authorization: string | null): Principal {
    const token = /^Bearer +(\S+) *$/i.exec(authorization ?? "")?.[1];
    const principal = token && this.tokens.find(token);
    if (principal) return principal;
    const reason = token ? "this token is unknown or revoked" : "give a token, as `Authorization: Bearer TOKEN`";
    throw new HttpRefusal(401, ERROR.NOT_PERMITTED, reason, {
      "www-authenticate": token ? 'Bearer error="invalid_token"' : "Bearer",
    });
  }

  /** A page can make a browser call loopback, directly or by rebinding its own name. It cannot forge these headers. */
  #checkNotFromWebPage({ headers, url }: Caller): void {
    // HTTP/2 has no Host header: the name comes as the URL's authority.
    const host = headers.get("host") ?? URL.parse(url)?.host ?? "";
    if (host !== this.#lastGoodHost) {
      if (!isLoopback(host.replace(/:\d+$/, ""))) {
        throw new Refusal(
          ERROR.NOT_PERMITTED,
          `Host ${quote(host)} is foreign: with no token set up, only loopback names are served`,
        );
      }
      this.#lastGoodHost = host;
    }
    const origin = headers.get("origin");
    if (origin !== null && origin !== `http://${host}` && origin !== `https://${host}`) {
      throw new Refusal(
        ERROR.NOT_PERMITTED,
        `Origin ${quote(origin)} is foreign: with no token set up, other sites are not served`,
      );
    }
  }
}
