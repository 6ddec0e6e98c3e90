import { createTwoFilesPatch, FILE_HEADERS_ONLY } from 'diff';

/** A change to one file, as `patch -p0` takes it. A new file has no text before. */
export function unifiedDiff(path: string, before: string | undefined, after: string): string {
  const options = { context: 3, headerOptions: FILE_HEADERS_ONLY };
  return createTwoFilesPatch(
    before === undefined ? '/dev/null' : path,
    path,
    before ?? '',
    after,
    undefined,
    undefined,
    options,
  );
}
