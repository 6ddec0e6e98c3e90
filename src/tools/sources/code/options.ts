/** What the source code does not tell about its metrics. */
export interface CodeOptions {
  /** Put in front of every name. */
  readonly prefix?: string;
}
