/** What the source code does not tell about its metrics. */
export interface CodeOptions {
  /** What every name starts with. It stands for an unknown start of a name, and is put before a name that lacks it. */
  readonly prefix?: string;
  /** The environment variables that the service runs with. Others are taken to be unset where the code has a default. */
  readonly env?: Readonly<Record<string, string | number | boolean>>;
  /** Labels that every series has, such as default labels that are set from configuration. */
  readonly labels?: readonly string[];
}
