/** The options of `linegate scf`. */
export interface ScfOptions {
  readonly url: string;
  readonly token?: string;
  readonly caFile?: string;
  readonly obey?: string;
  readonly json?: boolean;
}
