import { groupBy } from '../../../model/grouping.js';
import type { Limits } from '../../../model/limits.js';
import { isLegacyLabelName } from '../../../model/names.js';
import { parseQuery } from '../../queries/promql/parse.js';
import type { Query, Template } from '../../queries/query.js';
import type { Edit, SourceText } from '../../io/documents/source-text.js';
import { Draft } from './draft.js';
import { rewriteExpression, type RewriteContext } from './expression.js';
import type { SafeRenames } from './safe-renames.js';
import { doubtAbout, FOREIGN, newNames, union, withLabel, type ResultLabels } from './result-labels.js';

/** The edits of one text: a query, a legend or an alert template. */
export interface TextEdits {
  readonly source: SourceText;
  readonly edits: readonly Edit[];
}

/** What it would take for a query to follow the moves. */
export interface Rewrite {
  /** The query's own text, then each of its templates. Empty for a query that no file spells out. */
  readonly texts: readonly TextEdits[];
  readonly objection: string | undefined;
  readonly caveats: readonly string[];
  /** The recording rules that it reads. */
  readonly rules: readonly Query[];
  readonly scope: ResultLabels;
}

export function hasEdits({ texts }: Pick<Rewrite, 'texts'>): boolean {
  return texts.some(({ edits }) => edits.length > 0);
}

/** Drafts rewrites on demand. A query that reads a recording rule follows the labels of the rule as rewritten. */
export class Rewrites {
  private readonly done = new Map<Query, Rewrite>();
  private readonly underWay = new Set<Query>();
  private readonly records: ReadonlyMap<string, readonly Query[]>;

  constructor(
    queries: readonly Query[],
    private readonly moves: SafeRenames,
    private readonly options: { readonly bothNames?: boolean; readonly limits?: Limits },
  ) {
    this.records = groupBy(queries, ({ kind, owner }) => (kind === 'record' ? [owner] : []));
  }

  of(query: Query): Rewrite {
    const done = this.done.get(query);
    if (done) return done;
    this.underWay.add(query);
    const rewrite = this.draft(query);
    this.underWay.delete(query);
    this.done.set(query, rewrite);
    return rewrite;
  }

  private draft(query: Query): Rewrite {
    const rules = new Set<Query>();
    const context: RewriteContext = {
      moves: this.moves,
      bothNames: this.options.bothNames ?? false,
      records: query.kind === 'record' ? query.owner : undefined,
      recorded: (name) => {
        // A rule that reads itself learns nothing from doing so.
        const found = this.records.get(name)?.filter((rule) => !this.underWay.has(rule));
        for (const rule of found ?? []) rules.add(rule);
        return found && union(found.map((rule) => recordedScope(rule, this.of(rule).scope)));
      },
    };
    const draft = new Draft(query.expr);
    const { forms } = parseQuery(query, this.options.limits);
    const scope = forms ? union(forms.map((form) => rewriteExpression(form, draft, context))) : FOREIGN;
    const templates = query.templates.map((template) => templateEdits(template, scope, draft));
    if (!query.source && draft.edits.length > 0) draft.object('No file spells it out as one string.');
    const texts = query.source ? [{ source: query.source, edits: draft.edits }, ...templates] : [];
    if (query.file.includes('://') && hasEdits({ texts }))
      draft.object('It was read from a server. Run fix on the file that it comes from.');
    return { texts, objection: draft.objection, caveats: [...draft.caveats], rules: [...rules], scope };
  }
}

function recordedScope({ ruleLabels }: Query, scope: ResultLabels): ResultLabels {
  return [...(ruleLabels?.keys() ?? [])].reduce((result, label) => withLabel(result, label, label), scope);
}

function templateEdits({ kind, source, labels }: Template, scope: ResultLabels, draft: Draft): TextEdits {
  const printed = new Set(labels.map(({ name }) => name));
  const edits = labels.flatMap(({ name: label, span }) => {
    const [name = label] = newNames(scope, label);
    const doubt = doubtAbout(scope, label);
    if (doubt !== undefined) draft.object(doubt);
    if (kind === 'alert' && !isLegacyLabelName(name) && name !== label) {
      draft.object(`Its template prints ${label}, and needs the function index to print ${name}.`);
    }
    return printed.has(name) ? [] : [{ ...span, text: name }];
  });
  return { source, edits };
}
