import { expect, it } from 'vitest';
import { Registry } from '../../../src/index.js';
import { baselineOf } from '../../../src/tools/snapshot/baseline.js';
import { restoreSnapshot, snapshotText } from '../../../src/tools/snapshot/format.js';
import { ids, page } from '../diff/pages.js';

async function served(native) {
  const registry = new Registry();
  registry.histogram({ name: 'wait_seconds', help: 'Waiting.', buckets: [1], native }).observe(1);
  return { name: 'module', families: await registry.gather() };
}

it('a snapshot remembers native buckets, so that their loss shows', async () => {
  const text = snapshotText(baselineOf([await served(true)]));
  const snapshot = restoreSnapshot(text, page(text), 'metrics.prom');
  expect(ids(snapshot, await served(true))).toEqual([]);
  expect(ids(snapshot, await served(false))).toEqual(['histogram-storage-changed']);
});
