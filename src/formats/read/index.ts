export type { FaultEffect, FaultId, ExpositionFault, LocatedFault, ReadOptions, TextFormat } from './faults.js';
export { readText, textFormatOf } from './read-text.js';
