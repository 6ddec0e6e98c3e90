// `npm run bench [PATTERN]` measures the rows whose name matches, and prints each as a ratio taken in this one run.

import { cpus } from 'node:os';
import { diffRows } from './diff-rows.mjs';
import { libraryRows } from './library-rows.mjs';

const pattern = new RegExp(process.argv[2] ?? '');
const figure = (value) => (value >= 100 ? Math.round(value) : Number(value.toPrecision(3)));

/** A row wants to be `faster` than the other by a factor, at most `times` the other, or `below` a figure. */
function outcome({ faster, times, below, unit }, { ours, other }) {
  if (faster)
    return { ratio: `${(other / ours).toFixed(1)}x faster`, target: `${faster}x`, met: other / ours >= faster };
  if (times) return { ratio: `${(ours / other).toFixed(2)}x`, target: `at most ${times}x`, met: ours / other <= times };
  return { ratio: '', target: `under ${below} ${unit}`, met: ours < below };
}

console.log(`Node.js ${process.versions.node}, ${cpus().length} x ${cpus()[0].model}\n`);
console.log('| Work | prombridge | Compared with | Ratio | Target |\n|---|--:|---|---|---|');
for (const row of [...libraryRows, ...diffRows].filter(({ work }) => pattern.test(work))) {
  const result = row.run();
  const { ours, other, otherName = 'usual size' } = result;
  const { ratio, target, met } = outcome(row, result);
  const compared = other === undefined ? '' : `${figure(other)} ${row.unit}, ${otherName}`;
  console.log(
    `| ${row.work} | ${figure(ours)} ${row.unit} | ${compared} | ${ratio} | ${target}${met ? '' : ', **missed**'} |`,
  );
}
