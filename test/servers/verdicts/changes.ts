import { randomRow } from './services.js';

const labelsOf = (family) => Object.keys(family.rows[0].labels);
const mapCells = (cells, change) =>
  Object.fromEntries(Object.entries(cells).map(([key, readings]) => [key, change(readings, key)]));
const isPlain = ({ name, type }) => name !== 'build_info' && type !== 'summary';
const has = (label) => (family) => isPlain(family) && labelsOf(family).includes(label);
const ofType = (type) => (family) => family.type === type;
const isLabelled = (family) => isPlain(family) && labelsOf(family).length > 0;
const isUnsuffixed = ({ type, name }) => type === 'counter' && !name.endsWith('_total');

/** Rows that come out with the same labels are added up. */
function relabelled(family, change) {
  const rows = new Map();
  for (const row of family.rows) {
    const labels = change(row.labels);
    const earlier = rows.get(JSON.stringify(labels))?.cells;
    const cells = mapCells(row.cells, (readings, key) => readings.map((value, i) => value + (earlier?.[key][i] ?? 0)));
    rows.set(JSON.stringify(labels), { labels, cells });
  }
  return { ...family, rows: [...rows.values()] };
}

const respelled = (label, change) => (family) =>
  relabelled(family, (labels) => ({ ...labels, [label]: change(labels[label]) }));

function split(family, draw) {
  const rows = family.rows.flatMap(({ labels, cells }) => {
    const [share, drift] = [draw.int(2, 8) / 10, draw.int(1, 3)];
    const part = mapCells(cells, (readings) => readings.map((value, i) => Math.floor(value * share) + i * drift));
    const rest = mapCells(cells, (readings, key) => readings.map((value, i) => value - part[key][i]));
    return [
      { labels: { ...labels, channel: 'web' }, cells: part },
      { labels: { ...labels, channel: 'app' }, cells: rest },
    ];
  });
  return { ...family, rows };
}

function withoutValue(family, draw) {
  const label = draw.pick(labelsOf(family));
  const rows = family.rows.filter(({ labels }) => labels[label] !== family.rows[0].labels[label]);
  return rows.length > 0 ? { ...family, rows } : family;
}

function withLabelRenamed(family, label) {
  const rename = ([name, value]) => [name === label ? `http_${label}` : name, value];
  return relabelled(family, (labels) => Object.fromEntries(Object.entries(labels).map(rename)));
}

function withLabelDropped(family, label) {
  return relabelled(family, (labels) => Object.fromEntries(Object.entries(labels).filter(([name]) => name !== label)));
}

const withRows = (family, change) => ({ ...family, rows: family.rows.flatMap(change) });
const withLabel = (rows, label, value) => rows.map((row) => ({ ...row, labels: { ...row.labels, [label]: value } }));
const named =
  (wanted) =>
  ({ name }) =>
    name === wanted;

function stateSet(family, draw) {
  return withRows(family, ({ labels, cells }) => {
    const active = draw.pick(['on', 'off']);
    return ['on', 'off'].map((state) => ({
      labels: { ...labels, state },
      cells: mapCells(cells, (readings) => readings.map(() => Number(state === active))),
    }));
  });
}

/** The series with the first value of the first label become a metric of their own. */
function movedOut(family) {
  const [label, value] = Object.entries(family.rows[0].labels)[0];
  const moves = ({ labels }) => labels[label] === value;
  const [moved, rest] = [family.rows.filter(moves), family.rows.filter((row) => !moves(row))];
  const name = `${family.name}_${value.replace(/\W+/g, '_')}`.replace('__', '_').toLowerCase();
  return rest.length > 0
    ? [{ ...family, rows: rest }, withLabelDropped({ ...family, name, rows: moved }, label)]
    : family;
}

function inMilliseconds(family) {
  const thousandfold = (bound) => (bound === '+Inf' ? bound : String(Number(bound) * 1000));
  const rescale = ([key, readings]) =>
    key === '' || key === 'sum'
      ? [key, readings.map((value) => value * 1000)]
      : [key === 'count' ? key : thousandfold(key), readings];
  const rescaled = withRows(family, (row) => ({
    ...row,
    cells: Object.fromEntries(Object.entries(row.cells).map(rescale)),
  }));
  return { ...rescaled, help: family.help.replace('seconds', 'milliseconds'), bounds: family.bounds.map(thousandfold) };
}

/** Replaces two families with one, in which a label tells their series apart. */
function combined(service, name, label, valuesByFamily) {
  const parts = Object.keys(valuesByFamily).map((wanted) => service.find(named(wanted)));
  if (parts.includes(undefined)) return service;
  const rows = parts.flatMap((family) => withLabel(family.rows, label, valuesByFamily[family.name]));
  return [...service.filter((family) => !parts.includes(family)), { ...parts[0], name, rows }];
}

const SERVICE_CHANGES = {
  folded: (service) => combined(service, 'pool', 'measure', { pool_used: 'used', pool_size: 'size' }),
  merged: (service) => combined(service, 'requests', 'result', { requests: 'ok', requests_failed: 'failed' }),
};

const REGIONS = { eu: 'europe', us: 'americas', apac: 'asia' };

/** By name: the families that a change suits, and what it makes of one. `label` is one that the first of them has. */
const CHANGES = {
  suffixed: [isUnsuffixed, (family) => ({ ...family, name: `${family.name}_total` })],
  'both names': [isUnsuffixed, (family) => [family, { ...family, name: `${family.name}_total` }]],
  prefixed: [() => true, (family) => ({ ...family, name: `shop_${family.name}` })],
  renamed: [
    ({ name }) => name.startsWith('pool'),
    (family) => ({ ...family, name: family.name.replace('pool', 'workers') }),
  ],
  'labels swapped': [
    (family) => has('method')(family) && has('route')(family),
    (family) => relabelled(family, (labels) => ({ ...labels, method: labels.route, route: labels.method })),
  ],
  'label on some series': [
    (family) => isPlain(family) && family.rows.length > 1,
    (family) =>
      relabelled(family, (labels) => (labels === family.rows[0].labels ? { ...labels, app: 'shop' } : labels)),
  ],
  removed: [({ name }) => name !== 'build_info', () => []],
  'label renamed': [isLabelled, (family, _, label) => withLabelRenamed(family, label)],
  'label dropped': [isLabelled, (family, _, label) => withLabelDropped(family, label)],
  'constant label': [() => true, (family) => relabelled(family, (labels) => ({ ...labels, app: 'shop' }))],
  split: [isPlain, split],
  'lower case': [has('method'), respelled('method', (value) => value.toLowerCase())],
  'status classes': [has('status'), respelled('status', (value) => `${value[0]}xx`)],
  'route patterns': [has('route'), respelled('route', (value) => value.replace(/\d+$/, ':id'))],
  'route prefix': [has('route'), respelled('route', (value) => `/api${value}`)],
  'regions renamed': [has('region'), respelled('region', (value) => REGIONS[value] ?? value)],
  'one value renamed': [has('queue'), respelled('queue', (value) => (value === 'sms' ? 'text' : value))],
  'value gone': [isLabelled, withoutValue],
  'series gone': [(family) => family.rows.length > 3, (family) => ({ ...family, rows: family.rows.slice(1) })],
  'value added': [
    isLabelled,
    (family, draw) => {
      const row = randomRow(draw, family, { ...family.rows[0].labels, [labelsOf(family)[0]]: 'other' });
      return { ...family, rows: [...family.rows, row] };
    },
  ],
  'bound removed': [
    ({ bounds }) => bounds.includes('0.5'),
    (family) => ({ ...family, bounds: family.bounds.filter((bound) => bound !== '0.5') }),
  ],
  'bounds respelled': [
    ofType('histogram'),
    (family) => ({ ...family, bounds: family.bounds.map((bound) => bound.replace(/^\d$/, '$&.0')) }),
  ],
  'to summary': [ofType('histogram'), (family) => ({ ...family, type: 'summary', bounds: ['0.1', '0.5'] })],
  retyped: [ofType('counter'), (family) => ({ ...family, type: 'gauge' })],
  'value moved out': [(family) => isLabelled(family) && family.type !== 'histogram', movedOut],
  rescaled: [({ type, help }) => type !== 'summary' && / seconds/.test(help), inMilliseconds],
  'state set': [({ name }) => name.startsWith('pool_'), stateSet],
  'info repeated': [
    named('build_info'),
    (family) => ({ ...family, rows: ['api', 'db'].flatMap((part) => withLabel(family.rows, 'part', part)) }),
  ],
  'new version': [named('build_info'), respelled('version', () => '1.5.0')],
  reordered: [() => true, (family) => ({ ...family, rows: family.rows.toReversed() })],
};

export const CHANGE_NAMES = Object.keys({ ...CHANGES, ...SERVICE_CHANGES });

/** After these, what is gone may just not have occurred, so an empty result is `changed` by design. */
export const isAboutOccurrence = (name: string) => name.endsWith(' gone') || name === 'new version';

/** Applies a change to one family that it suits, or to all of them. */
export function changed(service, name: string, draw) {
  if (name in SERVICE_CHANGES) return SERVICE_CHANGES[name](service);
  const [suits, change] = CHANGES[name];
  const suited = service.filter(suits);
  const chosen = name !== 'removed' && draw.chance(0.4) ? suited : draw.some(suited, 1, 1);
  const label = chosen.length > 0 ? draw.pick(labelsOf(chosen[0])) : undefined;
  return service.flatMap((family) => (chosen.includes(family) ? change(family, draw, label) : family));
}
