/** What each protocol needs before it can READ or WRITE. */
export const LISTS = {
  "bisync-supervisor": { poll: ["AA"], select: ["aa"], pollingType: 1 },
  "bisync-tributary": { poll: ["AA"], select: ["aa"] },
  "adm2": { poll: ["1"], select: ["1"], pollingType: 1 },
  "tinet": { poll: ["!"], select: ["1"], pollingType: 1 },
};

export function writeBody(protocol) {
  if (protocol === "tinet") return { entry: 1, fields: [{ text: "42" }] };
  return { text: "42", ...["bisync-supervisor", "adm2"].includes(protocol) && { entry: 1 } };
}
