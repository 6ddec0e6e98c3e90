export type { IssueEffect, IssueId, PageIssue, ReadOptions, TextFormat } from './issues.js';
export { readText, textFormatOf } from './read-text.js';
