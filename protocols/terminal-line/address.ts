import { ERROR, Refusal } from "../../base/errors.ts";
import { NUL } from "../ascii.ts";
import { encodeText } from "../text.ts";
import { isText } from "./block.ts";

/** A terminal's address is one character. It may be space or DEL; fill and framing characters are refused. */
export function addressCharacter(address: string, field: string): number {
  if (address.length !== 1) {
    throw new Refusal(ERROR.BAD_PARAMETER, `${field}: an address is one character, not ${address.length}`);
  }
  return encodeText(field, address, (code) => isText(code) && code !== NUL)[0];
}
