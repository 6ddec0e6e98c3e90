import type { MetricFamily } from '../../../model/family.js';
import type { Exposition, UnresolvedDeclaration } from '../../diff/exposition.js';
import type { CodeExposition, DeclarationTraits } from './code-exposition.js';

/**
 * Prepares two sources for a comparison, so that what source code does not tell is not taken for a change. A metric that
 * an unresolved declaration may stand for is copied from the other side, and so are unknown help texts and default labels. Sources that
 * are not code come back as they are.
 */
export function reconcileSources<S extends Exposition>(before: S, after: S): [S, S] {
  return [completed(before, after), completed(after, before)];
}

function completed<S extends Exposition>(side: S, other: Exposition): S {
  if (!isCode(side)) return isCode(other) ? withDefaultMetrics(side, other) : side;
  const others = new Map(other.families.map((family) => [family.name, family]));
  const names = new Set(side.families.map(({ name }) => name));
  const open = side.unresolved.filter((entry) => !names.has(entry.name) && !side.traits.get(entry)?.isUnregistered);
  const candidates = isCode(other) ? newlyUnresolved(open, side, other) : open;

  // An entry without a name stands for default labels.
  const hasUnknownLabels = candidates.some(({ name }) => name === '');
  const shared = hasUnknownLabels ? labelsOnAll(other.families.filter(({ name }) => names.has(name))) : [];
  const own = side.families.map(({ declared, ...family }) => ({
    ...family,
    help: side.traits.get(family.name)?.help ?? others.get(family.name)?.help ?? '',
    ...(declared && { declared: { ...declared, labelNames: [...new Set([...declared.labelNames, ...shared])] } }),
  }));
  const hidden = other.families.filter(
    (family) =>
      !names.has(family.name) && candidates.some((entry) => mayDeclare(entry, side.traits.get(entry), family, other)),
  );
  return { ...side, families: [...own, ...hidden] };
}

/** The labels that every family has, and that may therefore be default labels. */
function labelsOnAll(families: readonly MetricFamily[]): string[] {
  const [first = [], ...rest] = families.flatMap(({ declared, points: [point] }) => {
    const labelNames = declared?.labelNames ?? (point && Object.keys(point.labels));
    return labelNames ? [labelNames] : [];
  });
  return first.filter((name) => rest.every((labelNames) => labelNames.includes(name)));
}

/** Which default metrics a process serves depends on its platform and on its version of prom-client. */
function withDefaultMetrics<S extends Exposition>(side: S, code: CodeExposition): S {
  const names = new Set(side.families.map(({ name }) => name));
  const defaults = code.families.filter(({ name }) => code.traits.get(name)?.isDefault);
  if (!defaults.some(({ name }) => names.has(name))) return side;
  return { ...side, families: [...side.families, ...defaults.filter(({ name }) => !names.has(name))] };
}

/** A declaration that is unresolved on both sides cannot explain a metric that only one side has. */
function newlyUnresolved(
  entries: readonly UnresolvedDeclaration[],
  side: CodeExposition,
  other: CodeExposition,
): UnresolvedDeclaration[] {
  const keyIn = ({ traits }: CodeExposition, entry: UnresolvedDeclaration): string => {
    const { type, help, isWholeFile } = traits.get(entry) ?? {};
    return JSON.stringify([entry.name, type, help, isWholeFile ? entry.file : entry.reason]);
  };
  const count = (code: CodeExposition, key: string): number =>
    code.unresolved.filter((entry) => keyIn(code, entry) === key).length;
  const keys = new Set(entries.map((entry) => keyIn(side, entry)));
  const grown = new Set([...keys].filter((key) => count(side, key) > count(other, key)));
  return entries.filter((entry) => grown.has(keyIn(side, entry)));
}

function mayDeclare(
  entry: UnresolvedDeclaration,
  traits: DeclarationTraits | undefined,
  family: MetricFamily,
  other: Exposition,
): boolean {
  const { type, help, files = [] } = traits ?? {};
  const isSameType =
    type === undefined || type === family.type || family.type === 'unknown' || traits?.isDefault === true;
  if (!isSameType || !matchesPattern(entry.name, family.name)) return false;
  const hasNamePart = /[a-z\d]/i.test(entry.name);
  if (help !== undefined) return help.trim() === family.help.trim() || (hasNamePart && !entry.name.endsWith('*'));
  if (hasNamePart) return true;
  if (isCode(other)) return other.traits.get(family.name)?.files.some((file) => files.includes(file)) === true;
  // A scrape also holds what the code does not tell, and a snapshot of code does not.
  return traits?.isWholeFile === true || other.families.some(({ points }) => points.length > 0);
}

/** Whether a name fits the name of an unresolved declaration, in which `*` stands for any text. */
function matchesPattern(pattern: string, name: string): boolean {
  const [start = '', ...parts] = pattern.split('*');
  const end = parts.pop();
  if (end === undefined) return name === start;
  let offset = start.length;
  for (const part of parts) offset = name.includes(part, offset) ? name.indexOf(part, offset) + part.length : Infinity;
  return name.startsWith(start) && name.endsWith(end) && offset <= name.length - end.length;
}

function isCode<S extends Exposition>(side: S): side is S & CodeExposition {
  return 'traits' in side;
}
