import type * as t from '@babel/types';
import type { Project } from '../files/project.js';
import { Explorer } from './choices.js';
import { concatenateLists } from './combine.js';
import type { CallLink, Context } from './context.js';
import { expressionValue } from './expressions.js';
import { frameOf, knownFrames } from './frames.js';
import { typedValue } from './instances.js';
import { findUses } from './uses.js';
import { List, UNKNOWN, UNKNOWN_LIST, type Frame, type Lazy, type Value } from './values.js';

/** Past any of these, a value is unknown. They count steps and not time, so a result never depends on the machine. */
const MAX_STEPS_PER_RUN = 30_000;
const MAX_STEPS_PER_CONDITION = 500;
const MAX_STEPS_TO_CONFIRM = 1000;
const MAX_DEPTH = 200;
const MAX_RECURSION = 4;
const MAX_QUESTIONS = 12;
/** After this many steps, each run gets only what a plain wrapper needs. After twice as many, it makes no new choice. */
const THOROUGH_STEPS = { perCaller: 20_000, perSite: 300_000, inAll: 2_000_000 };
const QUICK = { steps: 1000, questions: 3 };

/** Works out the values of expressions without running them. It starts at an expression and looks only at what that needs. */
export class CodeEvaluator implements Context {
  readonly choices = new Explorer();
  /** The calls that this run came through. */
  readonly calls = new Map<t.Node, CallLink>();
  /** The arguments and properties that this run has read, innermost first. */
  readonly reads: { readonly node: t.Node; readonly value: Value }[] = [];
  private readonly values = new Map<object, Value>();
  private readonly uses = new Map<t.Node, readonly t.Node[]>();
  private readonly active: object[] = [];
  /** The frames of the functions whose callers this run has chosen. */
  private readonly frames = new Map<t.Node, Frame>();
  private steps = 0;
  private lastStep = 0;

  constructor(
    readonly project: Project,
    readonly env: Context['env'],
  ) {}

  /** Evaluates once for each caller, round of a loop and subclass that makes a difference. */
  explore<T>(evaluate: () => T): T[] {
    const siteStart = this.steps;
    let caller = { answer: this.choices.widestAnswer(), start: siteStart };
    return this.choices.explore(() => {
      const { steps } = this;
      // One costly caller of a wrapper must not use up the steps of the others.
      const answer = this.choices.widestAnswer();
      if (answer !== caller.answer) caller = { answer, start: steps };
      const { perCaller, perSite, inAll } = THOROUGH_STEPS;
      const spent = Math.max((steps - caller.start) / perCaller, (steps - siteStart) / perSite, steps / inAll);
      this.lastStep = this.steps + (spent < 1 ? MAX_STEPS_PER_RUN : QUICK.steps);
      this.choices.maxQuestions = spent < 1 ? MAX_QUESTIONS : spent < 2 ? QUICK.questions : 0;
      this.calls.clear();
      this.frames.clear();
      this.reads.length = 0;
      return evaluate();
    });
  }

  evaluate(node: t.Node, frame: Frame | undefined): Value {
    return this.bounded(node, () => expressionValue(this, node, frame));
  }

  condition(node: t.Node, frame: Frame | undefined): Value {
    const { lastStep } = this;
    this.lastStep = Math.min(lastStep, this.steps + MAX_STEPS_PER_CONDITION);
    const value = this.evaluate(node, frame);
    this.lastStep = lastStep;
    return value;
  }

  list(nodes: readonly (t.Node | null)[], frame: Frame | undefined): List {
    const part = (node: t.Node | null): Value =>
      node?.type === 'SpreadElement'
        ? this.evaluate(node.argument, frame)
        : new List([node ? this.slot(node, frame) : () => undefined]);
    return concatenateLists(nodes.map(part));
  }

  slot(node: t.Node, frame: Frame | undefined): Lazy {
    return () => {
      const value = this.evaluate(node, frame);
      this.reads.push({ node, value });
      return value;
    };
  }

  frameOf(owner: t.Node, node: t.Node, frame: Frame | undefined): Frame {
    return frameOf(this, owner, node, frame);
  }

  knownFrames(node: t.Node, frame: Frame | undefined): Frame | undefined {
    return knownFrames(this, node, frame);
  }

  usesOf(definition: t.Node): readonly t.Node[] {
    if (!this.uses.has(definition)) {
      this.uses.set(definition, []);
      this.uses.set(
        definition,
        this.independently(() => findUses(this, definition)),
      );
    }
    return this.uses.get(definition) ?? [];
  }

  typed(value: Value, declaration: t.Node): Value {
    return typedValue(this, value, declaration);
  }

  enter<C extends t.Node>(call: C, link: CallLink): C {
    this.calls.set(call, link);
    return call;
  }

  cached(key: object, compute: Lazy): Value {
    if (this.values.has(key)) return this.values.get(key);
    const { consulted } = this.choices;
    const value = this.bounded(key, compute);
    if (consulted === this.choices.consulted) this.values.set(key, value);
    return value;
  }

  confirmed(owner: t.Node, confirm: () => Frame): Frame {
    if (!this.frames.has(owner)) {
      // A confirmation that leads back to the same function learns nothing from it.
      this.frames.set(owner, { owner, parent: undefined, args: () => UNKNOWN_LIST });
      this.frames.set(
        owner,
        this.withSteps(MAX_STEPS_TO_CONFIRM, () => this.choices.confirming(owner, confirm)),
      );
    }
    return this.frames.get(owner) as Frame;
  }

  private withSteps<T>(steps: number, compute: () => T): T {
    const left = this.lastStep - this.steps;
    this.lastStep = this.steps + steps;
    const result = compute();
    this.lastStep = this.steps + left;
    return result;
  }

  /** Evaluates something that holds for every run, so that this run's choices and limits do not affect it. */
  private independently<T>(compute: () => T): T {
    const active = this.active.splice(0);
    const result = this.withSteps(MAX_STEPS_PER_RUN, () => this.choices.withoutAnswers(compute));
    this.active.push(...active);
    return result;
  }

  private bounded(subject: object, compute: Lazy): Value {
    const { active } = this;
    const isTooDeep = active.length >= MAX_DEPTH || active.filter((each) => each === subject).length >= MAX_RECURSION;
    if (isTooDeep || ++this.steps > this.lastStep) {
      this.choices.consulted++;
      return UNKNOWN;
    }
    active.push(subject);
    try {
      return compute();
    } finally {
      active.pop();
    }
  }
}
