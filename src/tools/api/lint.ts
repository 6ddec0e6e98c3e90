import { sampleNames } from '../../model/samples.js';
import { settingsOf, type Options } from '../config/settings.js';
import { loadSource } from '../sources/load.js';
import { readRawExposition } from '../sources/raw-exposition.js';
import { parseSource } from '../sources/spec.js';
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
  const spec = parseSource(source);
  const name = sourceName(source);
  const findings = new LintFindings(options);
  const places: NamePositions = new Map();
  const families =
    spec.kind === 'module' || spec.kind === 'server'
      ? (await loadSource(source, settings)).families
      : await lintExposition(
          await readRawExposition(spec, name, settings),
          { ...settings, strict: options.strict },
          findings,
          places,
        );

  for (const family of families) {
    const names = [family.name.replace(/_(?:total|info)$/, ''), ...sampleNames(family)];
    const position = [family.name, ...names].map((each) => places.get(each)).find(Boolean);
    for (const [id, message] of conventionFaults(family)) findings.add({ id, effect: 'convention', message, position });
  }
  return findings.result(name);
}
