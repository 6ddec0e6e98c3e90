import { groupBy } from '../../../model/grouping.js';
import { applyEdits } from '../../io/documents/source-text.js';
import type { QueryImpact } from '../../impact/query-impact.js';
import type { Query } from '../../queries/query.js';
import { textKey } from './apply.js';
import { changedLabels, hasRescaledBuckets } from './result-labels.js';
import { hasEdits, outputKeys, type Rewrite, type Rewrites } from './rewrites.js';

/** The rewrites that are still to be made, and the reason for each one that is not. */
export class Decisions {
  readonly chosen = new Map<Query, Rewrite>();
  readonly reasons = new Map<Query, string>();
  private readonly readers: Map<string, Query[]>;
  private readonly rules: Map<string, Query[]>;
  /** For each text that a rewrite would edit, the queries that depend on it. */
  private readonly sharers: Map<string, TextUse[]>;

  constructor(
    impacts: readonly QueryImpact[],
    private readonly rewrites: Rewrites,
  ) {
    const queries = impacts.map(({ query }) => query);
    this.readers = groupBy(queries, (query) => rewrites.of(query).reads);
    this.rules = groupBy(queries, outputKeys);
    const relabelled = new Set(
      queries.filter((rule) => changedLabels(rewrites.of(rule).scope).length > 0).flatMap(outputKeys),
    );
    const objections = new Map<Query, string>();
    for (const { query, verdict, message } of impacts) {
      const rewrite = rewrites.of(query);
      // A query that is unaffected when a rule loses a label may be affected when the label returns under a new name.
      const isHarmed =
        verdict === 'broken' || verdict === 'changed' || rewrite.reads.some((key) => relabelled.has(key));
      const objection = rewrite.objection ?? (verdict === 'unknown' && hasEdits(rewrite) ? message : undefined);
      if (objection === undefined && hasEdits(rewrite)) this.chosen.set(query, rewrite);
      else if (objection !== undefined && (isHarmed || rewrite.namesOld)) objections.set(query, objection);
    }
    const uses = queries.flatMap((query) =>
      rewrites.of(query).texts.flatMap(({ source, edits, indifferent }) => {
        const wanted = this.chosen.has(query) ? applyEdits(source.text, edits) : source.text;
        return indifferent ? [] : [{ query, place: textKey(source), wanted, isEdited: wanted !== source.text }];
      }),
    );
    this.sharers = groupBy(uses, ({ place }) => [place]);
    for (const group of this.sharers.values()) {
      const other = group.find(({ wanted }) => wanted !== group[0]?.wanted);
      for (const { query, wanted } of other ? group.filter(({ isEdited }) => isEdited) : []) {
        objections.set(query, sharedWith((wanted === other?.wanted ? group[0] : other)?.query ?? query));
      }
    }
    this.giveUp(objections);
  }

  /** Leaves these queries alone, and all whose rewrite depends on theirs. Returns whether there were any. */
  giveUp(failures: ReadonlyMap<Query, string>): boolean {
    const pending = new Map(failures);
    const add = (queries: readonly Query[], reason: string): void => {
      for (const query of queries) if (this.chosen.has(query) && !pending.has(query)) pending.set(query, reason);
    };
    for (const [query, reason] of pending) {
      this.chosen.delete(query);
      this.reasons.set(query, reason);
      const { reads, texts } = this.rewrites.of(query);
      for (const key of outputKeys(query)) {
        add(take(this.readers, key), `It reads the rule ${query.owner}, which is left alone.`);
      }
      // This query would still read the recorded bounds as if they were in the old unit.
      const rescaled = reads
        .flatMap((key) => take(this.rules, key))
        .filter((rule) => hasRescaledBuckets(this.rewrites.of(rule).scope));
      add(rescaled, `The unit of its buckets changed, and its reader ${query.owner} is left alone.`);
      const shared = texts.flatMap(({ source, indifferent }) =>
        indifferent ? [] : take(this.sharers, textKey(source)),
      );
      add(
        shared.flatMap((use) => (use.isEdited ? use.query : [])),
        sharedWith(query),
      );
    }
    return failures.size > 0;
  }
}

interface TextUse {
  readonly query: Query;
  readonly wanted: string;
  readonly isEdited: boolean;
}

function sharedWith({ owner }: Query): string {
  return `It shares a text with ${owner}, for which the same edit would be wrong.`;
}

/** Each list is needed only once, and removing it keeps the work linear. */
function take<T>(lists: Map<string, T[]>, key: string): T[] {
  const list = lists.get(key) ?? [];
  lists.delete(key);
  return list;
}
