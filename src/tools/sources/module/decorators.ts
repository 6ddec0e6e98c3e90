import type * as TypeScript from 'typescript';

/** TypeScript's errors for a decorator that is in the wrong place, is not enabled, or has the wrong signature. */
const DECORATOR_ERRORS = [1206, 1219, 1238, 1239, 1240, 1241, 1270, 1271];

/**
 * Whether a program whose settings do not mention `experimentalDecorators` was written for them. The setting may be in
 * a file that we cannot read, such as a base configuration that is not installed.
 */
export function hasLegacyDecorators(
  ts: typeof TypeScript,
  program: TypeScript.Program,
  withChecks: () => TypeScript.Program,
): boolean {
  const decoratorsIn = (node: TypeScript.Node): TypeScript.Decorator[] => {
    const found = ts.isDecorator(node) ? [node] : [];
    ts.forEachChild(node, (child) => void found.push(...decoratorsIn(child)));
    return found;
  };
  const ownFiles = ({ isDeclarationFile }: TypeScript.SourceFile): boolean => !isDeclarationFile;
  if (program.getSourceFiles().filter(ownFiles).flatMap(decoratorsIn).length === 0) return false;

  const checked = withChecks();
  const checker = checked.getTypeChecker();
  const files = checked.getSourceFiles().filter((file) => ownFiles(file) && decoratorsIn(file).length > 0);
  // A class decorator that takes no context works as either kind, and the older kind is less strict about its result.
  const needsNoContext = (decorator: TypeScript.Decorator): boolean =>
    ts.isClassLike(decorator.parent) && checker.getResolvedSignature(decorator)?.parameters.length === 1;
  return (
    files.flatMap(decoratorsIn).every(needsNoContext) ||
    files.some((file) => checked.getSemanticDiagnostics(file).some(({ code }) => DECORATOR_ERRORS.includes(code)))
  );
}
