import type { GatewayOptions } from "./gateway-options.ts";

/** The options of `linegate scf`. */
export interface ScfOptions extends GatewayOptions {
  readonly obey?: string;
  readonly json?: boolean;
}
