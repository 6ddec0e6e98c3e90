import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { lint } from '../../src/tools/api/lint.js';
import { settingsOf } from '../../src/tools/config/settings.js';
import { loadSource } from '../../src/tools/sources/load.js';
import { samplesOf } from '../../src/model/samples.js';
import { runCli } from '../cli/run-cli.js';

const corpus = process.env.PROMBRIDGE_CORPUS;
if (!corpus) throw new Error('Set PROMBRIDGE_CORPUS to the folder of the corpus.');

describe('the OpenMetrics parser suite', () => {
  const suite = join(corpus, 'openmetrics');
  const cases = readdirSync(suite)
    .filter((name) => existsSync(join(suite, name, 'test.json')))
    .map((name) => {
      const { file, shouldParse } = JSON.parse(readFileSync(join(suite, name, 'test.json'), 'utf8'));
      return { name, page: join(suite, name, file), shouldParse };
    });

  it('has 44 valid and 167 invalid cases', () => {
    expect([true, false].map((valid) => cases.filter(({ shouldParse }) => shouldParse === valid).length)).toEqual([
      44, 167,
    ]);
  });

  it.each(cases)('agrees with lint --strict on $name', async ({ page, shouldParse }) => {
    expect((await lint(page, { strict: true, from: 'openmetrics' })).ok).toBe(shouldParse);
  });

  it.each([
    ['null_byte', 0],
    ['bad_no_eof', 1],
  ])('gives %s the exit code %i', async (name, code) => {
    expect((await runCli(['lint', '--strict', '--from', 'openmetrics', join(suite, name, 'metrics')])).code).toBe(code);
  });
});

it.each(readdirSync(join(corpus, 'expositions')))('reads every sample of %s', async (name) => {
  const path = join(corpus, 'expositions', name);
  const lines = readFileSync(path, 'utf8')
    .split('\n')
    .map((line) => line.trim());
  const series = new Set(lines.filter((line) => /^[^#]/.test(line)).map((line) => /^(.*\}|\S+)/.exec(line)[1]));
  const { families } = await loadSource(path, settingsOf());
  expect(families.flatMap((family) => [...samplesOf(family)])).toHaveLength(series.size);
  expect((await lint(path)).errors).toBe(0);
});
