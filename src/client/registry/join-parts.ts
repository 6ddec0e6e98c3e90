import { PrombridgeError, quote } from '../../model/errors.js';
import type { Bound, Declaration, MetricFamily, Point } from '../../model/family.js';
import { seriesText } from '../../model/labels.js';
import { POINTS_PER_STEP, type Steps } from '../../model/steps.js';
import { READ_FROM } from './collector.js';
import type { Registration } from './registration.js';
import type { Scrape } from './scrape.js';
import { type Order, sortPositions } from './series-order.js';

/** Checked points from one collector. */
export interface FamilyPart {
  readonly source: Registration;
  /** Only its metadata is used. Its name lacks any `_total` that the naming mode adds. */
  readonly family: MetricFamily & { readonly [READ_FROM]?: object };
  readonly points: readonly Point[];
  /** `labelKey` of each point. */
  readonly keys: readonly string[];
}

export type Parts = [FamilyPart, ...FamilyPart[]];

export interface Joined {
  readonly family: MetricFamily;
  /** The part that gave the family its metadata. */
  readonly first: FamilyPart;
  readonly order: Order;
}

/** Joins the parts that are served under one name into one family, with each series once and in order. */
export function* joinParts(name: string, all: Parts, scrape: Scrape, lastOrder: Order | undefined): Steps<Joined> {
  const [first] = all;
  const parts = all.filter((part) => {
    const reason = mismatch(name, first, part);
    if (reason) scrape.refuse(new PrombridgeError('PROMBRIDGE_NAME_CONFLICT', reason), name);
    return !reason;
  }) as Parts;
  const keys = parts.length === 1 ? first.keys : yield* concatenate(parts.map((part) => part.keys));
  const given = parts.length === 1 ? first.points : yield* concatenate(parts.map((part) => part.points));
  const order = yield* sortPositions(keys, lastOrder);

  const points: Point[] = [];
  let kept = -1;
  let owners: FamilyPart[] | undefined;
  for (let i = 0; i < order.length; i++) {
    const position = order[i] ?? 0;
    const point = given[position] as Point;
    if (kept >= 0 && keys[position] === keys[kept]) {
      owners ??= parts.flatMap((part) => part.keys.map(() => part));
      if (repeatWins(name, point, owners[kept] ?? first, owners[position] ?? first, scrape)) {
        points[points.length - 1] = point;
        kept = position;
      }
    } else {
      points.push(point);
      kept = position;
    }
    if ((i + 1) % POINTS_PER_STEP === 0) yield;
  }
  return { family: familyOf(name, parts, points), first, order };
}

export function describePart({ family, source }: FamilyPart): string {
  const metric = `${family.type} ${quote(family.name)}`;
  return source.subject.startsWith(metric) ? source.subject : `${metric} of ${source.subject}`;
}

function mismatch(name: string, first: FamilyPart, part: FamilyPart): string | undefined {
  const sameName = first.family.name === part.family.name;
  if (sameName && first.family.type === part.family.type) return undefined;
  const unsuffixed = [first, part].find(({ family }) => family.name !== name)?.family.name;
  const remedy = unsuffixed ? `, or keep both with naming: { legacy: ['${unsuffixed}'] }` : '';
  return `${describePart(first)} and ${describePart(part)} would both be served as ${quote(name)}. Rename one of them${remedy}.`;
}

/** Reports or refuses a series that was given twice. Returns whether the later of the two is served. */
function repeatWins(name: string, point: Point, kept: FamilyPart, repeat: FamilyPart, scrape: Scrape): boolean {
  const series = seriesText(name, point.labels);
  const { subject, identity } = repeat.source;
  if (kept.source === repeat.source) {
    const message = `${subject} gave ${series} twice. The first is served, as Prometheus would keep it.`;
    scrape.settings.report({ code: 'PROMBRIDGE_DUPLICATE_SERIES', metric: name, message });
    return false;
  }
  if (kept.family[READ_FROM] && kept.family[READ_FROM] === repeat.family[READ_FROM]) return false;
  if (identity === undefined || identity !== kept.source.identity) {
    const reason = `${series} comes from both ${kept.source.subject} and ${subject}. Remove it from one.`;
    scrape.refuse(new PrombridgeError('PROMBRIDGE_SERIES_CONFLICT', reason), name);
    return false;
  }
  const message =
    `${subject} has the same name and series as ${kept.source.subject}, so the newer one is served. ` +
    'If a module was loaded again, remove the older one with remove(name).';
  scrape.reportOnce({ code: 'PROMBRIDGE_DUPLICATE_COLLECTOR', message });
  return true;
}

/** Each field comes from the first part that has it. The object is built without spreading, which is far slower. */
function familyOf(name: string, parts: Parts, points: readonly Point[]): MetricFamily {
  const family: Record<string, unknown> = { type: parts[0].family.type, name, help: '', points };
  for (const { family: given } of parts) {
    family.help ||= given.help;
    if (given.unit) family.unit ??= given.unit;
    if (given.aggregator) family.aggregator ??= given.aggregator;
    if (given.origin) family.origin ??= given.origin;
  }
  const declared = declarationOf(parts);
  if (declared) family.declared = declared;
  return family as unknown as MetricFamily;
}

/** The family has a declaration only if every part has one. */
function declarationOf(parts: readonly FamilyPart[]): Declaration | undefined {
  const labelNames: string[] = [];
  let bounds: Map<string, Bound> | undefined;
  for (const {
    family: { declared },
  } of parts) {
    if (!declared) return undefined;
    for (const name of declared.labelNames) if (!labelNames.includes(name)) labelNames.push(name);
    if (!declared.bounds) continue;
    bounds ??= new Map();
    for (const bound of declared.bounds) bounds.set(bound.text, bound);
  }
  return bounds ? { labelNames, bounds: [...bounds.values()].sort((a, b) => a.value - b.value) } : { labelNames };
}

function* concatenate<Item>(lists: readonly (readonly Item[])[]): Steps<readonly Item[]> {
  const all: Item[] = [];
  for (const list of lists) {
    for (const item of list) all.push(item);
    yield;
  }
  return all;
}
