import { groupBy } from '../../../model/grouping.js';
import type { JudgeOptions } from '../../impact/judge-queries.js';
import { parseQuery } from '../../queries/promql/parse.js';
import { nameToken, selectorsOf, type Expr, type Selector } from '../../queries/promql/syntax.js';
import type { Query } from '../../queries/query.js';
import { Draft } from './draft.js';
import { checkSetLabel, rewriteExpression } from './expression.js';
import { FOREIGN, hasRescaledBuckets, union, withLabel, type ResultLabels } from './result-labels.js';
import type { RewriteContext } from './rewrite-selector.js';
import type { Successors } from './successors.js';
import { templateEdits, type TextEdits } from './templates.js';

/** What it would take for a query to give its old result from the new metrics. */
export interface Rewrite {
  /** The query's own text, its copies, then its templates. */
  readonly texts: readonly TextEdits[];
  readonly objection: string | undefined;
  /** It uses a name or a label that is gone, so its objection counts even if its result does not change. */
  readonly namesOld: boolean;
  readonly caveats: readonly string[];
  /** The rules that it reads, as keys that `outputKeys` gives. */
  readonly reads: readonly string[];
  readonly scope: ResultLabels;
}

export function hasEdits({ texts }: Pick<Rewrite, 'texts'>): boolean {
  return texts.some(({ edits }) => edits.length > 0);
}

/** The keys under which other queries find the series that a rule stores. */
export function outputKeys({ kind, owner }: Query): string[] {
  return kind === 'record' ? [owner] : kind === 'alert' ? ['ALERTS', `ALERTS ${owner}`] : [];
}

function inputKey(selector: Selector): string {
  const name = nameToken(selector)?.text ?? '';
  if (name !== 'ALERTS' && name !== 'ALERTS_FOR_STATE') return name;
  const alert = selector.matchers.find(({ label, operator }) => label.text === 'alertname' && operator === '=');
  return alert && !alert.value.variable ? `ALERTS ${alert.value.text}` : 'ALERTS';
}

/** Drafts rewrites on demand. A query that reads a rule follows the labels of the rule as rewritten. */
export class Rewrites {
  private readonly done = new Map<Query, Rewrite>();
  private readonly forms = new Map<Query, readonly Expr[]>();
  private readonly rules: ReadonlyMap<string, readonly Query[]>;
  /** The labels that the rules of a key store. `undefined` while those rules are being drafted. */
  private readonly stored = new Map<string, ResultLabels | undefined>();

  constructor(
    queries: readonly Query[],
    private readonly successors: Successors,
    private readonly options: JudgeOptions & { readonly bothNames?: boolean },
  ) {
    this.rules = groupBy(queries, outputKeys);
  }

  of(query: Query): Rewrite {
    if (!this.done.has(query)) this.draftRules(query.kind === 'record' ? [query.owner] : this.keysReadBy(query));
    return this.draftOnce(query);
  }

  /** Drafts the rules of these keys after the rules that they read. It uses no recursion: a chain may be any length. */
  private draftRules(keys: readonly string[]): void {
    const stack = keys.map((key) => ({ key, entered: false }));
    for (let top = stack.pop(); top; top = stack.pop()) {
      const { key, entered } = top;
      const rules = this.rules.get(key) ?? [];
      if (entered) {
        // A rule that reads its own name gets the labels of the other rules of that name.
        const first = rules.filter((rule) => !this.keysReadBy(rule).includes(key));
        for (const some of first.length < rules.length ? [first, rules] : [rules]) {
          this.stored.set(key, union(some.map((rule) => storedLabels(rule, this.draftOnce(rule).scope))));
        }
      } else if (!this.stored.has(key)) {
        this.stored.set(key, undefined);
        stack.push({ key, entered: true });
        for (const read of new Set(rules.flatMap((rule) => this.keysReadBy(rule))))
          stack.push({ key: read, entered: false });
      }
    }
  }

  private formsOf(query: Query): readonly Expr[] {
    const forms = this.forms.get(query) ?? parseQuery(query, this.options.limits).forms ?? [];
    this.forms.set(query, forms);
    return forms;
  }

  private keysReadBy(query: Query): string[] {
    return [...new Set(this.formsOf(query).flatMap(selectorsOf).map(inputKey))].filter((key) => this.rules.has(key));
  }

  private draftOnce(query: Query): Rewrite {
    const rewrite = this.done.get(query) ?? this.draft(query);
    this.done.set(query, rewrite);
    return rewrite;
  }

  private draft(query: Query): Rewrite {
    const { expr, source, copies = [] } = query;
    const context: RewriteContext = {
      query,
      successors: this.successors,
      bothNames: this.options.bothNames ?? false,
      jobs: [this.options.job ?? []].flat(),
      recorded: (selector) => this.stored.get(inputKey(selector)),
    };
    const draft = new Draft(expr);
    const forms = this.formsOf(query).map((form) => draft.forForm(() => rewriteExpression(form, draft, context)));
    const scope = forms.length > 0 ? union(forms.map(({ result }) => result)) : FOREIGN;
    // A template such as `code: '{{ $labels.status }}'` may copy the label on purpose.
    for (const [name, value] of query.ruleLabels ?? []) if (!value.includes('{{')) checkSetLabel(draft, name, scope);
    const templates = query.templates.map((template) =>
      templateEdits(
        template,
        template.kind === 'filter' ? union(forms.flatMap(({ selected }) => selected)) : scope,
        draft,
      ),
    );
    const { edits } = draft;
    const own = [...(source ? [source] : []), ...copies].map((each) => ({ source: each, edits }));
    const texts = [...own, ...templates];

    if (hasRescaledBuckets(scope)) {
      if (query.kind === 'record')
        draft.caveats.add('It now records buckets in the new unit. Check readers that were not given.');
      else draft.object('The unit changed, and its result shows the bucket bounds. Change the unit of the panel too.');
    }
    const needsEdits = edits.length > 0 || hasEdits({ texts });
    if (needsEdits) {
      const objection = draft.objectionToEdits ?? whyNotEditable(query);
      if (objection !== undefined) draft.object(objection);
    }
    const namesOld = needsEdits || draft.namesOld;
    return {
      texts,
      objection: draft.objection,
      namesOld,
      caveats: [...draft.caveats],
      reads: this.keysReadBy(query),
      scope,
    };
  }
}

function whyNotEditable({ file, source }: Query): string | undefined {
  if (file.includes('://')) return 'It was read from a server. Run fix on the file that it comes from.';
  return source ? undefined : 'The file does not hold it as one string that is safe to edit.';
}

function storedLabels({ ruleLabels }: Query, scope: ResultLabels): ResultLabels {
  return [...(ruleLabels?.keys() ?? [])].reduce((result, label) => withLabel(result, label), scope);
}
