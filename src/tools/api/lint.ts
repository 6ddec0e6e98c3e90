import { sampleNames } from '../../model/samples.js';
import { settingsOf, type Options } from '../config/settings.js';
import type { Exposition } from '../diff/exposition.js';
import { loadRawExposition, loadSource } from '../sources/load.js';
import { sourceName } from '../io/addresses.js';
import { conventionFaults } from '../lint/conventions.js';
import { LintFindings, type LintPolicy, type LintResult } from '../lint/finding.js';
import { lintExposition, type NamePositions } from '../lint/exposition.js';

export type LintOptions = Options & LintPolicy;

/**
 * Does what `prombridge lint` does: finds what fails a scrape, what Prometheus silently drops, and what violates a
 * specification or a naming convention. It rejects if the source is not an exposition at all.
 *
 * @example
 * const { ok, findings } = await lint('http://localhost:3000/metrics', { prometheus: '3' });
 * if (!ok) console.error(findings.map(({ message }) => message));
 */
export async function lint(source: string, options: LintOptions = {}): Promise<LintResult> {
  const settings = settingsOf(options);
  const findings = new LintFindings(options);
  const places: NamePositions = new Map();
  const raw = await loadRawExposition(source, settings);
  const { families, declarations }: Exposition = raw
    ? { families: await lintExposition(raw, { ...settings, strict: options.strict }, findings, places) }
    : await loadSource(source, settings);

  for (const family of families) {
    const names = [family.name, family.name.replace(/_(?:total|info)$/, ''), ...sampleNames(family)];
    const position = names.map((name) => (declarations ?? places).get(name)).find(Boolean);
    for (const [id, message] of conventionFaults(family)) findings.add({ id, effect: 'convention', message, position });
  }
  return findings.result(sourceName(source));
}
