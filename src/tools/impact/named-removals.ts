import type { Change } from '../diff/change.js';
import type { VersionDiff } from '../diff/version-diff.js';
import type { NameResolver } from './inputs/names.js';
import { isLabelLoss } from './verdicts/causes.js';

const STRING = String.raw`"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'`;
const LABEL_MATCHER = new RegExp(String.raw`\b(?!__name__)\w+\s*(?:=~?|![=~])\s*(?:${STRING})`, 'g');
const NAME_WITH_JOB = /([\w:]+)\s*\{[^{}]*?\bjob\s*=\s*"([\w./-]+)"/g;

/**
 * Searches the text of a query that cannot be judged. Returns the changes that remove a metric that it names, or that
 * remove a label, a label value or a bound that it names together with its metric.
 */
export function removalsNamedIn(
  text: string,
  views: readonly VersionDiff[],
  names: NameResolver,
  job: string | readonly string[] = [],
): Change[] {
  const jobs = [job].flat();
  const isOurs = (name: string): boolean => jobs.length === 0 || jobs.includes(name);
  const withoutOtherJobs = text.replace(NAME_WITH_JOB, (whole, name: string, itsJob: string) =>
    isOurs(itsJob) ? whole : whole.slice(name.length),
  );
  const words = wordsIn(text);
  const isNamed = (change: Change): boolean => {
    if (change.severity !== 'breaking' || change.label === undefined || !words.has(change.label)) return false;
    const values = change.replacements?.map(({ from }) => from) ?? change.values ?? [];
    return isLabelLoss(change) || values.some((value) => text.includes(`"${value}"`) || words.has(value));
  };
  const found = [...wordsIn(withoutOtherJobs.replace(LABEL_MATCHER, ' '))].flatMap((name) =>
    views.flatMap((view) => {
      const changes = view.lineages('before', name).flatMap((lineage) => lineage.changes);
      if (view.after.metric(name)) return changes.filter(isNamed);
      // A recording rule can keep an old name alive.
      return names.recordersOf(name).length > 0
        ? []
        : changes.filter(({ label, severity }) => !label && severity !== 'info');
    }),
  );
  return [...new Set(found)];
}

/** A name in quotes may have dots. Elsewhere a dot separates words. */
function wordsIn(text: string): Set<string> {
  return new Set([...(text.match(/[\w:]+/g) ?? []), ...(text.match(/(?<=["'])[\w:.-]+(?=["'])/g) ?? [])]);
}
