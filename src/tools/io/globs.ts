import { existsSync } from 'node:fs';
import { relative, resolve, sep } from 'node:path';
import picomatch from 'picomatch';

export function withSlashes(path: string): string {
  return sep === '/' ? path : path.replaceAll(sep, '/');
}

/** Splits a glob after its longest start that exists. That part is literal, even if it is called `shop [prod]`. */
export function splitGlob(glob: string): { base: string; pattern: string } {
  const parts = withSlashes(glob).split('/');
  let length = parts.length;
  const start = (): string => (length === 0 ? '.' : parts.slice(0, length).join('/') || '/');
  while (length > 0 && !existsSync(start())) length--;
  return { base: start(), pattern: parts.slice(length).join('/') };
}

/**
 * A test for the paths that `exclude` names, and for all that is in them. Both are relative to the current folder. As
 * in `.gitignore`, a pattern without a slash matches at any depth.
 */
export function excluder(exclude: readonly string[]): (path: string) => boolean {
  const tests = exclude.map((given): ((path: string) => boolean) => {
    const glob = withSlashes(given).replace(/(?<=.)\/+$/, '');
    if (!glob.includes('/')) {
      const matches = picomatch(glob, { dot: true });
      return (path) =>
        relative('', path)
          .split(sep)
          .some((name) => name === glob || matches(name));
    }
    const { base, pattern } = splitGlob(glob);
    const matches = pattern === '' ? () => true : picomatch([pattern, `${pattern}/**`], { dot: true });
    return (path) => {
      const inside = withSlashes(relative(resolve(base), path));
      return !/^\.\.(?:\/|$)/.test(inside) && matches(inside);
    };
  });
  return (path) => tests.some((test) => test(path));
}
