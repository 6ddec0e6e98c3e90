import { execFile } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { expect, it } from 'vitest';
import { userProject } from '../project.js';
import { ROOT } from '../run-script.js';
import { codeBlocks, DOCS, docText } from './doc-files.js';

const node = (cwd: string, ...args: string[]) =>
  promisify(execFile)(process.execPath, args, { cwd, timeout: 100_000 }).catch((error) =>
    expect.fail(`${error.message}${error.stdout}`),
  );

it(
  'the TypeScript in the docs compiles and runs, and misspelled labels do not compile',
  { timeout: 180_000 },
  async () => {
    const examples = DOCS.flatMap((doc) =>
      codeBlocks(docText(doc))
        .filter(({ language }) => language === 'ts')
        .map(({ code }, i) => [`${doc.replace(/\W/g, '-')}-${i + 1}.mts`, code]),
    );
    expect(examples.length).toBeGreaterThan(10);
    const compilerOptions = { strict: true, target: 'es2022', lib: ['esnext'], module: 'nodenext', types: ['node'] };
    const folder = userProject({
      ...Object.fromEntries(examples),
      'label-types.mts': readFileSync(join(ROOT, 'test/client/metrics/label-types.mts'), 'utf8'),
      'tsconfig.json': JSON.stringify({ compilerOptions }),
    });
    await node(folder, join(ROOT, 'node_modules/typescript/bin/tsc'));
    for (const [name] of examples) {
      expect((await node(folder, name.replace(/ts$/, 'js'))).stderr, name).toBe('');
    }
  },
);

it.each(DOCS)('the links in %s lead somewhere', (doc) => {
  const anchors = (target) =>
    [...docText(target).matchAll(/^#+ (.*)$/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const prose = docText(doc).replace(/^```.*?^```$/gms, '');
  const dead = [...prose.matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)].filter(([, path, anchor]) => {
    const target = path ? join(dirname(doc), path) : doc;
    return !existsSync(join(ROOT, target)) || (anchor && !anchors(target).includes(anchor));
  });
  expect(dead.map(([link]) => link)).toEqual([]);
});
