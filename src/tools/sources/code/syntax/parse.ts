import { parse, type ParserPlugin } from '@babel/parser';
import type { File } from '@babel/types';

const EVERYWHERE: readonly ParserPlugin[] = ['decoratorAutoAccessors', 'deprecatedImportAssert'];

/**
 * Parses JavaScript or TypeScript, in the dialect that the file's extension suggests. It throws Babel's `SyntaxError`,
 * which has a `loc`, only where the text has no clear structure. A mistake such as a repeated declaration is accepted.
 */
export function parseCode(path: string, text: string): File {
  let firstError: unknown;
  for (const dialect of dialectsOf(path)) {
    for (const decorators of ['decorators-legacy', 'decorators'] as const) {
      try {
        return parse(text, {
          sourceType: 'unambiguous',
          sourceFilename: path,
          errorRecovery: true,
          attachComment: false,
          allowReturnOutsideFunction: true,
          allowAwaitOutsideFunction: true,
          plugins: [...dialect, decorators, ...EVERYWHERE],
        });
      } catch (error) {
        firstError ??= error;
      }
    }
  }
  throw firstError;
}

function dialectsOf(path: string): ParserPlugin[][] {
  if (/\.tsx$/i.test(path)) return [['typescript', 'jsx']];
  if (/\.[cm]?ts$/i.test(path)) return [[['typescript', { dts: /\.d\.[cm]?ts$/i.test(path) }]]];
  return [['jsx'], ['jsx', 'flow']];
}
