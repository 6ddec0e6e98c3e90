import type * as t from '@babel/types';
import type { Project } from '../files/project.js';
import type { Explorer } from './choices.js';
import type { Frame, Lazy, List, Value } from './values.js';

/** How a call was matched to the function or class that it calls. */
export interface CallLink {
  readonly callee: t.Node;
  /** The object is unknown, and only the name of the method matches. */
  readonly isByName?: boolean;
}

/** What the parts of the evaluator need from each other. */
export interface Context {
  readonly project: Project;
  readonly choices: Explorer;
  /** Environment variables that the user has given. */
  readonly env: Readonly<Record<string, string | number | boolean>>;
  /** A function or loop around the node that has no frame in `frame` may be in any of its runs. */
  evaluate(node: t.Node, frame: Frame | undefined): Value;
  /** Like `evaluate`, but it gives up early: a condition often depends on much of the program, and seldom matters. */
  condition(node: t.Node, frame: Frame | undefined): Value;
  /** The items of an array literal, or the arguments of a call. */
  list(nodes: readonly (t.Node | null)[], frame: Frame | undefined): List;
  /** The value of an argument or a property. Reading it is recorded, to find where a declaration is written. */
  slot(node: t.Node, frame: Frame | undefined): Lazy;
  /** The frame of `owner`, a function, loop or field around `node`. It makes a choice if none is known. */
  frameOf(owner: t.Node, node: t.Node, frame: Frame | undefined): Frame;
  /** The frames around `node` that are known without a new choice. */
  knownFrames(node: t.Node, frame: Frame | undefined): Frame | undefined;
  /** The candidates for where a function or class is used. */
  usesOf(definition: t.Node): readonly t.Node[];
  /** If a value is unknown, what the type annotation of its declaration tells. */
  typed(value: Value, declaration: t.Node): Value;
  /** Records that this evaluation came through a call. */
  enter<C extends t.Node>(call: C, link: CallLink): C;
  /** The frame of a function whose caller has been chosen. `confirm` is called once in each run. */
  confirmed(owner: t.Node, confirm: () => Frame): Frame;
  /** Computes a value once, unless it depends on a choice. */
  cached(key: object, compute: Lazy): Value;
}
