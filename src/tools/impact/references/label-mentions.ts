import type { Change } from '../../diff/change.js';
import type { VersionDiff } from '../../diff/version-diff.js';
import type { Span } from '../../io/documents/source-text.js';
import type { SearchedFile } from '../../queries/find-queries.js';
import { isOrdinaryWord, type FileString } from '../../queries/text/file-string.js';
import type { QueryImpact } from '../query-impact.js';
import { isLabelLoss } from '../verdicts/causes.js';
import { isMachineRead } from './mentions.js';
import { occurrences, type Reference } from './reference.js';

/** A change that takes a label's name away. */
type LostLabel = Change & { readonly label: string };

/** Alertmanager, its operator's resources, Grafana's notification policies and promtool's rule tests. */
const ROUTING = /^(?:routes?|inhibit_?rules|policies|notification_?policy|alert_rule_test)$/i;
const ROUTING_FIELD = /^(?:(?:(?:source|target|object)_?)?match(?:ers|_re)?|group_?by|equal|exp_labels)$/i;
const LABEL_LIST_KEY =
  /^(?:by|without|(?:include|exclude|rename|drop_\w+)_?labels|grouping|group_?by|overrides|dimensions|\w*labels_?(?:as_tags|mapper|to_\w+)|label(?:_?names?)?)$/i;

/** The selector of an autoscaler's metric. Other Kubernetes selectors are for the labels of resources. */
const METRIC_SELECTOR = /(?:^|,)metric,selector,(?:matchLabels|matchExpressions,key)$/;

export function losesLabel(change: Change): change is LostLabel {
  return isLabelLoss(change) && change.label !== undefined;
}

/** The routes, inhibitions, notification templates and rule tests that name a label which an alert no longer has. */
export function alertLabelMentions(strings: readonly FileString[], lost: readonly LostLabel[]): Reference[] {
  const spanOf = (label: string, { source: { text }, keys, isKey }: FileString): Span | undefined => {
    const field = keys.findLastIndex((key) => ROUTING_FIELD.test(key));
    const inRouting = field >= 0 && keys.slice(0, field).some((key) => ROUTING.test(key));
    // Under `match` the key is the label. In a matcher that is written as a map, `name` is.
    const isLabel =
      inRouting && (field === keys.length - 1 ? !isKey || !keys[field]?.endsWith('rs') : keys.at(-1) === 'name');
    return occurrences(label, text).find(({ start, end }) => {
      const [before, after] = [text.slice(0, start), text.slice(end)];
      return (
        /\.(?:Common|Group)?Labels(?:\.| ")$/.test(before) ||
        (isLabel && /(?:^|[{,])\s*$/.test(before) && /^\s*(?:$|[=!,\]])/.test(after))
      );
    });
  };
  return mentionsOf(strings, lost, spanOf, 'which alerts no longer have');
}

/** The labels that alerts lose. An alert that was already rewritten for the new name has lost the old one too. */
export function labelsLostByAlerts(impacts: readonly QueryImpact[], changes: readonly Change[]): LostLabel[] {
  const lost = impacts.flatMap(({ query, lostLabels = [], causes }) => {
    if (query.kind !== 'alert') return [];
    const followed = causes.filter((index) => {
      const to = changes[index]?.to;
      return to !== undefined && occurrences(to, query.expr).length > 0;
    });
    const own = [...lostLabels.map(({ cause }) => cause), ...followed].flatMap((index) => changes[index] ?? []);
    return own.filter(losesLabel).filter(({ label }) => !query.ruleLabels?.has(label));
  });
  return [...new Set(lost)];
}

/** In a file that reads a metric outside the known shapes, the other uses of a label that the metric lost. */
export function metricLabelMentions({ queries, strings }: SearchedFile, view: VersionDiff): Reference[] {
  const texts = [
    ...queries.flatMap(({ kind, expr }) => (kind === 'embedded' ? expr : [])),
    ...strings.filter(isMachineRead).map(({ source }) => source.text),
  ];
  const words = [...new Set(texts.flatMap((text) => text.match(/[\w:]+[_:][\w:]+/g) ?? []))];
  const lineages = words.flatMap((word) => view.lineage('before', word) ?? view.lineage('after', word) ?? []);
  const remaining = new Set(lineages.flatMap(({ after = '' }) => view.after.metric(after)?.labelNames ?? []));
  const lost = [...new Set(lineages.flatMap(({ changes }) => changes))]
    .filter(losesLabel)
    .filter(({ label }) => !remaining.has(label));
  const spanOf = (label: string, string: FileString): Span | undefined => {
    const { text } = string.source;
    return occurrences(label, text).find(({ start, end }) => {
      const [before, after] = [text.slice(0, start), text.slice(end)];
      const isPrinted =
        /labels\.$/i.test(before) || (/\{\{\s*$/.test(before) && /legend/i.test(string.keys.at(-1) ?? ''));
      if (isPrinted || string.isFragment) return isPrinted || !isOrdinaryWord(label) || /^[=!,)]/.test(after);
      if (!isMachineRead(string)) return false;
      const isListed =
        text.trim() === label &&
        (LABEL_LIST_KEY.test(string.keys.at(-1) ?? '') || METRIC_SELECTOR.test(string.keys.join()));
      return (
        isListed ||
        !isOrdinaryWord(label) ||
        /\b(?:by|without|on|ignoring)\s*\([\w,\s]*$/.test(before) ||
        (/[{,]\s*$/.test(before) && /^[=!]~?=?["']/.test(after))
      );
    });
  };
  return mentionsOf(strings, lost, spanOf, 'which the metric no longer has');
}

function mentionsOf(
  strings: readonly FileString[],
  lost: readonly LostLabel[],
  spanOf: (label: string, string: FileString) => Span | undefined,
  why: string,
): Reference[] {
  return [...new Set(lost.map(({ label }) => label))].flatMap((label) => {
    const causes = lost.filter((change) => change.label === label);
    const to = causes.find((change) => change.id === 'label-renamed')?.to;
    const advice = to === undefined ? 'Remove it there, or restore the label.' : `The new name is ${to}.`;
    // A field that also has the new name is ready for the change.
    const ready = new Set(
      to === undefined ? [] : strings.filter((each) => spanOf(to, each)).map(({ keys }) => keys.join()),
    );
    return strings.flatMap((string): Reference[] => {
      const span = !ready.has(string.keys.join()) && spanOf(label, string);
      const owner = string.keys.at(-1) ?? label;
      return span
        ? [
            {
              kind: 'mention',
              owner,
              source: string.source,
              span,
              effect: `uses the label ${label}, ${why}`,
              advice,
              causes,
            },
          ]
        : [];
    });
  });
}
