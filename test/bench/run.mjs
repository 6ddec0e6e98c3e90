// `npm run bench` prints the table of docs/performance.md. Each row is a ratio taken in this one run.
// `npm run bench -- timer drop-in` runs only the rows whose name matches one of the patterns; `--list` names them all.

import { cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { commandRows } from './command-rows.mjs';
import { libraryRows } from './library-rows.mjs';
import { serviceRows } from './service-rows.mjs';

const { values, positionals } = parseArgs({ allowPositionals: true, options: { list: { type: 'boolean' } } });
const pattern = new RegExp(positionals.join('|'), 'i');
const rows = [...libraryRows, ...serviceRows, ...commandRows].filter(({ work }) => pattern.test(work));
const figure = (value) => (value >= 100 ? Math.round(value) : Number(value.toPrecision(3)));

/**
 * A row's target is to be `faster` than the other by a factor, at most `times` the other, or `below` a figure.
 * `allowed` is the highest figure of ours that meets it.
 */
function outcome({ faster, times, below, unit }, { ours, other }) {
  if (below) return { ratio: '', target: `under ${below} ${unit}`, allowed: below };
  if (times) return { ratio: `${(ours / other).toFixed(2)}x`, target: `at most ${times}x`, allowed: other * times };
  const ratio = `${(other / ours).toFixed(other / ours < 2 ? 2 : 1)}x as fast`;
  return faster ? { ratio, target: `${faster}x`, allowed: other / faster } : { ratio, target: '', allowed: Infinity };
}

async function printRow(row) {
  const result = await row.run();
  const { ours, other, otherName = 'a tenth of the size' } = result;
  const { ratio, target, allowed } = outcome(row, result);
  const shortfall = ours > allowed ? `, **not met: ${Math.ceil(100 * (ours / allowed - 1))}% over**` : '';
  const compared = other === undefined ? '' : `${figure(other)} ${row.unit}, ${otherName}`;
  console.log(`| ${row.work} | ${figure(ours)} ${row.unit} | ${compared} | ${ratio} | ${target}${shortfall} |`);
}

if (rows.length === 0) {
  console.error('No row has such a name. --list prints the names.');
  process.exitCode = 2;
} else if (values.list) {
  for (const { work } of rows) console.log(work);
} else {
  console.log(`Node.js ${process.versions.node}, ${cpus().length} cores of ${cpus()[0].model}.\n`);
  console.log('| Work | prombridge | Compared with | Ratio | Target |\n|---|--:|---|---|---|');
  for (const row of rows) {
    await printRow(row).catch((error) => {
      console.error(`The row "${row.work}" failed: ${error.message}`);
      process.exitCode = 1;
    });
  }
}
