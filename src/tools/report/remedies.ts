import { FINDINGS, type ChangeId } from '../diff/findings.js';
import type { Change } from '../diff/change.js';
import type { Remedy } from './report.js';

export interface RemedyContext {
  /** The `prombridge fix` command for this comparison, if any query is harmed by the change. */
  readonly fixCommand?: string;
  /** The metrics whose unit changed. Renaming them in a query would show the wrong numbers. */
  readonly rescaled: ReadonlySet<string>;
}

/** What the user can do about a change, the least work first. */
export function remediesFor(change: Change, { fixCommand, rescaled }: RemedyContext): Remedy[] {
  if (change.id === 'scrape-fails') return adviceFor(change.id);
  const remedies: Remedy[] = [];
  if (change.id === 'metric-renamed' && change.to === `${change.metric}_total`) {
    remedies.push({ goal: 'Keep the name', action: "new Registry({ naming: 'legacy' })", isCode: true });
  }
  if (fixCommand === undefined) return remedies;
  if (!FINDINGS[change.id].fixable) return adviceFor(change.id);
  if (change.id === 'metric-renamed' && rescaled.has(change.metric)) return [...remedies, ...adviceFor('unit-changed')];
  if (change.confidence === 'likely') {
    return [
      ...remedies,
      advice('Confirm the guess', 'declare it under "renames" in the configuration, and fix will apply it'),
    ];
  }
  return [...remedies, { goal: 'Move queries', action: fixCommand, isCode: true }];
}

function adviceFor(id: ChangeId): Remedy[] {
  const given = FINDINGS[id].advice;
  return given ? [advice(...given)] : [];
}

function advice(goal: string, action: string): Remedy {
  return { goal, action, isCode: false };
}
