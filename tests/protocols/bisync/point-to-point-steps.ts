/** Transcript steps that the point-to-point tests share. */
export const line = (options = {}) => `line ${JSON.stringify({ protocol: "bisync-point-to-point", ...options })}`;

/** Leaves the line in WRITE, with ACK0 due for the next block. */
export const WRITE_ONE = `
start write {"text": "ONE"}
> ENQ
< ACK0
> STX ['ONE' ETX] BCC
< ACK1
done {"error": 0, "lineState": "WRITE", "count": 7, "delivery": "yes"}`;

/** Leaves the line in READ, with ACK1 owed. */
export const READ_ONE = `
start read
< ENQ
> ACK0
< STX ['ONE' ETX] BCC
done {"error": 0, "lineState": "READ", "text": "ONE", "count": 7}`;
