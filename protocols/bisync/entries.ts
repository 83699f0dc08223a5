/** How BISYNC spells the entries of an address list: the address's characters, then ENQ. */
import { concat } from "../../base/bytes.ts";
import { ERROR, Refusal } from "../../base/errors.ts";
import type { EntryFormat } from "../address-list.ts";
import { ENQ, EOT, NUL, SYN } from "../ascii.ts";
import { decodeText, encodeText } from "../text.ts";
import { isOrdinary, LONGEST_ID } from "./frame.ts";

/** An entry as it is received: without the SYNs and EOT before it. */
function asReceived(entry: Uint8Array): Uint8Array {
  return entry.subarray(entry.findIndex((byte) => byte !== SYN && byte !== EOT));
}

/** What a supervisor sends: the pads before an address go out, and those after its ENQ do not. */
export const SENT_ENTRIES: EntryFormat = {
  fromAddress(address, _kind, field) {
    if (address.length === 0 || address.length > LONGEST_ID) {
      throw new Refusal(ERROR.BAD_PARAMETER, `${field}: an address has 1 to ${LONGEST_ID} characters`);
    }
    return concat(encodeText(field, address, (code) => code <= 0x7f && isOrdinary(code)), ENQ);
  },
  fromTable(entry, field) {
    if (!entry.includes(ENQ)) throw new Refusal(ERROR.BAD_PARAMETER, `${field}: has no ENQ`);
    return entry.subarray(0, entry.indexOf(ENQ) + 1);
  },
  addressOf: (bytes) => decodeText(asReceived(bytes).subarray(0, -1)),
};

/** What a tributary listens for. In its table the ENQ may be left out. */
export const HEARD_ENTRIES: EntryFormat = {
  ...SENT_ENTRIES,
  fromTable(entry, field) {
    const end = entry.findIndex((byte) => byte === ENQ || byte === NUL);
    const heard = asReceived(concat(end < 0 ? entry : entry.subarray(0, end), ENQ));
    if (heard.length === 1 && !entry.includes(ENQ)) throw new Refusal(ERROR.BAD_PARAMETER, `${field}: has no address`);
    return heard;
  },
};
