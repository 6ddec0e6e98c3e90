import { sampleNames } from '../../model/samples.js';
import { settingsOf, type Options } from '../settings.js';
import { loadSource } from '../sources/load.js';
import { readRawPage } from '../sources/raw-page.js';
import { parseSource, sourceName } from '../sources/spec.js';
import { conventionFaults } from './conventions.js';
import { Findings, type LintPolicy, type LintResult } from './finding.js';
import { lintPage, type Places } from './page.js';

export type LintOptions = Options & LintPolicy;

/**
 * Finds what fails a scrape, what Prometheus drops in silence, and what breaks a specification or a convention, as
 * `prombridge lint` does. It rejects when the source is no page at all.
 */
export async function lint(source: string, options: LintOptions = {}): Promise<LintResult> {
  const settings = settingsOf(options);
  const spec = parseSource(source);
  const name = sourceName(source);
  const findings = new Findings(options);
  const places: Places = new Map();
  const families =
    spec.kind === 'module' || spec.kind === 'server'
      ? (await loadSource(source, settings)).families
      : await lintPage(
          await readRawPage(spec, name, settings),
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
