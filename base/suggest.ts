/** Which key somebody meant. */

/** What other programs call our keys, in lower case and without `_` or `-`. */
const OTHER_NAMES: Readonly<Record<string, readonly string[]>> = {
  speed: ["baud", "baudrate", "bitrate", "bps"],
  port: ["device", "path", "tty", "url", "host", "serialport", "comport"],
  dataBits: ["bytesize", "bits"],
  flowControl: ["rtscts", "xonxoff", "handshake"],
  terminators: ["delimiter", "eol"],
  charset: ["encoding"],
  protocol: ["type"],
  text: ["message", "body", "content", "payload", "msg"],
  data: ["base64", "bytes"],
  address: ["station", "terminal", "to"],
};

/** Longer keys are no misspellings, and would be slow to compare. */
const LONGEST_KEY = 40;
const SHORTEST_PREFIX = 4;

function plain(key: string): string {
  return key.toLowerCase().replace(/[\s_-]/g, "");
}

/** How many characters must be added, dropped, changed or swapped with their neighbour. */
function editDistance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    const row = rows[i] = [i];
    for (let j = 1; j <= b.length; j++) {
      const swapped = i > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1] ? rows[i - 2][j - 2] + 1 : Infinity;
      row[j] = Math.min(
        row[j - 1] + 1,
        rows[i - 1][j] + 1,
        rows[i - 1][j - 1] + Number(a[i - 1] !== b[j - 1]),
        swapped,
      );
    }
  }
  return rows[a.length][b.length];
}

/** The one of `known` that `given` most likely stands for, if any is close. */
export function suggestKey(given: string, known: readonly string[]): string | undefined {
  if (given.length > LONGEST_KEY) return;
  const word = plain(given);
  const within = (edits: number) => known.find((key) => editDistance(word, plain(key)) <= edits);
  return within(0) ??
    known.find((key) => OTHER_NAMES[key]?.includes(word)) ??
    known.find((key) => word.length >= SHORTEST_PREFIX && plain(key).startsWith(word)) ??
    (word.length > 2 ? within(1) : undefined) ??
    (word.length > 5 ? within(2) : undefined);
}
