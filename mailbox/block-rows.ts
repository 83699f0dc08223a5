/** The table of the blocks whose message has not ended yet: what is asked of it, and the statements that change it. */
import type { Database, Statement } from "../store/database.ts";
import { removeInSteps } from "../store/failure.ts";
import type { Part } from "./join-blocks.ts";
import { fromStored, type Stored, toStored } from "./stored-form.ts";

const REMOVAL_ROWS = 256;

export class BlockRows {
  constructor(private readonly line: string, private readonly database: Database) {}

  isEmpty(): boolean {
    return !this.database.one("SELECT 1 FROM inbox_blocks WHERE line = ? LIMIT 1", this.line);
  }

  /** In order, from block number `first` on. */
  parts(first = 0): Part[] {
    const sql = "SELECT details, body FROM inbox_blocks WHERE line = ? AND number >= ? ORDER BY number";
    return this.database.all<Stored>(sql, this.line, first).map(fromStored<Part>);
  }

  adding(number: number, part: Part): Statement {
    const { details, body } = toStored(part);
    return ["INSERT INTO inbox_blocks VALUES (?, ?, ?, ?)", this.line, number, details, body];
  }

  /** Cuts the message back to its first row. */
  cutShort(): Promise<void> {
    const sql = "SELECT number FROM inbox_blocks WHERE line = ? AND number > 0 ORDER BY number DESC LIMIT ?";
    return removeInSteps(REMOVAL_ROWS, async (rows) => {
      const last = this.database.all<{ number: number }>(sql, this.line, rows);
      if (last.length > 0) await this.database.commitFromReserve([this.removing(last.at(-1)!.number)]);
      return last.length;
    });
  }

  removing(first = 0): Statement {
    return ["DELETE FROM inbox_blocks WHERE line = ? AND number >= ?", this.line, first];
  }
}
