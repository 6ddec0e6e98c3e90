import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { decodeFile, encodeFile } from '../../../src/tools/io/decode.js';
import { diff } from '../../../src/diff.js';
import { encode } from '../../../src/formats/encode.js';
import { readText } from '../../../src/formats/read/index.js';
import { PrombridgeError } from '../../../src/model/errors.js';
import { DEFAULT_LIMITS } from '../../../src/model/limits.js';
import { folderWith } from '../../cli/run-cli.js';
import { DASHBOARD, OLD_PAGE, PROJECT, RULES } from '../../cli/samples.js';
import { SAVED_FORMS, SPOILED_FORMS } from './saved-forms.js';

function compare(files: Record<string, string | Uint8Array>) {
  const at = join.bind(null, folderWith({ ...PROJECT, ...files }));
  return diff(at('old.prom'), at('new.prom'), { dashboards: [at('work.json')], rules: [at('work.yml')] });
}

/** The value comparison shows that the numbers were read right as well. */
async function differences(page: string | Uint8Array, clean = OLD_PAGE) {
  const at = join.bind(null, folderWith({ clean, page }));
  return (await diff(at('clean'), at('page'), { values: {} })).changes;
}

describe.each(SAVED_FORMS)('with %s', (_, save, linesOnTop) => {
  it('a page holds the same series', async () => {
    expect(await differences(save(OLD_PAGE))).toEqual([]);
  });

  it('a dashboard and a rule file hold the same queries, at the lines where an editor shows them', async () => {
    const { queries } = await compare({ 'work.json': save(DASHBOARD), 'work.yml': save(RULES) });
    expect(queries.filter(({ verdict }) => verdict === 'broken')).toMatchObject([
      { expr: 'sum(rate(jobs{queue="café"}[5m]))', line: 16 + linesOnTop, column: 20 },
      { expr: 'rate(jobs{queue="café"}[5m]) == 0', line: 5 + linesOnTop, column: 15 },
    ]);
    expect(queries).toHaveLength(4);
  });

  it('an edited file is saved the same way', () => {
    const { text, packaging } = decodeFile(save(RULES), 'rules', DEFAULT_LIMITS);
    const edit = (source: string) => source.replace('jobs', 'jobs_total');
    expect(encodeFile(edit(text), packaging)).toEqual(save(edit(RULES)));
  });
});

describe.each(SPOILED_FORMS)('%s is refused with its cause', (_, save, cause) => {
  it.each(['old.prom', 'new.prom', 'work.json', 'work.yml'] as const)('as %s', async (file) => {
    const { message } = await compare({ [file]: save(PROJECT[file]) }).catch((error) => error);
    expect(message).toContain(file);
    expect(message).toMatch(cause);
  });
});

describe('a page', () => {
  it.each([
    ["Java's trailing commas", OLD_PAGE.replace('"}', '",}')],
    ['empty braces', OLD_PAGE.replace('depth 7', 'depth{} 7')],
    ['quoted names', OLD_PAGE.replace('jobs{queue=', '{"jobs","queue"=')],
    ['a quoted name on its first line', `{"depth"} 7\n${OLD_PAGE.replace('depth 7\n', '')}`],
    ['interleaved families', `${OLD_PAGE.replace(/jobs\{.*\n/, '')}jobs{queue="café"} 3\n`],
  ])('may have %s', async (_, page) => {
    expect((await differences(page)).filter(({ severity }) => severity !== 'info')).toEqual([]);
  });

  it("may be inside the markup of a browser's text view", async () => {
    const page = `<html><head><meta name="color-scheme" content="light dark"></head><body><pre style="white-space: pre-wrap;">a{b="&lt;&amp;lt;"} 1\n</pre></body></html>`;
    expect(await differences(page, 'a{b="<&lt;"} 1\n')).toEqual([]);
  });

  it('may be protobuf, or the JSON of another tool', async () => {
    const { body } = await encode(readText(OLD_PAGE, { file: 'page' }), 'protobuf');
    expect(await differences(body)).toEqual([]);
    const json = '[{"name":"a","help":"","type":"gauge","values":[{"value":1,"labels":{}}]}]';
    expect(await differences(json, '# TYPE a gauge\na 1\n')).toEqual([]);
  });

  it.each([
    ['a dashboard', DASHBOARD, /looks like a dashboard.*--dashboards/],
    ['a rule file', RULES, /looks like a rule file.*--rules/],
    ["PowerShell's summary", '\r\n\r\nStatusCode        : 200\r\nContent           : # HELP jobs...', /-OutFile/],
    ['a Git LFS pointer', 'version https://git-lfs.github.com/spec/v1\noid sha256:0\n', /Git LFS/],
    ['only comments', '# nothing here\n', /holds no metrics/],
    ['an empty OpenMetrics page', '# EOF\n', /holds no metrics/],
    ['cut off in a label', OLD_PAGE.slice(0, OLD_PAGE.indexOf('é')), /page:3:\d+: /],
    [
      'OpenMetrics by its headers, with no end',
      `HTTP/1.1 200 OK\nContent-Type: application/openmetrics-text\n\na 1\n`,
      /cut off/,
    ],
  ])('that is %s is refused', async (_, page, cause) => {
    await expect(differences(page)).rejects.toThrow(cause);
  });
});

it('a dashboard may have comments', async () => {
  const { queries } = await compare({ 'work.json': `// ours\n${DASHBOARD.replace('"panels"', '/* all */ "panels"')}` });
  expect(queries.map(({ verdict }) => verdict)).toEqual(['broken', 'unaffected', 'broken', 'unrelated']);
});

it('an exposition given as a dashboard or as rules is refused', async () => {
  await expect(compare({ 'work.json': OLD_PAGE })).rejects.toThrow(/work\.json:.* an exposition of metrics/);
  await expect(compare({ 'work.yml': OLD_PAGE })).rejects.toThrow(/work\.yml:.* an exposition of metrics/);
});

it('any damage to a saved file gives text or one of our own errors', () => {
  const files = fc.constantFrom(...SAVED_FORMS.map(([, save]) => save(RULES)));
  const damage = fc.array(fc.tuple(fc.nat(200), fc.nat(255)), { maxLength: 4 });
  fc.assert(
    fc.property(files, damage, fc.nat(500), (file, edits, length) => {
      const bytes = Buffer.from(file.subarray(0, length));
      for (const [offset, byte] of edits) bytes[offset] = byte;
      try {
        return typeof decodeFile(bytes, 'file', DEFAULT_LIMITS).text === 'string';
      } catch (error) {
        return error instanceof PrombridgeError;
      }
    }),
    { seed: 8, numRuns: 2000 },
  );
});
