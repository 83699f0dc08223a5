import { ERROR, Refusal } from "../../base/errors.ts";
import type { NodeRow } from "../../store/membership.ts";

/** The request has done nothing, and is for another node: `node`, or whichever has the line by now. */
export class NotHere extends Refusal {
  constructor(message: string, readonly node?: NodeRow) {
    super(ERROR.LINE_DOWN, message);
  }
}

/** The request was passed to a node that has not answered, so it may have been carried out. */
export class Unanswered extends Refusal {
  constructor(node: string, cause: string) {
    super(ERROR.LINE_DOWN, `node ${node} has not answered (${cause}), and may have carried the request out`);
  }
}
