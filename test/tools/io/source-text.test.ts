import fc from 'fast-check';
import { expect, it } from 'vitest';
import { parse, stringify } from 'yaml';
import { DEFAULT_LIMITS } from '../../../src/model/limits.js';
import { readSimpleYaml } from '../../../src/tools/io/documents/simple-yaml.js';
import { applyEdits, fileText } from '../../../src/tools/io/documents/source-text.js';
import { readYaml } from '../../../src/tools/io/documents/yaml.js';
import { inText, textAt } from '../queries/read.js';

const STYLES = ['PLAIN', 'QUOTE_SINGLE', 'QUOTE_DOUBLE', 'BLOCK_LITERAL', 'BLOCK_FOLDED'];
const piece = fc.constantFrom(
  'sum(',
  ')',
  ' ',
  '  ',
  '\n',
  '\n  ',
  '\t',
  '"',
  "'",
  '\\',
  '{a="b"}',
  ': ',
  ' #',
  'é',
  '😀',
  'by',
  ',',
);
const filler = fc.array(piece, { maxLength: 12 }).map((pieces) => pieces.join(''));

const yaml = fc.record({
  defaultStringType: fc.constantFrom(...STYLES),
  lineWidth: fc.constantFrom(20, 80),
  collectionStyle: fc.constantFrom('block', 'block', 'flow'),
});
const layer = fc.oneof(
  yaml.map((options) => ({
    name: 'a.yml',
    write: (value) => stringify(value, { defaultKeyType: 'PLAIN', minContentWidth: 0, ...options }),
    read: parse,
  })),
  fc.constant({ name: 'a.json', write: (value) => JSON.stringify(value).replaceAll('é', '\\u00e9'), read: JSON.parse }),
);

function isReadable(read) {
  try {
    return read().includes('jobs');
  } catch {
    return false;
  }
}

it('finds and rewrites a word through every style of quoting, nested', () => {
  const replacement = fc.constantFrom('other', '{a=~"b|c"}', "it's", 'a: b', 'x\\.y', 'a, b');
  fc.assert(
    fc.property(filler, filler, replacement, layer, fc.option(layer), (head, tail, word, inner, outer) => {
      const document = inner.write({ groups: [{ rules: [{ alert: 'A', expr: `${head}jobs${tail}` }] }] });
      const file = outer ? outer.write({ data: { [inner.name]: document } }) : document;
      const exprIn = (text) => inner.read(outer ? outer.read(text).data[inner.name] : text).groups[0].rules[0].expr;
      // The library's writer sometimes folds a line in the middle of an escape.
      fc.pre(isReadable(() => exprIn(file)));
      const [{ source, expr }] = inText(file, (outer ?? inner).name);
      const start = expr.indexOf('jobs');

      expect(expr).toBe(exprIn(file));
      expect(textAt(file, source.positionAt(start))).toMatch(/^j/);
      const edits = source.fileEdits([{ start, end: start + 4, text: word }]);
      expect(exprIn(applyEdits(file, edits))).toBe(expr.replace('jobs', word));
    }),
    { seed: 5, numRuns: 600 },
  );
});

it('changes nothing but the word', () => {
  const file = 'groups:\r\n- rules:\r\n  - alert: A # keep\r\n    expr: >-\r\n      sum(\r\n        jobs)\r\n';
  const [{ source, expr }] = inText(file);
  const start = expr.indexOf('jobs');
  expect(applyEdits(file, source.fileEdits([{ start, end: start + 4, text: 'work' }]))).toBe(
    file.replace('jobs', 'work'),
  );
});

it('reads simple YAML exactly as the full parser does, or not at all', () => {
  const plain = (node) => {
    if (node.kind === 'missing') return null;
    const { line, column } = node.kind === 'scalar' ? node.source().positionAt(0) : node.position();
    return [
      line,
      column,
      node.text ??
        (node.kind === 'list'
          ? node.items().map(plain)
          : [...node.fields()].map(([key, value]) => [key, plain(value)])),
    ];
  };
  const file =
    "# c\n---\ngroups:\n- name: a b # c\n  rules:\n    - alert: 'it''s'\n      expr: |\n        a:b\n\n          # c\n      for: null\n    - expr: \"a\\\"b\"\n      labels:\n      x: |-\n       y\n    - - z\n";
  const edit = fc.tuple(
    fc.nat(file.length),
    fc.nat(2),
    fc.constantFrom('', ' ', '  ', '\n', '\n  ', '- ', '-', ': ', ':', '#', ' #', '"', "'", '|', 'k: v', '...'),
  );
  let read = 0;
  fc.assert(
    fc.property(fc.array(edit, { maxLength: 3 }), (edits) => {
      const source = fileText(
        'a.yml',
        edits.reduce((text, [at, cut, put]) => text.slice(0, at) + put + text.slice(at + cut), file),
      );
      const simple = readSimpleYaml(source);
      if (!simple) return;
      read++;
      expect([plain(simple)]).toEqual(readYaml(source, DEFAULT_LIMITS).map(plain));
    }),
    { seed: 5, numRuns: 3000 },
  );
  expect(read).toBeGreaterThan(500);
});
