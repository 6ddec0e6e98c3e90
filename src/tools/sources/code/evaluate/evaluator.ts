import type * as t from '@babel/types';
import type { Project } from '../files/project.js';
import { Choices } from './choices.js';
import { concatenateLists } from './combine.js';
import type { CallLink, Context } from './context.js';
import { expressionValue } from './expressions.js';
import { frameOf, knownFrames } from './frames.js';
import { typedValue } from './instances.js';
import { findUses } from './uses.js';
import { List, UNKNOWN, type Frame, type Lazy, type Value } from './values.js';

/** Past any of these, a value is unknown. They count steps and not time, so a result never depends on the machine. */
const MOST_STEPS_PER_RUN = 200_000;
const MOST_STEPS_PER_SITE = 5_000_000;
const MOST_DEPTH = 150;
const MOST_RECURSION = 4;

/** Works out the values of expressions without running them. It starts at an expression and looks only at what that needs. */
export class Evaluator implements Context {
  readonly choices = new Choices();
  /** The calls that this run came through. */
  readonly calls = new Map<t.Node, CallLink>();
  /** The arguments and properties that this run has read, innermost first. */
  readonly reads: { readonly node: t.Node; readonly value: Value }[] = [];
  private readonly values = new Map<object, Value>();
  private readonly uses = new Map<t.Node, readonly t.Node[]>();
  private readonly active: object[] = [];
  /** What has been worked out under the choices of this run. */
  private inRun = new Map<object, unknown>();
  private steps = 0;
  private lastStep = 0;

  constructor(
    readonly project: Project,
    readonly env: Context['env'],
  ) {}

  /** Evaluates once for each caller, round of a loop and subclass that makes a difference. */
  explore<T>(evaluate: () => T): T[] {
    this.steps = 0;
    return this.choices.explore(() => {
      this.lastStep = this.steps + (this.steps < MOST_STEPS_PER_SITE ? MOST_STEPS_PER_RUN : 0);
      this.calls.clear();
      this.inRun.clear();
      this.reads.length = 0;
      return evaluate();
    });
  }

  evaluate(node: t.Node, frame: Frame | undefined): Value {
    return this.bounded(node, () => expressionValue(this, node, frame));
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
        this.apart(() => findUses(this, definition)),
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

  oncePerRun<T>(key: object, compute: () => T): T {
    const { cutOffs } = this.choices;
    this.choices.consulted++;
    const result = this.inRun.has(key) ? (this.inRun.get(key) as T) : compute();
    if (cutOffs === this.choices.cutOffs) this.inRun.set(key, result);
    return result;
  }

  /** Evaluates something that holds for every run, so that this run's choices and limits do not affect it. */
  private apart<T>(compute: () => T): T {
    const [active, { steps, lastStep, inRun }] = [this.active.splice(0), this];
    this.inRun = new Map();
    this.lastStep = steps + MOST_STEPS_PER_RUN;
    const result = this.choices.withoutAnswers(compute);
    this.active.push(...active);
    [this.steps, this.lastStep, this.inRun] = [steps, lastStep, inRun];
    return result;
  }

  private bounded(subject: object, compute: Lazy): Value {
    const { active } = this;
    const isTooDeep = active.length >= MOST_DEPTH || active.filter((each) => each === subject).length >= MOST_RECURSION;
    if (isTooDeep || ++this.steps > this.lastStep) {
      this.choices.consulted++;
      this.choices.cutOffs++;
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
