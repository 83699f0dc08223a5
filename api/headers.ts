/** The request headers that choose an answer's form and address. */
import { parseAccept } from "hono/utils/accept";
import { PROBLEM_TYPE } from "./problem.ts";

const PATH_PREFIX = /^(\/[\w.~%!$&'()*+;=:@-]+)*$/;

/** Whether an Accept header names `type` itself, and likes JSON no better. */
export function prefersToJson(accept: string | undefined, type: string): boolean {
  // Most requests end here.
  if (!accept?.toLowerCase().includes(type)) return false;
  const ranges = parseAccept(accept.toLowerCase());
  const weightOf = (range: string) => ranges.find((each) => each.type === range)?.q;
  const weight = weightOf(type) ?? 0;
  const json = weightOf("application/json");
  // A generated client names all of a route's types, its refusals' too, and can read only JSON.
  if (weight === json && weightOf(PROBLEM_TYPE) !== undefined) return false;
  return weight > 0 && weight >= (json ?? weightOf("application/*") ?? weightOf("*/*") ?? 0);
}

/** The path under which proxies show the gateway, from X-Forwarded-Prefix. What could name another host counts as none. */
export function pathPrefixOf(header: string | undefined): string {
  const prefix = header?.split(",").map((part) => part.trim().replace(/\/$/, "")).join("") ?? "";
  return PATH_PREFIX.test(prefix) ? prefix : "";
}
