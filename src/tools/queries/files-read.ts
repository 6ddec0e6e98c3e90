/** What became of every file under the given paths. Each is counted once. */
export interface FilesRead {
  /** Holds dashboards, rules or keep and drop lists in a known shape. */
  readonly known: number;
  /** Searched as text for PromQL and for names. */
  readonly searched: number;
  /** Not searched: binary files, prose, lock files and saved expositions. */
  readonly skipped: number;
  /** Unreadable or malformed. Whatever text they have is still searched. */
  readonly unreadable: readonly { readonly file: string; readonly reason: string }[];
}
