import { diffExpositions } from '../../diff/diff-expositions.js';
import { withSlashes } from '../../io/globs.js';
import { workingTree } from '../../sources/code/files/file-tree.js';
import { readCode } from '../../sources/code/read-code.js';
import type { SourceOptions } from '../../sources/source.js';
import type { EditedFile } from './project-file.js';
import type { MetricsComparison } from './result.js';

/** Reads the metrics from the source code as it is, and as it would be with the edits. Nothing is written or run. */
export function compareMetrics(
  root: string,
  edited: readonly EditedFile[],
  { exclude, code }: Pick<SourceOptions, 'exclude' | 'code'>,
): MetricsComparison {
  const tree = workingTree(root, exclude);
  const texts = new Map(edited.map(({ file, text }) => [withSlashes(file.path), text]));
  const before = readCode(tree, code);
  const after =
    texts.size === 0 ? before : readCode({ ...tree, read: (file) => texts.get(file) ?? tree.read(file) }, code);
  return {
    before: before.families.length,
    after: after.families.length,
    unresolved: after.unresolved.length,
    changes: diffExpositions(before, after).changes,
  };
}
