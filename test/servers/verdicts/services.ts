/** A random service: families whose rows hold a few readings each, so that a change can split and merge real numbers. */

export const READINGS = 4;

export const VALUES = {
  method: ['GET', 'POST', 'PUT'],
  route: ['/cart', '/pay', '/users/1', '/users/2'],
  status: ['200', '201', '404', '500', '503'],
  region: ['eu', 'us', 'apac'],
  queue: ['mail', 'sms'],
};

const FAMILIES = [
  ['counter', 'requests'],
  ['counter', 'requests_failed'],
  ['counter', 'bytes_sent_total'],
  ['gauge', 'pool_used'],
  ['gauge', 'pool_size'],
  ['gauge', 'queue_lag'],
  ['histogram', 'latency_seconds'],
  ['summary', 'fetch_seconds'],
];

export function randomService(draw) {
  const values = Object.fromEntries(Object.entries(VALUES).map(([label, all]) => [label, draw.some(all, 2, 4)]));
  const shapes = [draw.some(Object.keys(VALUES), 2, 3), draw.some(Object.keys(VALUES), 1, 2)];
  const families = FAMILIES.map(([type, name]) => {
    const labels = draw.chance(0.1) ? [] : draw.pick(shapes);
    const bounds = { histogram: ['0.1', '0.5', '1', '5', '+Inf'], summary: ['0.5', '0.9', '0.99'] }[type] ?? [];
    const all = labels.reduce(
      (sets, label) => sets.flatMap((set) => values[label].map((value) => ({ ...set, [label]: value }))),
      [{}],
    );
    const sparse = all.length > 6 && draw.chance(0.3);
    const rows = all.filter(() => !sparse || draw.chance(0.8)).map((set) => randomRow(draw, { type, bounds }, set));
    return {
      type,
      name,
      help: `The ${name.replace(/_/g, ' ')}${name === 'queue_lag' ? ' in seconds' : ''}.`,
      bounds,
      rows,
    };
  });
  const version = { labels: { version: '1.4.2' }, cells: { '': Array(READINGS).fill(1) } };
  return [...families, { type: 'gauge', name: 'build_info', help: 'The build.', bounds: [], rows: [version] }];
}

/** `cells` holds the readings of each series of the row: by bound, or `sum`, `count` and the empty name. */
export function randomRow(draw, { type, bounds }, labels) {
  const rising = () => {
    let total = draw.int(5000, 90_000) * 2;
    return Array.from({ length: READINGS }, () => (total += draw.int(10, 400) * 2));
  };
  const wandering = () => Array.from({ length: READINGS }, () => draw.int(10, 5000) * 2);
  if (type !== 'histogram' && type !== 'summary')
    return { labels, cells: { '': type === 'gauge' ? wandering() : rising() } };
  const cells = { sum: rising(), count: rising() };
  let below = Array(READINGS).fill(0);
  for (const bound of bounds) {
    below = rising().map((count, i) => count + below[i]);
    cells[bound] = type === 'summary' ? wandering() : below;
  }
  return { labels, cells: type === 'summary' ? cells : { ...cells, count: below } };
}

/** Every series, with its readings. */
export function seriesOf(service) {
  return service.flatMap(({ type, name, bounds, rows }) =>
    rows.flatMap(({ labels, cells }) => {
      if (cells['']) return [{ name, labels, readings: cells[''] }];
      const [suffix, label] = type === 'histogram' ? ['_bucket', 'le'] : ['', 'quantile'];
      const cellOf = (bound) => cells[bound] ?? cells[String(Number(bound))];
      return [
        ...bounds.map((bound) => ({
          name: name + suffix,
          labels: { ...labels, [label]: bound },
          readings: cellOf(bound),
        })),
        ...['sum', 'count'].map((total) => ({ name: `${name}_${total}`, labels, readings: cells[total] })),
      ];
    }),
  );
}

/** Another service's metrics, with a partner for each series of this one: `limit_of_x` for `x`. */
export function otherService(service) {
  const plain = service.filter(({ bounds }) => bounds.length === 0);
  return plain.map((family) => ({ ...family, name: `limit_of_${family.name}` }));
}

export function pageOf(service, valueOf = (readings) => readings[0], target = {}) {
  const line = ({ name, labels, readings }) => {
    const pairs = Object.entries({ ...labels, ...target }).map(([label, value]) => `${label}="${value}"`);
    return `${name}${pairs.length > 0 ? `{${pairs}}` : ''} ${valueOf(readings)}\n`;
  };
  return service
    .map(
      (family) =>
        `# HELP ${family.name} ${family.help}\n# TYPE ${family.name} ${family.type}\n${seriesOf([family]).map(line).join('')}`,
    )
    .join('');
}
