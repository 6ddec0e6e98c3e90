import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { fix } from '../../src/diff.js';
import { folderWith } from '../cli/run-cli.js';
import { corpus } from './folder.js';

it('fixes the old node_exporter dashboard in its queries and legends only, and lists the unit changes', async () => {
  const [old, next] = ['v0.15.2', 'v0.16.0'].map((version) => join(corpus, `expositions/node_exporter-${version}.txt`));
  const original = readFileSync(join(corpus, 'dashboards/node-exporter-full-old-0.15.json'), 'utf8');
  const path = join(folderWith({ 'node.json': original }), 'node.json');
  const run = () => fix(old, next, { dashboards: [path], write: true });
  const { rewritten, leftAlone } = await run();
  const fixed = readFileSync(path, 'utf8');

  const otherText = (text) => text.replace(/"(expr|legendFormat|query)": "(?:[^"\\]|\\.)*"/g, '$1');
  expect(otherText(fixed)).toBe(otherText(original));
  expect(rewritten.length).toBeGreaterThan(50);
  expect(fixed).toContain('node_memory_MemTotal_bytes{');

  const timer = /node_disk_(?:\w+_ms|io_time_weighted)\{/g;
  const timers = (exprs) => exprs.join().match(timer);
  expect(fixed.match(timer)).toEqual(original.match(timer));
  const listed = leftAlone.filter(({ reason }) => /unit changed.*milliseconds.*seconds/.test(reason));
  expect(timers(listed.map(({ expr }) => expr)).sort()).toEqual(original.match(timer).sort());
  expect((await run()).files).toEqual([]);
});
