import type { Problem } from '../../model/errors.js';

/** The most warnings to emit. Beyond it the names are probably generated, and more warnings would only fill the log. */
const MAX_CAUSES = 1000;

/** The default `onProblem`: one process warning per kind of problem and metric. */
export function warnOncePerCause(): (problem: Problem) => void {
  const causes = new Set<string>();
  return ({ code, metric, message }) => {
    const cause = `${code} ${metric ?? message}`;
    if (causes.has(cause) || causes.size >= MAX_CAUSES) return;
    causes.add(cause);
    process.emitWarning(message, { type: 'PrombridgeWarning', code });
  };
}
