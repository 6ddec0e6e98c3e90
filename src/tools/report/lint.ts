import { createColors } from 'picocolors';
import { positionText } from '../../model/errors.js';
import { defuseCiCommands, printable } from './printable.js';
import { count } from './wording.js';
import type { LintFinding, LintResult } from '../lint/finding.js';

const EFFECTS: Readonly<Record<LintFinding['effect'], string>> = {
  'fails-scrape': 'fails the scrape',
  dropped: 'silently dropped',
  'breaks-spec': 'against the specification',
  convention: 'convention',
};

/** One line per finding, in the form that editors and CI logs link to. */
export function renderLint({ source, findings, errors, warnings }: LintResult, color: boolean): string {
  const { red, yellow, dim } = createColors(color);
  const lines = findings.map(({ id, severity, effect, message, position, only }) => {
    const place = printable(position ? positionText(position) : source);
    const note = `[${id}: ${EFFECTS[effect]}${only ? ` on Prometheus ${only}` : ''}]`;
    return `${place}: ${(severity === 'error' ? red : yellow)(severity)}: ${printable(message)} ${dim(note)}\n`;
  });
  const hidden = errors + warnings - findings.length;
  const summary = `${count(errors, 'error')}, ${count(warnings, 'warning')}${hidden > 0 ? ` (${hidden} more of the same kinds are not shown)` : ''}`;
  return defuseCiCommands(`${lines.join('')}${lines.length > 0 ? '\n' : ''}${summary}\n`);
}
