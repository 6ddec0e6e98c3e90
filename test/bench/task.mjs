// Measures one task on one library, and prints `{ value, series }`. It takes one argument of JSON. To profile a task:
// node --expose-gc --cpu-prof test/bench/task.mjs '{"task":"timer","library":"prombridge"}'

import { callTasks } from './call-tasks.mjs';
import { open } from './libraries.mjs';
import { scrapeTasks } from './scrape-tasks.mjs';
import { exerciseOthers } from './workload.mjs';

const { task, library, size = 1000, alone = false, ...options } = JSON.parse(process.argv[2]);

if (!alone) await exerciseOthers(library, options);
const result = await { ...callTasks, ...scrapeTasks }[task]({ library, size, ...options, ...open(library, options) });
process.stdout.write(JSON.stringify(result), () => process.exit());
