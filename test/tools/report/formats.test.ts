import { stripVTControlCharacters } from 'node:util';
import MarkdownIt from 'markdown-it';
import { describe, expect, it } from 'vitest';
import { renderReport } from '../../../src/diff.js';
import { REPORT_FORMATS } from '../../../src/tools/report/format.js';
import { dashboardWith } from '../../cli/samples.js';
import { largeReport, reportFor, reportWithMarkup } from './reports.js';

it.each(REPORT_FORMATS)("%s holds none of the control characters in users' text", async (format) => {
  const output = renderReport(await reportWithMarkup(), format);
  expect(output).toContain('u001b');
  expect(output.replace(/[\n\t]/g, '')).not.toMatch(/[\p{Cc}\u202e]/u);
});

it('JSON gives the same report back', async () => {
  const report = await reportWithMarkup();
  expect(JSON.parse(renderReport(report, 'json'))).toEqual(report);
});

describe('text', () => {
  it('puts the most harmful first, and folds the rest without losing count', async () => {
    const text = renderReport(await largeReport(60));
    const headings = text.match(/^✖ \S+/gm);
    expect(headings.slice(0, 2)).toEqual(['✖ work_59', '✖ work_58']);
    expect(text).toContain('… and 17 more in "Panel 61", "Panel 62" and 15 others');
    expect(text).toContain(`… and ${60 - headings.length} more changes`);
    expect(text.split('\n').length).toBeLessThan(100);
    expect(text.match(/prombridge fix/g)).toHaveLength(1);
  });

  it('shows a change of unit beside the rename, and does not offer to fix it', async () => {
    const text = renderReport(
      await reportFor({
        'old.prom': '# HELP wait_ms Time waited.\n# TYPE wait_ms gauge\nwait_ms 1\n',
        'new.prom': '# HELP wait_seconds Time waited.\n# TYPE wait_seconds gauge\nwait_seconds 1\n',
        'work.json': dashboardWith(['Wait', 'wait_ms']),
      }),
    );
    expect(text).toMatch(/wait_ms → wait_seconds.*unit-changed, breaks 1 query[^]*Convert the queries/);
    expect(text).not.toMatch(/prombridge fix|affect no query/);
  });

  it('prints a query with two causes once, and points at both', async () => {
    const files = {
      'new.prom': 'other 1\n',
      'work.json': dashboardWith(['Both', 'sum(jobs) + sum(depth)']),
      'work.yml': 'groups: [{ name: g, rules: [{ alert: A, expr: up }] }]',
    };
    const text = renderReport(await reportFor(files));
    expect(text.match(/^ +\^[ ^]*/gm)).toEqual([`${' '.repeat(10)}^^^^${' '.repeat(8)}^^^^^ `]);
    expect(text).toMatch(/^✖ jobs .*breaks 1 query\n\n +… 1 query shown above/m);
  });

  it('folds nothing when asked for all', async () => {
    const text = renderReport(await largeReport(60), 'text', { all: true });
    expect([text.match(/^✖/gm).length, text.match(/\^+/g).length, text.includes('…')]).toEqual([60, 79, false]);
  });

  it.each([
    ['a long query', `${'depth + '.repeat(40)}jobs${' + depth'.repeat(40)}`],
    ['several lines', '\n  sum(\r\n\trate(\n    jobs[5m]))'],
    ['a control character', 'depth{a!="\u001b"} + on() jobs'],
  ])('keeps the carets under the cause in %s', async (_, expr) => {
    const lines = renderReport(await reportFor({ 'work.json': dashboardWith(['P', expr]) }), 'text', {
      width: 80,
    }).split('\n');
    const row = lines.findLastIndex((line) => line.includes('^^^^ '));
    expect(lines[row - 1].slice(lines[row].indexOf('^')).slice(0, 4)).toBe('jobs');
    expect(lines[row - 1].length).toBeLessThanOrEqual(80);
  });

  it('counts a wide character as two columns', async () => {
    const text = renderReport(await reportFor({ 'work.json': dashboardWith(['P', 'depth{a!="注文"} + on() jobs']) }));
    expect(text).toContain(`\n${' '.repeat('      depth{a!="1234"} + on() '.length)}^^^^`);
  });

  it('differs in colour by nothing but the colour', async () => {
    const report = await reportFor();
    const coloured = renderReport(report, 'text', { color: true });
    expect(coloured).toContain('\u001b[31m✖');
    expect(stripVTControlCharacters(coloured)).toBe(renderReport(report));
  });

  it('has no line that a CI runner would obey', async () => {
    expect(renderReport(await reportWithMarkup(), 'text', { all: true })).not.toMatch(/^\s*::|##\[/m);
  });
});

describe('markdown', () => {
  it("keeps users' text from becoming markup, a link or a mention", async () => {
    const html = new MarkdownIt({ html: true, linkify: true }).render(
      renderReport(await reportWithMarkup(), 'markdown'),
    );
    const tags = new Set([...html.matchAll(/<(\w+)/g)].map(([, name]) => name));
    expect([...tags].sort()).toEqual([
      'blockquote',
      'code',
      'details',
      'h2',
      'li',
      'p',
      'pre',
      'strong',
      'summary',
      'ul',
    ]);
    expect(html).toContain('&amp;amp; *a* [b](http://c.invalid) `d` @\u2060e | 100%');
  });

  it('fits in a comment whatever the size, and keeps the totals and the worst cause', async () => {
    const markdown = renderReport(await largeReport(400, '<&>'.repeat(1000)), 'markdown');
    expect(Buffer.byteLength(markdown)).toBeLessThan(65_536);
    expect(markdown).toMatch(/419 broken[^]*work_399 → work_399_total[^]*… and \d+ more changes/);
    expect(markdown.match(/<details/g)).toHaveLength(markdown.match(/<\/details>/g).length);
  });
});

describe('github', () => {
  it('annotates each query at its place, the alert first', async () => {
    const lines = renderReport(await reportFor(), 'github').split('\n');
    expect(lines.map((line) => line.replace(/(?<=.)::.*/, ''))).toEqual([
      '::error file=work.yml,line=5,col=15,title=alert JobsStalled can no longer fire',
      '::error file=work.json,line=16,col=20,title=panel "Job rate" shows no data',
      '2 broken, 0 changed, 1 unaffected, 1 unrelated, 0 unknown',
      '',
    ]);
  });

  it('annotates the changes when there are no queries', async () => {
    expect(renderReport(await reportFor({}, () => ({})), 'github')).toMatch(
      /^::error title=metric-renamed%3A jobs → jobs_total::/,
    );
  });

  it("keeps users' text inside its property or message", async () => {
    const lines = renderReport(await reportWithMarkup(), 'github')
      .trimEnd()
      .split('\n');
    for (const line of lines.slice(0, -1))
      expect(line).toMatch(/^::\w+ (?:file=[^:,]+,line=\d+,col=\d+,)?title=[^:,]+::/);
    expect(lines.join()).toContain('100%25%2C %3A%3Af');
    expect(lines.filter((line) => line.startsWith('::error '))).toHaveLength(2);
  });
});

describe('junit', () => {
  it('has a test for each change and query, and fails those that fail the run', async () => {
    const xml = renderReport(await reportFor(), 'junit');
    expect(xml).toContain('<testsuites name="prombridge" tests="5" failures="2" errors="0" skipped="0">');
    expect(xml).toContain('name="alert JobsStalled (5:15)" file="work.yml" line="5"><failure type="query-broken"');
  });

  it('has one passing test when nothing changes', async () => {
    const report = await reportFor({ 'old.prom': 'a 1\n', 'new.prom': 'a 2\n' }, () => ({}));
    expect(renderReport(report, 'junit')).toContain('tests="1" failures="0"');
  });
});
