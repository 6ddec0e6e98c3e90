export type { IssueEffect, IssueId, ExpositionFault, ReadOptions, TextFormat } from './issues.js';
export { readText, textFormatOf } from './read-text.js';
