import type { Position } from '../../model/errors.js';
import type { SourceText, Span } from '../io/documents/source-text.js';

export type { Span };

/** A dashboard or rule file, already decoded. */
export interface QueryFile {
  readonly path: string;
  readonly text: string;
}

/**
 * Besides the parts of dashboards and rule files:
 * - `embedded`: PromQL in any other file, such as an autoscaler or a template;
 * - `relabel`: a list of metric names to keep or drop;
 * - `mention`: a metric's or a label's name outside PromQL.
 */
export type QueryKind = 'panel' | 'variable' | 'annotation' | 'alert' | 'record' | 'embedded' | 'relabel' | 'mention';

/** One query in a file. Its position is that of its first character. */
export interface Query extends Position {
  readonly kind: QueryKind;
  /** The panel's title, or the name of the rule, variable or annotation. */
  readonly owner: string;
  /** The text as written, with its variables. */
  readonly expr: string;
  /** Other fields that repeat `expr`, such as a variable's `definition`. They get the same edits. */
  readonly copies?: readonly SourceText[];
  /** Where `expr` lies in the file. Absent when the file does not contain it as one string. */
  readonly source?: SourceText;
  /** Set when there is no PromQL to judge, as in a Helm template or a library panel that is not there. */
  readonly unreadable?: string;
  /** Grafana does not show its result, as with a hidden target that no expression reads. It never fails a run. */
  readonly hidden?: true;
  /** The texts outside `expr` that name its labels, such as legends, alert templates and transformations. */
  readonly templates: readonly Template[];
  /** The variables in scope, by name. */
  readonly variables: ReadonlyMap<string, Variable>;
  /** The static labels that a recording rule or an alert sets on its result. */
  readonly ruleLabels?: ReadonlyMap<string, string>;
  readonly dashboard?: Dashboard;
  readonly panel?: Panel;
}

/**
 * How a text names labels:
 * - `legend`: `{{route}}`;
 * - `alert`: `{{ $labels.route }}`;
 * - `label`: label names and nothing else, such as the label that a variable lists;
 * - `regex`: a pattern over the text of a series, such as `/code="(.*?)"/`;
 * - `link`: `${__field.labels.route}` in a data link or a display name;
 * - `column`: a table column in a transformation, an override or a panel's options;
 * - `filter`: an ad hoc filter or a group-by variable. Grafana applies it to the selectors, not to the result.
 */
export type TemplateKind = 'legend' | 'alert' | 'label' | 'regex' | 'link' | 'column' | 'filter';

/** A text outside the query that names its labels. All queries of a panel or dashboard may share one. */
export interface Template {
  readonly kind: TemplateKind;
  readonly source: SourceText;
  /** The labels that it names. Their spans are offsets into `source.text`. */
  readonly labels: readonly { readonly name: string; readonly span: Span }[];
  /** What holds the text, for messages: "the transformation joinByField". */
  readonly usedBy?: string;
  /** The names in the same list or map. If a label's new name is among them, the text is ready for the rename. */
  readonly siblings?: readonly string[];
  /** It only hides or orders columns, or is switched off. `fix` keeps it up to date, but it breaks no query. */
  readonly cosmetic?: true;
  /** It also applies to the results of another datasource, such as SQL, whose columns keep their names. */
  readonly mixed?: true;
  /** The rest of the matcher that an ad hoc filter adds to each selector. */
  readonly matcher?: { readonly operator: '=' | '!=' | '=~' | '!~'; readonly value: string };
}

export interface Variable {
  /** Every text that it can stand for. Absent when a query or the viewer decides. */
  readonly values?: readonly string[];
  /** Its default, where the viewer or the importer may type another. */
  readonly example?: string;
  /** The viewer may select several values, so Grafana escapes each one for use in a regular expression. */
  readonly multi?: boolean;
  /** What "All" stands for. It is one of `values`, and is never escaped. */
  readonly allValue?: string;
  /** The fields of each of `values`, in the same order, for `${name.field}`. */
  readonly fields?: readonly ReadonlyMap<string, string>[];
}

/** Queries of one dashboard share the same object, and so do those of one panel. */
export interface Dashboard {
  readonly title: string;
  readonly file: string;
  /** In file order: rows, and panels with or without queries. */
  readonly panels: readonly Panel[];
}

export interface Panel {
  readonly title: string;
  /** `row` for a heading across the grid, otherwise the visualisation. */
  readonly type: string;
  /** On a grid of 24 columns, with every row open. */
  readonly grid: Grid;
}

export interface Grid {
  readonly x: number;
  readonly y: number;
  readonly w: number;
  readonly h: number;
}
