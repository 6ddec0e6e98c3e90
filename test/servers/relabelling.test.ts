import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { stringify } from 'yaml';
import { repository } from '../tools/api/repository.js';
import { scrapePages } from './harness.js';

const counter = (name: string, ...samples: string[]) =>
  `# HELP ${name} Parcels.\n# TYPE ${name} counter\n${samples.map((sample) => `${name}${sample}\n`).join('')}`;

// Each change keeps the values, so a value identifies a series on both sides.
const [NORTH, SOUTH] = ['{dock="north"} 3', '{dock="south"} 4'];
const OLD = counter('depot_sent', NORTH, SOUTH);
const CHANGES = {
  renamed: { exposition: counter('depot_sent_total', NORTH, SOUTH), renames: [] },
  relabelled: { exposition: OLD.replaceAll('dock=', 'bay='), renames: [{ label: 'dock', to: 'bay' }] },
  moved: {
    exposition: counter('depot_sent', NORTH) + counter('depot_south_sent', ' 4'),
    renames: [{ metric: 'depot_sent', where: { dock: 'south' }, to: 'depot_south_sent' }],
  },
  folded: {
    exposition: counter('depot_parcels', NORTH, SOUTH).replaceAll('{', '{way="out",'),
    renames: [{ metric: 'depot_sent', to: 'depot_parcels', labels: { way: 'out' } }],
  },
};

const rule = (action: string, regex: string, more = {}) => ({ action, source_labels: ['__name__'], regex, ...more });
const BY_DOCK = { source_labels: ['__name__', 'dock'] };
const LISTS = {
  'keeps the old name': [rule('keep', 'depot_sent')],
  'keeps by prefix': [rule('keep', 'depot_.*')],
  'keeps a part of the name': [rule('keep', 'sent')],
  'keeps whatever the case': [rule('Keep', '(?i)DEPOT_SENT(_TOTAL)?')],
  'drops the old name': [rule('drop', 'depot_sent')],
  'drops a suffix': [rule('drop', '.+_total')],
  'keeps one label value': [rule('keep', 'depot_.*;north', BY_DOCK)],
  'drops one label value': [rule('drop', 'depot_.*@south', { ...BY_DOCK, separator: '@' })],
  'keeps by a label alone': [rule('keep', 'north', { source_labels: ['dock'] })],
  'keeps through a named group': [
    rule('replace', 'depot_(?P<rest>.*)', { target_label: '__tmp', replacement: '${rest}' }),
    rule('keep', 'sent', { source_labels: ['__tmp'] }),
  ],
  'restores the old name first': [
    rule('replace', '(.*)_total', { target_label: '__name__' }),
    rule('keep', 'depot_sent'),
  ],
};

let prometheus: Awaited<ReturnType<typeof scrapePages>>;

beforeAll(async () => {
  const sides = [['old', OLD], ...Object.entries(CHANGES).map(([change, { exposition }]) => [change, exposition])];
  const jobs = sides.flatMap(([side, exposition]) =>
    Object.entries(LISTS).map(([name, rules]) => ({ job: `${side} ${name}`, exposition, rules })),
  );
  prometheus = await scrapePages(Object.fromEntries(jobs.map(({ job, exposition }) => [job, exposition])), {
    jobConfigs: Object.fromEntries(jobs.map(({ job, rules }) => [job, { metric_relabel_configs: rules }])),
  });
});
afterAll(() => prometheus?.stop());

const storedValues = async (job: string) => (await prometheus.stored(job)).map(({ value }) => value);

describe.each(Object.entries(CHANGES))('a metric that is %s', (change, { exposition, renames }) => {
  it.each(Object.entries(LISTS))(
    'gets the verdict that Prometheus bears out, under a list that %s',
    async (name, rules) => {
      const [before, after] = [await storedValues(`old ${name}`), await storedValues(`${change} ${name}`)];
      const isLost = before.some((value) => !after.includes(value));
      const isGained = after.some((value) => !before.includes(value));

      const files = { 'scrape.yml': stringify({ metric_relabel_configs: rules }) };
      const { queries } = await repository(files, exposition, OLD).report({ renames });
      const verdicts = queries.filter(({ kind }) => kind === 'relabel').map(({ verdict }) => verdict);
      expect(verdicts).toEqual(isLost ? ['broken'] : isGained ? ['changed'] : []);
    },
  );
});
