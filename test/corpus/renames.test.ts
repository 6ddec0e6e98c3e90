import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { diff } from '../../src/diff.js';
import { corpus } from './folder.js';

const [OLD, NEW] = ['v0.15.2', 'v0.16.0'].map((version) => join(corpus, `expositions/node_exporter-${version}.txt`));

describe('node_exporter 0.15.2 to 0.16.0', async () => {
  const published = readFileSync(join(corpus, 'node_exporter-renames.tsv'), 'utf8')
    .split('\n')
    .map((line) => line.split('\t'))
    .filter(([, kind]) => kind === 'rename')
    .map(([, , , metric, to, seen]) => ({ pair: `${metric} ${to}`, seen: seen === 'yes' }));
  const { changes } = await diff(OLD, NEW);
  const renames = changes.filter(({ id }) => id === 'metric-renamed');
  const pairOf = ({ metric, to }) => `${metric} ${to}`;

  it('pairs at least 70 of the 78 published renames that the pages show', () => {
    const seen = published.filter((rename) => rename.seen).map(({ pair }) => pair);
    expect(seen).toHaveLength(78);
    expect(renames.map(pairOf).filter((pair) => seen.includes(pair)).length).toBeGreaterThanOrEqual(70);
  });

  it('is sure of no rename that was not published', () => {
    const sure = renames.filter(({ confidence }) => confidence === 'sure').map(pairOf);
    expect(published.map(({ pair }) => pair)).toEqual(expect.arrayContaining(sure));
  });

  it('finds the four timers that went from milliseconds to seconds, and no other unit change', () => {
    expect(changes.filter(({ id }) => id === 'unit-changed').map(({ metric }) => metric)).toEqual([
      'node_disk_io_time_ms',
      'node_disk_io_time_weighted',
      'node_disk_read_time_ms',
      'node_disk_write_time_ms',
    ]);
  });

  it.each([OLD, NEW])('finds no change between %s and itself', async (page) => {
    expect(await diff(page, page)).toMatchObject({ ok: true, changes: [] });
  });
});
