import { expect, it } from 'vitest';
import { newlyDeadQueries } from '../../../../src/tools/impact/dead/newly-dead.js';

/** Each query is written as `file owner expr`, and is dead if its expression has the word `gone`. */
function audited(lines: string[]) {
  const queries = lines.map((line) => {
    const [file, owner, ...expr] = line.split(' ');
    return { file, owner, expr: expr.join(' '), line };
  });
  return { queries, dead: new Map(queries.filter(({ expr }) => expr.includes('gone')).map((query) => [query, {}])) };
}

it.each([
  ['is unchanged', ['a.yml Old gone>1'], []],
  ['moved to another file', ['b.yml Old gone>1'], []],
  ['was renamed and reformatted', ['a.yml Renamed gone > 1'], []],
  ['was dead before its threshold changed', ['a.yml Old gone>2'], []],
  ['is new', ['a.yml Old gone>1', 'a.yml New gone>2'], ['a.yml New gone>2']],
  ['is a further copy', ['a.yml Copy gone>1', 'a.yml Old gone>1'], ['a.yml Copy gone>1']],
  ['worked before it was edited', ['a.yml Fine gone>3'], ['a.yml Fine gone>3']],
])('a dead query that %s', (_, now, blamed) => {
  const base = audited(['a.yml Old gone>1', 'a.yml Fine here>3']);
  expect([...newlyDeadQueries(audited(now), base.queries, base)].map(({ line }) => line)).toEqual(blamed);
});
