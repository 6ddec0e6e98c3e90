import { PrombridgeError, type Problem, quote } from '../../../model/errors.js';
import { type Labels, labelsFrom, labelText, sealLabels, setLabel } from '../../../model/labels.js';
import { isLegacyLabelName } from '../../../model/names.js';
import type { Dialect } from './dialect.js';
import type { OldLabels, OldRow } from './shapes.js';

export interface LabelContext {
  readonly dialect: Dialect;
  /** The registry's default labels. */
  readonly defaults: Labels;
  readonly report: (problem: Problem) => void;
}

/** A series' labels as prom-client held them, and what they became. */
interface Entry {
  readonly names: readonly string[];
  readonly values: readonly unknown[];
  readonly labels: Labels;
}

const NONE: OldLabels = {};

/**
 * Turns the labels of one metric's rows into checked, sealed labels. Series come in the same order at each scrape, so
 * the last scrape's results are kept by position and reused where the values still agree. That is most of why a
 * wrapped registry is scraped faster than a bare one.
 */
export class RowLabels {
  private last: readonly Entry[] = [];
  private entries: Entry[] = [];
  private defaultsText = '';

  /** Begins a read. The function gives the same object for consecutive rows of one series. */
  reader(metric: string, context: LabelContext): (row: OldRow, boundLabel?: string) => Labels {
    const defaultsText = labelText(context.defaults);
    this.last = defaultsText === this.defaultsText ? this.entries : [];
    this.defaultsText = defaultsText;
    const entries: Entry[] = (this.entries = []);
    let current: Entry | undefined;
    let currentShared: OldLabels | undefined;

    return (row, boundLabel) => {
      const { sharedLabels } = row;
      if (current && sharedLabels && sharedLabels === currentShared) return current.labels;
      currentShared = sharedLabels;
      const given = sharedLabels ?? row.labels ?? NONE;
      if (current && matches(current, given, boundLabel)) return current.labels;
      const expected = this.last[entries.length];
      current = expected && matches(expected, given, boundLabel) ? expected : convert(metric, row, boundLabel, context);
      entries.push(current);
      return current.labels;
    };
  }

  /** Ends a read, and frees the series that were not in it. */
  release(): void {
    this.last = [];
  }
}

function matches({ names, values }: Entry, given: OldLabels, boundLabel: string | undefined): boolean {
  let at = 0;
  for (const name in given) {
    if (name === boundLabel) continue;
    if (name !== names[at] || given[name] !== values[at]) return false;
    at++;
  }
  return at === names.length;
}

function convert(metric: string, row: OldRow, boundLabel: string | undefined, context: LabelContext): Entry {
  const given = Object.entries(row.sharedLabels ?? row.labels ?? NONE).filter(([name]) => name !== boundLabel);
  const labels = labelsFrom(context.defaults);
  for (const [name, value] of given) {
    // prom-client writes shared labels after it has applied the defaults, so a default never replaces one.
    if (!row.sharedLabels && Object.hasOwn(labels, name) && context.dialect.yieldsToDefault(value)) continue;
    setLabel(labels, name, String(value));
  }
  for (const [name, text] of Object.entries(labels)) {
    checkName(name, Object.hasOwn(context.defaults, name));
    const wasText = !given.some(([own, value]) => own === name && typeof value !== 'string');
    if (wasText ? context.dialect.misescapes && text.includes('\\n') : /["\\\n]/.test(text)) {
      const message =
        `metric ${quote(metric)} has the value ${quote(text)} in the label ${quote(name)}, which prom-client did not ` +
        `escape properly. It is now, so Prometheus may store this series under another value than before.`;
      context.report({ code: 'PROMBRIDGE_LABEL_ESCAPED', metric, message });
    }
  }
  // An array's content can change between scrapes, so a value that never matches is stored instead of it.
  const values = given.map(([, value]) => (typeof value === 'object' && value !== null ? NONE : value));
  return { names: given.map(([name]) => name), values, labels: sealLabels(labels) };
}

function checkName(name: string, isDefault: boolean): void {
  if (isLegacyLabelName(name) && name !== '__name__') return;
  const reason = `the ${isDefault ? 'default ' : ''}label ${quote(name)} has a name that fails the scrape. Rename it.`;
  throw new PrombridgeError('PROMBRIDGE_INVALID_NAME', reason);
}
