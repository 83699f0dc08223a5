import type { Attributes, Trait } from "./attribute.ts";

export type TemplateName = "PENVBSC" | "PENVASC" | "PENVSIM" | "PENVADM" | "PENVTIN";

/** Defaults that a definition can name. `attributes` holds its template's values too. */
export interface Profile {
  readonly name: string;
  readonly template: TemplateName;
  readonly attributes: Attributes;
  /** Its stored row cannot be read. It can only be deleted. */
  readonly isDamaged?: true;
}

const ENVOY_RECEIVER: Attributes = { continuousReceive: false, idleGapMs: 0, tchar1: 0x80, tchar2: 0xff };
const TERMINAL_TCHARS: Attributes = { tchar1: 0x06, tchar2: 0x15, tchar3: 0x04, tchar4: 0x05 };

/** Envoy's five profiles: the lines that each serves, and where it differs from the attribute table's defaults. */
export const TEMPLATES: Readonly<Record<TemplateName, { serves: readonly Trait[]; attributes: Attributes }>> = {
  PENVBSC: { serves: ["synchronous"], attributes: {} },
  PENVASC: {
    serves: ["async", "asynchronous-burroughs"],
    attributes: { ...ENVOY_RECEIVER, tchar3: 0x04, tchar4: 0x03 },
  },
  PENVSIM: {
    serves: ["async"],
    attributes: {
      ...ENVOY_RECEIVER,
      tchar3: 0x80,
      tchar4: 0xff,
      timeoutMs: 1500,
      buffering: "dedicated",
      bufferWords: 1024,
    },
  },
  PENVADM: { serves: ["adm2", "asynchronous-burroughs"], attributes: TERMINAL_TCHARS },
  PENVTIN: { serves: ["tinet"], attributes: TERMINAL_TCHARS },
};

export const BUILT_IN_PROFILES: readonly Profile[] = (Object.keys(TEMPLATES) as TemplateName[]).map((name) => ({
  name,
  template: name,
  attributes: TEMPLATES[name].attributes,
}));
