import { expect, it } from 'vitest';
import { renderReport } from '../../../src/diff.js';
import { dashboardWith, NEW_PAGE, OLD_PAGE } from '../../cli/samples.js';
import { reportFor } from './reports.js';

const gauge = (name: string, ...labelSets: string[]) =>
  `# HELP ${name} The ${name}.\n# TYPE ${name} gauge\n${labelSets.map((labels, index) => `${name}{${labels}} ${index + 1}\n`).join('')}`;

async function textFor(before: string, after: string, ...exprs: string[]) {
  const dashboard = dashboardWith(...exprs.map((expr, index): [string, string] => [`P${index}`, expr]));
  const files = { 'old.prom': before, 'new.prom': after, 'work.json': dashboard };
  return renderReport(await reportFor(files, (at) => ({ dashboards: at('work.json') })));
}

it('advises fix for a renamed label only while a query uses the old name', async () => {
  const [before, after] = ['disk_name', 'disk'].map((label) => gauge('free', `${label}="a"`, `${label}="b"`));
  expect(await textFor(before, after, 'max by (disk_name) (free)')).toContain('prombridge fix');
  expect(await textFor(before, after, 'max by (disk) (free)')).not.toMatch(/prombridge fix|by hand/);
});

it('advises the naming option, but not to a Go exporter', async () => {
  const go = 'go_goroutines 8\n';
  expect(await textFor(OLD_PAGE, NEW_PAGE, 'jobs')).toContain("naming: 'legacy'");
  expect(await textFor(OLD_PAGE + go, NEW_PAGE + go, 'jobs')).not.toContain('naming');
});

it('sets a new disk aside, but not a value whose loss empties a panel', async () => {
  const [one, two] = [gauge('free', 'disk="a"'), gauge('free', 'disk="a"', 'disk="b"')];
  const gained = await textFor(one, two, 'free');
  expect(gained).toContain('Label values and series that came or went');
  expect(gained).not.toContain('P0');
  expect(await textFor(two, one, 'free{disk="b"}')).toContain('panel "P0"');
});

it('puts a removed metric before a lost label that more panels use', async () => {
  const before = gauge('free', 'disk="a"', 'disk="b"') + gauge('heat', 'zone="a"');
  const text = await textFor(before, gauge('free', ''), 'heat', 'sum by (disk) (free)', 'max by (disk) (free)');
  expect(text.match(/^✖ \S+/gm)).toEqual(['✖ heat', '✖ free{disk}']);
});
