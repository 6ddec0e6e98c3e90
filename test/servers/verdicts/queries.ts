import { seriesOf } from './services.js';

const COUNTER_FUNCTIONS = ['rate', 'rate', 'rate', 'increase', 'irate', 'idelta'];
const GAUGE_FUNCTIONS = [
  'avg_over_time',
  'max_over_time',
  'min_over_time',
  'sum_over_time',
  'last_over_time',
  'delta',
  'deriv',
  'count_over_time',
  'stddev_over_time',
  'present_over_time',
];
const AGGREGATIONS = ['sum', 'sum', 'sum', 'sum', 'avg', 'max', 'min', 'count', 'group', 'stddev'];
/** Among equal values, Prometheus picks the series of a `topk` at random. */
const HAS_TIES = /\bcount|group[ (]|present_over|stddev|bool|limit_of|build_info/;

/** Draws queries that fit a service. Each part says which labels it returns, so that joins have something to match. */
export function queryMaker(service, draw) {
  const all = seriesOf(service);
  const names = [...new Set(all.map(({ name }) => name))];
  const valuesOf = (name, label) => [
    ...new Set(all.filter((one) => one.name === name).map(({ labels }) => labels[label])),
  ];

  function matcher(name, label) {
    const [value, other = value] = draw.some(valuesOf(name, label), 2, 2);
    const escaped = value.replace(/[.+]/g, '[$&]');
    return draw.pick([
      `${label}="${value}"`,
      `${label}="${value}"`,
      `${label}!="${value}"`,
      `${label}=~"${escaped}|${other.replace(/[.+]/g, '[$&]')}"`,
      `${label}=~"(?i)${escaped}"`,
      `${label}=~"${value[0].replace('+', '.')}.*"`,
      `${label}!~"${escaped}"`,
      `${label}=~".+"`,
      `${label}=~".*"`,
      `${label}!=""`,
    ]);
  }

  function leaf(name = draw.pick(names)) {
    const labels = Object.keys(all.find((one) => one.name === name).labels);
    const matchers = draw.some(labels, 0, draw.int(0, 2)).map((label) => matcher(name, label));
    if (draw.chance(0.2)) matchers.push(draw.pick(['job="shop"', 'instance=~".+"', 'channel!="app"', 'app=""']));
    const type = service.find((family) => name.startsWith(family.name)).type;
    const counts = type !== 'gauge' && !labels.includes('quantile');
    const modifier = draw.chance(0.1) ? draw.pick([' offset 1m', ' @ end()']) : '';
    const wrapper = draw.chance(counts ? 0.7 : 0.3) ? draw.pick(counts ? COUNTER_FUNCTIONS : GAUGE_FUNCTIONS) : '';
    const read = (spelled, more = []) => {
      const selector = `${spelled}{${[...more, ...matchers]}}`;
      return wrapper ? `${wrapper}(${selector}[3m]${modifier})` : selector + modifier;
    };
    const bothNames = [read('', [`__name__=~"${name}(_total)?"`]), `(${read(name)} or ${read(`${name}_total`)})`];
    return { text: type === 'counter' && draw.chance(0.25) ? draw.pick(bothNames) : read(name), labels };
  }

  function aggregated({ text, labels }, operator = draw.pick(AGGREGATIONS), kept = draw.some(labels, 0, 2)) {
    const dropped = labels.filter((label) => !kept.includes(label));
    const clause = draw.chance(0.25) ? `without (${dropped})` : kept.length > 0 ? `by (${kept})` : '';
    return { text: `${operator} ${clause} (${text})`, labels: kept };
  }

  const summed = ({ text }, labels) => ({ text: `sum by (${labels}) (${text})`, labels });
  const around = (make) => (depth) => {
    const { text, labels } = part(depth);
    return { text: make(text, labels), labels };
  };

  function joined(depth, operators) {
    const [left, right] = [part(depth), part(depth - 1)];
    const shared = left.labels.filter((label) => right.labels.includes(label));
    const odd = [...left.labels, ...right.labels].filter((label) => !shared.includes(label));
    const operator = draw.pick(operators);
    const key = draw.some(shared, 0, 2);
    const join = (a, clause, b, labels) => ({ text: `(${a.text} ${operator} ${clause} ${b.text})`, labels });
    if (/^[a-z]/.test(operator))
      return join(left, draw.pick(['', `on (${key})`, `ignoring (${odd})`]), right, left.labels);
    return draw.pick([
      join(summed(left, key), '', summed(right, key), key),
      join(left, `on (${key}) group_left ()`, summed(right, key), left.labels),
      join(summed(right, key), `on (${key}) group_right ()`, left, left.labels),
      join(left, odd.length > 0 ? `ignoring (${odd})` : '', right, shared),
      join(left, `on (${shared})`, right, shared),
    ]);
  }

  const SHAPES = [
    (depth) => aggregated(part(depth)),
    (depth) => aggregated(part(depth)),
    (depth) => aggregated(part(depth), 'sum'),
    (depth) => joined(depth, ['/', '/', '*', '+', '-', '> bool']),
    (depth) => joined(depth, ['/', '+']),
    (depth) => joined(depth, ['and', 'or', 'unless']),
    around((text) =>
      draw.pick([`(${text} * 100)`, `(1 - ${text})`, `(-${text})`, `(${text} ^ 2)`, `(pi() - ${text})`]),
    ),
    around((text) => draw.pick([`(${text} > -1e30)`, `(1e30 >= ${text})`, `(${text} != 0.123)`])),
    around((text) =>
      draw.pick([
        `sqrt(abs(${text}))`,
        `sort_desc(${text})`,
        `round(${text}, 0.001)`,
        `sin(${text})`,
        `ln(abs(${text}) + 1)`,
      ]),
    ),
    around((text) => `${draw.pick(['max', 'avg', 'sum'])}_over_time((${text})[2m:1m])`),
    around((text, labels) => {
      const [operator, kept, k] = [draw.pick(['topk', 'bottomk']), draw.some(labels, 0, 1), draw.pick([1, 3, 100])];
      return `${operator} by (${kept}) (${HAS_TIES.test(text) ? 100 : k}, ${text})`;
    }),
    around((text) => `(${text} * on (instance) group_left (version) build_info)`),
    around((text) => `(${text} and on () up{job="shop"} == 1)`),
    around((text) => `(${text} / scalar(${draw.pick([aggregated(leaf(), 'sum', []).text, 'build_info'])}))`),
    (depth) => ({ text: `(${aggregated(part(depth), 'sum', []).text} or vector(0))`, labels: [] }),
    (depth) => ({
      text: draw.pick([`quantile(0.9, ${part(depth).text})`, `(count(${part(depth).text}) > 2)`]),
      labels: [],
    }),
    () => ({ text: `count_values("amount", ${leaf().text})`, labels: ['amount'] }),
    () => ({ text: `absent_over_time(${draw.pick(names)}{job="shop"}[3m])`, labels: [] }),
    () => ({
      text: `${draw.pick(['count', 'sum'])} by (${draw.pick(['', '__name__'])}) ({__name__=~"(shop_)?(pool|workers)_.*"})`,
      labels: [],
    }),
    () => {
      const { name, labels } = draw.pick(all.filter((one) => Object.keys(one.labels).length > 0));
      const [label, value] = Object.entries(labels)[0];
      return { text: `sum(${name}{http_${label}="${value}"} or ${name}{${label}="${value}"})`, labels: [] };
    },
    () => {
      const { name, rows } = draw.pick(service.filter(({ bounds }) => bounds.length === 0));
      const labels = Object.keys(rows[0].labels);
      const matching = draw.pick(['ignoring (job, instance)', `on (${labels})`]);
      return { text: `(${name} ${draw.pick(['/', 'and'])} ${matching} limit_of_${name})`, labels };
    },
    () => ({ text: draw.pick(['count(build_info)', 'sum(build_info)']), labels: [] }),
    () => ({ text: `absent(${leaf().text})`, labels: [] }),
    (depth) => {
      const { text, labels } = part(depth);
      const source = draw.pick(labels) ?? 'job';
      const relabelled = draw.pick([
        `label_replace(${text}, "tag", "$1", "${source}", "(.*)")`,
        `label_replace(${text}, "tag", "x\${first}", "${source}", "(?P<first>.).+")`,
        `label_join(${text}, "tag", "-", "${source}", "job")`,
      ]);
      return { text: relabelled, labels: [...new Set([...labels, 'tag'])] };
    },
    () => {
      const labels = leaf('latency_seconds_count').labels;
      const kept = draw.some(labels, 0, 2);
      const rates = 'rate(latency_seconds_bucket[3m])';
      const [buckets, left] = draw.chance(0.7) ? [`sum by (${['le', ...kept]}) (${rates})`, kept] : [rates, labels];
      return { text: `histogram_quantile(${draw.pick([0.3, 0.5])}, ${buckets})`, labels: left };
    },
  ];

  function part(depth) {
    return depth <= 0 || draw.chance(0.25) ? leaf() : draw.pick(SHAPES)(depth - 1);
  }

  // `pool` exists only after one change. Elsewhere it counts as another service's metric, so it is not nested.
  const foldedOrNot = 'sum(pool_used or pool{measure="used"})';
  return () => (draw.chance(0.02) ? foldedOrNot : draw.pick(SHAPES)(draw.int(0, 2)).text);
}
