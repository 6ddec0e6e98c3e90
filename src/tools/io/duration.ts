const UNIT_MS = { ms: 1, s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000, w: 604_800_000 };

export const DURATION = /^(?=.*[1-9])(\d+(?:\.\d+)?)(ms|s|m|h|d|w)?$/;

/** Milliseconds for `500ms`, `10s`, `2m`, `1h`, `7d` or `1w`. A bare number is seconds, as in curl. */
export function parseDuration(text: string): number | undefined {
  const [, amount, unit = 's'] = DURATION.exec(text) ?? [];
  return Math.ceil(Number(amount) * UNIT_MS[unit as keyof typeof UNIT_MS]) || undefined;
}
