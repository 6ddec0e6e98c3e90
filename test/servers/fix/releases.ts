/** Draws two releases of a service in which each metric has changed in one way, and queries on the old one. */

const ZONES = ['east', 'west'];

function family(type, name, help, rows) {
  const samples = rows.map(([labels, value]) => `${name}{${labels}} ${value}\n`);
  return `# HELP ${name} ${help}\n# TYPE ${name} ${type}\n${samples.join('')}`;
}

const withLabels = (rows, more) => rows.map(([labels, value]) => [`${labels},${more}`, value]);
const scaled = (rows, factor) => rows.map(([labels, value]) => [labels, value * factor]);

function histogram(name, help, rows, divisor) {
  const lines = rows.flatMap(([labels, count]) => [
    ...[100, 500, 1000].map((le, i) => `${name}_bucket{${labels},le="${le / divisor}"} ${count * (i + 2)}\n`),
    `${name}_bucket{${labels},le="+Inf"} ${count * 5}\n`,
    `${name}_sum{${labels}} ${(count * 1700) / divisor}\n${name}_count{${labels}} ${count * 5}\n`,
  ]);
  return `# HELP ${name} ${help}\n# TYPE ${name} histogram\n${lines.join('')}`;
}

/**
 * Each kind of change, for a metric called `x`. `rows()` gives new numbers for each zone. `label` is a further label
 * that queries may use. `rewritten` marks the kinds of which `fix` must repair some queries; of the others it can
 * repair none without changing the answer.
 */
export const KINDS = {
  'a suffix': (x, help, rows) => {
    const same = rows();
    return {
      rewritten: true,
      old: family('counter', x, help, same),
      next: family('counter', `${x}_total`, help, same),
      selectors: [x],
    };
  },
  'a renamed label': (x, help, rows) => {
    const parts = [rows(), rows()];
    const served = (label) =>
      family(
        'gauge',
        x,
        help,
        ['mail', 'sms'].flatMap((value, i) => withLabels(parts[i], `${label}="${value}"`)),
      );
    return {
      rewritten: true,
      old: served('queue'),
      next: served('queue_name'),
      selectors: [x, `${x}{queue="sms"}`],
      label: 'queue',
    };
  },
  'an inferred fold': (x, help, rows) => {
    const [cpu, memory] = [rows(), rows()];
    const all = [
      ...withLabels(cpu, 'resource="cpu",unit="core"'),
      ...withLabels(memory, 'resource="memory",unit="byte"'),
    ];
    return {
      rewritten: true,
      old:
        family('gauge', `${x}_cpu_cores`, `${help} CPU.`, cpu) +
        family('gauge', `${x}_memory_bytes`, `${help} RAM.`, memory),
      next: family('gauge', x, help, [...all, ...withLabels(rows(), 'resource="disk",unit="byte"')]),
      selectors: [`${x}_cpu_cores`, `${x}_memory_bytes{zone="east"}`],
    };
  },
  'a declared fold with a new unit': (x, help, rows) => {
    const [reads, writes] = [rows(), rows()];
    const all = [...withLabels(reads, 'op="get"'), ...withLabels(writes, 'op="put"')];
    return {
      rewritten: true,
      old:
        family('counter', `${x}_read_ms`, `${help} In.`, reads) +
        family('counter', `${x}_write_ms`, `${help} Out.`, writes),
      next: family('counter', `${x}_io_seconds_total`, help, scaled(all, 0.001)),
      renames: [
        ['read', 'get'],
        ['write', 'put'],
      ].map(([from, op]) => ({ metric: `${x}_${from}_ms`, to: `${x}_io_seconds_total`, labels: { op } })),
      selectors: [`${x}_read_ms`, `${x}_write_ms`],
    };
  },
  'a value moved out': (x, help, rows, dice) => {
    const [rest, guest] = [[...withLabels(rows(), 'mode="busy"'), ...withLabels(rows(), 'mode="idle"')], rows()];
    const suffix = dice.pick(['', '_total']);
    return {
      rewritten: true,
      old: family('counter', x, help, [...rest, ...withLabels(guest, 'mode="guest"')]),
      next: family('counter', x + suffix, help, rest) + family('counter', `${x}_guest_total`, `${help} Guests.`, guest),
      selectors: [x, `${x}{mode="guest"}`, `${x}{mode!="idle",zone="west"}`, `${x}{mode=~"busy|idle"}`],
      label: 'mode',
    };
  },
  'every value moved out': (x, help, rows) => {
    const parts = Object.entries({ waiting: rows(), running: rows() });
    return {
      rewritten: true,
      old: family(
        'gauge',
        x,
        help,
        parts.flatMap(([phase, part]) => withLabels(part, `phase="${phase}"`)),
      ),
      next: parts.map(([phase, part]) => family('gauge', `${x}_${phase}`, `${help} When ${phase}.`, part)).join(''),
      selectors: [x, `${x}{phase="waiting"}`],
      label: 'phase',
    };
  },
  'a declared rescaling': (x, help, rows, dice) => {
    const [from, to, factor, stated] = dice.pick([
      ['ms', 'seconds', 0.001],
      ['percent', 'ratio', 0.01],
      ['kib', 'bytes', 1024],
      ['sectors', 'bytes', 512, 512],
    ]);
    const old = rows();
    return {
      rewritten: true,
      old: family('gauge', `${x}_${from}`, help, old),
      next: family('gauge', `${x}_${to}`, help, scaled(old, factor)),
      renames: [{ metric: `${x}_${from}`, to: `${x}_${to}`, factor: stated }],
      selectors: [`${x}_${from}`],
    };
  },
  'a rescaled histogram': (x, help, rows) => {
    const counts = rows();
    return {
      rewritten: true,
      old: histogram(`${x}_ms`, help, counts, 1),
      next: histogram(`${x}_seconds`, help, counts, 1000),
      renames: [{ metric: `${x}_ms`, to: `${x}_seconds` }],
      selectors: [`${x}_ms_sum`, `${x}_ms_count`, `${x}_ms_bucket{le="500"}`, `${x}_ms_bucket`],
      more: [`histogram_quantile(0.7, sum by (le, zone) (rate(${x}_ms_bucket[5m])))`],
    };
  },
  'a merge': (x, help, rows, dice) => {
    const [ok, failed] = [rows(), rows()];
    return {
      rewritten: true,
      old: family('counter', x, help, ok) + family('counter', `${x}_failed`, `${help} Failures.`, failed),
      next: family('counter', x + dice.pick(['', '_total']), help, [
        ...withLabels(ok, 'result="ok"'),
        ...withLabels(failed, 'result="failed"'),
      ]),
      selectors: [x, `${x}_failed`],
    };
  },
  'another job': (x, help, rows) => {
    const same = rows();
    return {
      rewritten: true,
      old: family('counter', x, help, same),
      next: family('counter', `${x}_total`, help, same),
      otherJob: family('counter', x, help, rows()),
      selectors: [`${x}{job="shop"}`, `${x}{job="web"}`, `${x}{job=~"shop|web"}`],
    };
  },
  'an undeclared rescaling': (x, help, rows, dice) => {
    const old = rows();
    const to = dice.pick([`${x}_seconds`, `shop_${x}`]);
    return { old: family('gauge', x, help, old), next: family('gauge', to, help, scaled(old, 0.001)), selectors: [x] };
  },
  'a new type': (x, help, rows) => ({
    old: family('counter', `${x}_total`, help, rows()),
    next: family('gauge', x, help, rows()),
    selectors: [`${x}_total`],
  }),
  'a swapped word': (x, help, rows, dice) => {
    const [from, to] = dice.pick([
      ['up', 'down'],
      ['avg', 'peak'],
      ['locked', 'unlocked'],
    ]);
    return {
      old: family('gauge', `${x}_${from}`, help, rows()),
      next: family('gauge', `${x}_${to}`, help, rows()),
      selectors: [`${x}_${from}`],
    };
  },
};

const SUBJECTS = 'anvil belt crane dock engine forge gate hopper kiln lathe mill nozzle oven press quarry'.split(' ');

export function drawRelease(dice) {
  const rows = () => ZONES.map((zone) => [`zone="${zone}"`, dice.int(20, 990)]);
  const subjects = dice.some(SUBJECTS, SUBJECTS.length, SUBJECTS.length);
  const changes = Object.entries(KINDS).map(([kind, draw], index) => ({
    kind,
    ...draw(`${subjects[index]}_work`, `About the ${subjects[index]}.`, rows, dice),
  }));
  const steady = family('gauge', 'capacity', 'It never changes.', rows());
  const joined = (key) => changes.map((change) => change[key] ?? '').join('');
  return {
    changes,
    old: joined('old') + steady,
    next: joined('next') + steady,
    otherJob: joined('otherJob'),
    renames: changes.flatMap(({ renames = [] }) => renames),
  };
}

const RANGE_FUNCTIONS = [
  'rate',
  'increase',
  'max_over_time',
  'count_over_time',
  'stddev_over_time',
  'stdvar_over_time',
  'changes',
];

/** A query that reads the metrics of `change`, and perhaps those of `other`. */
export function drawQuery(dice, change, other) {
  const operand = ({ selectors, more = [] }) => {
    const selector = dice.pick(selectors);
    return dice.pick([
      selector,
      selector,
      `${selector} offset 1m`,
      `${dice.pick(RANGE_FUNCTIONS)}(${selector}[5m])`,
      ...more,
      ...more,
    ]);
  };
  const labels = () => dice.some(['zone', change.label ?? 'job'], 0, 2).join(', ');
  const side = (of) =>
    dice.pick([
      () => operand(of),
      () => operand(of),
      () =>
        `${dice.pick(['sum', 'max', 'count', 'avg'])} ${dice.pick(['by', 'without'])} (${labels()}) (${operand(of)})`,
      () => `max_over_time((${operand(of)})[4m:1m])`,
      () => `topk(1, ${operand(of)} + on (zone) group_left () capacity)`,
    ])();
  const matching = dice.pick(['', '', `on (${labels()})`, `ignoring (${labels()})`]);
  const partner = dice.pick([() => 'capacity', () => side(change), () => side(other)])();
  const operator = dice.pick(['/', '+', '*', 'and', 'unless', 'or']);
  return dice.pick([
    () => side(change),
    () => `${side(change)} ${dice.pick(['> 7000.5', '/ 1000', '^ 2', '< bool 9000.5'])}`,
    () => `${dice.pick(['100 /', '1 -', '-'])} ${side(change)}`,
    () => `absent(${dice.pick(change.selectors)})`,
    () => `${side(change)} ${operator} ${matching} ${partner}`,
    () => `${partner} ${operator} ${matching} ${side(change)}`,
  ])();
}
