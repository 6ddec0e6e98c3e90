import { createTwoFilesPatch, FILE_HEADERS_ONLY, formatPatch, type StructuredPatchHunk } from 'diff';

const CONTEXT = 3;

/** The diff library needs time quadratic in the number of changed lines, so it gets only small changes. */
const MOST_EDITS = 200;

/** A unified diff that `patch -p0` applies. `before` is `undefined` for a new file. */
export function unifiedDiff(path: string, before: string | undefined, after: string): string {
  const [oldFileName, old] = [before === undefined ? '/dev/null' : path, before ?? ''];
  const options = { context: CONTEXT, headerOptions: FILE_HEADERS_ONLY };
  const bounded = { ...options, maxEditLength: MOST_EDITS };
  const small = createTwoFilesPatch(oldFileName, path, old, after, undefined, undefined, bounded);
  if (small !== undefined) return small;
  const [oldLines, newLines] = [old.split(/(?<=\n)/), after.split(/(?<=\n)/)];
  if (oldLines.length !== newLines.length)
    return createTwoFilesPatch(oldFileName, path, old, after, undefined, undefined, options);
  const hunks = lineByLine(oldLines, newLines);
  return formatPatch(
    { oldFileName, newFileName: path, oldHeader: undefined, newHeader: undefined, hunks },
    FILE_HEADERS_ONLY,
  );
}

/** The hunks for two texts with the same number of lines, where each line is compared with the one in its place. */
function lineByLine(old: readonly string[], next: readonly string[]): StructuredPatchHunk[] {
  const ranges: { start: number; end: number }[] = [];
  for (const [index, line] of old.entries()) {
    if (line === next[index]) continue;
    const [start, end] = [Math.max(index - CONTEXT, 0), Math.min(index + CONTEXT + 1, old.length)];
    const last = ranges.at(-1);
    if (last && start <= last.end) last.end = end;
    else ranges.push({ start, end });
  }
  return ranges.map(({ start, end }) => ({
    oldStart: start + 1,
    newStart: start + 1,
    oldLines: end - start,
    newLines: end - start,
    lines: old.slice(start, end).flatMap((line, offset) => {
      const now = next[start + offset] ?? '';
      return line === now ? marked(' ', line) : [...marked('-', line), ...marked('+', now)];
    }),
  }));
}

function marked(mark: string, line: string): string[] {
  return line.endsWith('\n') ? [mark + line.slice(0, -1)] : [mark + line, '\\ No newline at end of file'];
}
