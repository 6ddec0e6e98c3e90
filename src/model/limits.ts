/** Limits on input, set well above real use. Input that exceeds one is refused early. */
export interface Limits {
  /** Bytes in an exposition or a query file, after decompression. */
  readonly maxPageBytes: number;
  /** Characters in one line of an exposition. */
  readonly maxLineLength: number;
  readonly maxLabels: number;
  /** Levels of nesting in one query. */
  readonly maxQueryDepth: number;
  /** Texts that one query may expand to through its variables. */
  readonly maxExpansions: number;
  readonly maxYamlAliases: number;
}

export const DEFAULT_LIMITS: Limits = {
  maxPageBytes: 256 * 2 ** 20,
  maxLineLength: 2 ** 20,
  maxLabels: 1000,
  maxQueryDepth: 200,
  maxExpansions: 1000,
  maxYamlAliases: 10_000,
};

export function limitFlag(limit: keyof Limits): string {
  return `--${limit.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

/** The reason to give, under the code `PROMBRIDGE_LIMIT`, when `subject` passes a limit. */
export function limitReason(subject: string, limit: keyof Limits, limits: Limits): string {
  return `${subject} is over the limit of ${limits[limit]}. Raise it with ${limitFlag(limit)} (the option ${limit}).`;
}
