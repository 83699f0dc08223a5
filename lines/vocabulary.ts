/** The names and types of the layers below that the faces above need, since they import only from `lines/`. */
export { fromCheckedBase64 } from "../protocols/bytes.ts";
export type { Clock } from "../protocols/clock.ts";
export type { Content, Payload } from "../protocols/payload.ts";
export { LINE_STATES, type LineState, type ListChange, type ListDefinition } from "../protocols/protocol.ts";
export { PROTOCOL_NAMES, PROTOCOLS } from "../protocols/registry.ts";
export type { ProtocolName } from "../protocols/settings.ts";
export { utf8Of } from "../protocols/text.ts";
