import { describe, expect, it } from 'vitest';
import { readText } from '../../../src/formats/read/index.js';

const read = (page, options = {}) => readText(page, { file: 'old.prom', ...options });
const le = (text, count) => ({ le: { text, value: Number(text.replace('Inf', 'Infinity')) }, count });

function issuesIn(page, options = {}) {
  const issues = [];
  read(page, { recover: true, onIssue: (issue) => issues.push(issue), ...options });
  return issues.map(
    ({ id, effect, position, only }) => `${position.line}:${position.column} ${id} ${effect}${only ? ` ${only}` : ''}`,
  );
}

const CLEAN = `# HELP jobs Jobs done.
# TYPE jobs counter
jobs{kind="a",zone="eu"} 1
jobs{kind="b",zone="eu"} 2
# TYPE load gauge
load 0.5
`;

describe('a page', () => {
  it('gives its families', () => {
    expect(read(CLEAN)).toEqual([
      {
        type: 'counter',
        name: 'jobs',
        help: 'Jobs done.',
        points: [
          { labels: { kind: 'a', zone: 'eu' }, value: 1 },
          { labels: { kind: 'b', zone: 'eu' }, value: 2 },
        ],
      },
      { type: 'gauge', name: 'load', help: '', points: [{ labels: {}, value: 0.5 }] },
    ]);
  });

  const lines = CLEAN.split('\n');
  it.each(
    Object.entries({
      'a byte-order mark': `\uFEFF${CLEAN}`,
      CRLF: CLEAN.replaceAll('\n', '\r\n'),
      CR: CLEAN.replaceAll('\n', '\r'),
      'no final newline': CLEAN.trimEnd(),
      'blank lines': `\n${CLEAN.replaceAll('\n', '\n \n')}`,
      'trailing commas': CLEAN.replaceAll('"}', '",}'),
      'empty braces': CLEAN.replace('load 0.5', 'load{} 0.5'),
      'quoted names': CLEAN.replaceAll('jobs{kind', '{"jobs","kind"').replace('TYPE jobs', 'TYPE "jobs"'),
      'interleaved families': [0, 1, 4, 2, 5, 3, 6].map((index) => lines[index]).join('\n'),
      'metadata after the samples': [2, 3, 1, 0, 5, 4, 6].map((index) => lines[index]).join('\n'),
      'trailing spaces': CLEAN.replace(/(\d|counter|gauge)\n/g, '$1 \n'),
      'a series given again': `${CLEAN}jobs{zone="eu",empty="",kind="a"} 9\n`,
    }),
  )('is the same with %s', (_, page) => {
    expect(read(page)).toEqual(read(CLEAN));
  });

  it('keeps the spelling of bounds, and invents no bucket, sum or count', () => {
    const [family] = read('# TYPE h histogram\nh_bucket{le="2"} 2\nh_bucket{le="1.0"} 1\n');
    expect(family.points).toEqual([{ labels: {}, buckets: [le('1.0', 1), le('2', 2)] }]);
  });

  it('keeps what a type cannot hold as an unknown family', () => {
    expect(read('# TYPE h histogram\nh_bucket{le="+Inf"} 2\nh_bucket{le="slow"} 1\n')).toMatchObject([
      { type: 'histogram', points: [{ buckets: [le('+Inf', 2)] }] },
      { type: 'unknown', name: 'h_bucket', points: [{ labels: { le: 'slow' }, value: 1 }] },
    ]);
  });

  it('names OpenMetrics families as a query does, idle ones too', () => {
    const page = '# TYPE a counter\n# TYPE b info\n# TYPE c counter\nc 1\n# TYPE d_total counter\nd_total 1\n# EOF\n';
    expect(read(page).map(({ type, name }) => `${type} ${name}`)).toEqual([
      'counter a_total',
      'info b_info',
      'counter c',
      'counter d_total',
    ]);
  });

  it('tells a gauge from the counter that prom-client declares under the same name', () => {
    const page = '# HELP x G\n# TYPE x gauge\n# HELP x C\n# TYPE x counter\nx_total 2\n# EOF\n';
    expect(read(page)).toMatchObject([
      { type: 'gauge', name: 'x', help: 'G', points: [] },
      { type: 'counter', name: 'x_total', help: 'C' },
    ]);
  });

  it('gives units, created times, exemplars and timestamps', () => {
    const page = `# TYPE cpu_seconds counter
# UNIT cpu_seconds seconds
cpu_seconds_total 1 1700000000.5 # {id="x"} 2 1700000000
cpu_seconds_created 1600000000 1700000000.5
# EOF`;
    const exemplar = { labels: { id: 'x' }, value: 2, timestampMs: 1700000000000 };
    expect(read(page)).toMatchObject([
      { unit: 'seconds', points: [{ value: 1, timestampMs: 1700000000500, createdSeconds: 1600000000, exemplar }] },
    ]);
  });

  it('may end without a newline in an idle family whose HELP follows its TYPE', () => {
    expect(read('# TYPE a gauge\n# HELP a Idle.')).toEqual([{ type: 'gauge', name: 'a', help: 'Idle.', points: [] }]);
  });

  it('has no label twice, however many it has', () => {
    const labels = Array.from({ length: 50 }, (_, index) => `l${index}="x"`);
    for (const again of [3, 45])
      expect(() => read(`a{${labels},l${again}="y"} 1\n`)).toThrow(`"l${again}" is given twice`);
  });

  it('takes __proto__ as an ordinary name', () => {
    const [{ name, points }] = read('__proto__{__proto__="a"} 1\n');
    expect([name, Object.entries(points[0].labels)]).toEqual(['__proto__', [['__proto__', 'a']]]);
  });

  it('finds each repeat among many series', () => {
    const page = Array.from({ length: 30_000 }, (_, index) => `a{id="${index % 20_000}"} ${index}\n`).join('');
    expect(read(page)[0].points.map(({ value }) => value)).toEqual(Array.from({ length: 20_000 }, (_, index) => index));
  });
});

describe('an error gives the place and the cause', () => {
  it.each([
    ['a 1\nb{route="/x} 1\nc{d="e"} 2\n', 'old.prom:2:15: expected a closing quote in the value of label "route"'],
    ['a undefined\n', 'old.prom:1:3: expected a number as the value, found "undefined"'],
    ['a{x="1",x="2"} 1\n', 'old.prom:1:9: the label "x" is given twice'],
    ['a{x=1} 1\n', 'old.prom:1:5: expected a quoted value for the label "x"'],
    ['a.b 1\n', 'old.prom:1:2: expected labels or a value after the name "a"'],
    ['a{x="1\n2"} 1\nb\n', 'old.prom:3:2: expected labels or a value'],
    ['# TYPE a counter\na 1 st@5.5\n# EOF\n', 'old.prom:2:5: this line is OpenMetrics 2.0'],
    ['a{b="c"} {count:1,sum:2,bucket:[+Inf:1]} 7\n# EOF\n', 'this line is OpenMetrics 2.0'],
    ['a {count:1,sum:2,quantile:[]}\n', 'this line is OpenMetrics 2.0'],
    ['a 1 1.5\n', 'old.prom:1:5: expected a timestamp in whole milliseconds'],
    ['# TYPE a meter\n', 'old.prom:1:10: "meter" is not one of this format\'s types'],
    ['a 1\n# EOF\nb 1\n', 'old.prom:3:1: there is more text after "# EOF"'],
  ])('in %j', (page, message) => {
    expect(() => read(page)).toThrow(message);
  });

  it.each([
    ['OpenMetrics with no end', '# TYPE a counter\na_total 1\n'],
    ['OpenMetrics with an exemplar and no end', 'a_total 1 # {} 1\n'],
    ['a help text', 'a 1\n# HELP b The num'],
    ['a histogram', '# TYPE h histogram\nh_bucket{le="1"} 1'],
    ['the totals of a summary', '# TYPE s summary\ns_sum{a="1"} 1\ns_count{a="1"} 1\ns_sum{a="2"} 1'],
  ])('for a download cut off in %s', (_, page) => {
    expect(() => read(page)).toThrow('cut off');
  });
});

describe('an issue says what Prometheus makes of it', () => {
  it.each([
    ['\uFEFFa 1\n', '1:1 byte-order-mark fails-scrape'],
    ['a 1\r\nb 1\r\n', '1:4 carriage-return fails-scrape'],
    ['{"a.b"} 1\n', '1:2 quoted-name fails-scrape 2'],
    ['a{x="1",} 1\n# EOF\n', '1:9 syntax fails-scrape 2'],
    ['#TYPE a gauge\n', '1:1 metadata dropped'],
    ['a 1\na 2\n', '2:1 duplicate-series dropped'],
    ['a 1 1700000000\n', '1:5 timestamp-unit dropped'],
    ['a 1 1700000000000\n# EOF\n', '1:5 timestamp-unit dropped'],
    [`a_total 1 # {a="${'x'.repeat(128)}"} 1\n# EOF\n`, '1:11 exemplar dropped'],
  ])('in %j', (page, issue) => {
    expect(issuesIn(page)).toEqual([issue]);
  });

  it('on every line, when it recovers', () => {
    expect(issuesIn('a x\nb 1\nc y\n')).toEqual(['1:3 syntax fails-scrape', '3:3 syntax fails-scrape']);
  });

  it.each([
    ['a 1\nb 1\na{x="1"} 1\n', '3:1 family-order'],
    ['a 1\n# TYPE a gauge\n', '2:1 metadata'],
    ['# TYPE h histogram\nh_bucket{le="1"} 1\n', '2:1 buckets'],
    ['# TYPE h histogram\nh_bucket{le="1"} 2\nh_bucket{le="+Inf"} 1\n', '3:1 buckets'],
    ['# TYPE a counter\na_total -1\n# EOF\n', '2:1 value'],
    ['# TYPE b_sum gauge\n# TYPE b summary\n', '2:1 name-clash'],
  ])('or that only the specification minds %j', (page, issue) => {
    expect(issuesIn(page)).toEqual([]);
    expect(issuesIn(page, { checkSpec: true })).toEqual([`${issue} breaks-spec`]);
  });
});
