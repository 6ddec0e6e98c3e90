export type { IssueEffect, IssueId, ExpositionFault, LocatedFault, ReadOptions, TextFormat } from './issues.js';
export { readText, textFormatOf } from './read-text.js';
