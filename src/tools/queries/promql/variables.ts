import type { Variable } from '../query.js';

/** `$name`, `${name}`, `${name:format}` and `[[name]]`. A name cannot start with a digit, since `$1` is a regex group. */
export const VARIABLE = /\$([A-Za-z_]\w*)|\$\{([A-Za-z_]\w*)(?:[.:][^{}]*)?\}|\[\[([A-Za-z_]\w*)(?::\w+)?\]\]/g;

export function variableName(match: RegExpMatchArray): string {
  return match[1] ?? match[2] ?? match[3] ?? '';
}

export function variablesIn(text: string): string[] {
  return Array.from(text.matchAll(VARIABLE), variableName);
}

/** A variable's values and example. A variable whose only value is another variable, as in an export, is followed. */
export function resolveVariable(name: string, scope: ReadonlyMap<string, Variable>): Variable {
  const seen = new Set<string>();
  let current = name;
  while (!seen.has(current)) {
    seen.add(current);
    const variable = scope.get(current) ?? {};
    const texts = variable.values ?? [variable.example ?? ''];
    const [inner] = texts.flatMap((text) => [...text.matchAll(VARIABLE)]);
    if (!inner) return variable;
    if (texts.length > 1 || inner[0] !== texts[0]) break;
    current = variableName(inner);
  }
  return {};
}
