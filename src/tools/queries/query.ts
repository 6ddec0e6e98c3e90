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

/** One query as it stands in a file. Its position is that of its first character. */
export interface Query extends Position {
  readonly kind: QueryKind;
  /** The panel's title, or the name of the rule, variable or annotation. */
  readonly owner: string;
  /** The text as written, with its variables. */
  readonly expr: string;
  /** `expr` with each hole of a template, such as `{{ window }}`, replaced by a variable of the same length. */
  readonly masked?: string;
  /** Other fields that repeat `expr`, such as a variable's `definition`. They get the same edits. */
  readonly copies?: readonly SourceText[];
  /** Where `expr` lies in the file. Absent when the file does not spell it out as one string. */
  readonly source?: SourceText;
  /** Set when there is no PromQL to judge, as in a Helm template or a library panel that is not there. */
  readonly unreadable?: string;
  /** The legends and alert templates that print the result's labels. */
  readonly templates: readonly Template[];
  /** The variables in scope, by name. */
  readonly variables: ReadonlyMap<string, Variable>;
  /** The labels that a recording rule sets on its result. */
  readonly ruleLabels?: ReadonlyMap<string, string>;
  readonly dashboard?: Dashboard;
  readonly panel?: Panel;
}

export interface Template {
  /**
   * `label` is a field that holds nothing but label names, such as the label that a variable lists. `regex` picks a
   * variable's options out of the result's text, as in `/code="(.*?)"/`.
   */
  readonly kind: 'legend' | 'alert' | 'label' | 'regex';
  readonly source: SourceText;
  /** The labels that it prints. Their spans are offsets into `source.text`. */
  readonly labels: readonly { readonly name: string; readonly span: Span }[];
}

export interface Variable {
  /** Every text that it can stand for. Absent when a query or the viewer decides. */
  readonly values?: readonly string[];
  /** Its default, where the viewer or the importer may type another. */
  readonly example?: string;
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
  /** On a grid of 24 columns, with every row unfolded. */
  readonly grid: Grid;
}

export interface Grid {
  readonly x: number;
  readonly y: number;
  readonly w: number;
  readonly h: number;
}
