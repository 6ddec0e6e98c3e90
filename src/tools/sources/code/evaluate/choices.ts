/*
 * One line of code can declare many metrics: a wrapper has many callers, and a loop has many rounds. An evaluation asks
 * `choose` which caller or round it is in. The first time, the evaluation is abandoned and then run again for each
 * option. Within one run every answer stays the same, so a row's name is never combined with another row's labels.
 */

/** The index of an option; `none` if no option applies; `limit` if there are too many to try. */
export type Answer = number | 'none' | 'limit';

interface Question {
  readonly subject: object;
  readonly count: number;
  /** The limit under which it was asked. */
  readonly maxQuestions: number;
}

const MAX_QUESTIONS_TO_CONFIRM = 4;
const MAX_RUNS = 20_000;

/** Made once, because it is thrown very often and its stack trace is of no use. */
const ABANDONED = new Error('The evaluation is to be run again with another choice.');

export class Explorer {
  /** Goes up whenever a result depends on a choice, and so must not be cached. */
  consulted = 0;
  /** How many choices one run may depend on. */
  maxQuestions = 0;
  private readonly answers: (Question & { readonly choice: Answer })[] = [];
  private interruption: Question | { readonly rejected: object } | undefined;
  private runs = 0;

  /** Runs an evaluation once for each combination of the choices that it needs. */
  explore<T>(evaluate: () => T): T[] {
    const results: T[] = [];
    this.runs = 0;
    this.run(() => results.push(evaluate()));
    return results;
  }

  choose(subject: object, count: number): Answer {
    this.consulted++;
    const answer = this.answers.find((each) => each.subject === subject && each.count === count);
    if (answer) return answer.choice;
    if (count === 0) return 'none';
    if (this.answers.length >= this.maxQuestions || this.runs >= MAX_RUNS) return 'limit';
    this.interruption = { subject, count, maxQuestions: this.maxQuestions };
    throw ABANDONED;
  }

  /** The current answer to the question with the most options. */
  widestAnswer(): object | undefined {
    return this.answers.toSorted((a, b) => b.count - a.count)[0];
  }

  isChosen(subject: object): boolean {
    return this.answers.some((each) => each.subject === subject);
  }

  /** Abandons this run, because the option that was chosen for `subject` turned out not to apply. */
  reject(subject: object): never {
    this.interruption = { rejected: subject };
    throw ABANDONED;
  }

  /** Evaluates with the choices made so far. What needs another one is unknown. */
  withoutAsking<T>(evaluate: () => T): T {
    return this.within(0, evaluate);
  }

  /** Checks the option that was chosen for `subject`. That may need further choices, but only a few. */
  confirming<T>(subject: object, evaluate: () => T): T {
    const index = this.answers.findIndex((each) => each.subject === subject);
    return this.within(
      Math.min(this.answers[index]?.maxQuestions ?? 0, index + 1 + MAX_QUESTIONS_TO_CONFIRM),
      evaluate,
    );
  }

  /** Evaluates as if no choice had been made, and none could be. */
  withoutAnswers<T>(evaluate: () => T): T {
    const answers = this.answers.splice(0);
    const result = this.withoutAsking(evaluate);
    this.answers.push(...answers);
    return result;
  }

  private within<T>(maxQuestions: number, evaluate: () => T): T {
    const before = this.maxQuestions;
    this.maxQuestions = maxQuestions;
    const result = evaluate();
    this.maxQuestions = before;
    return result;
  }

  /** Returns the subjects whose options were rejected. The set also holds `undefined` if any run gave a result. */
  private run(evaluate: () => void): Set<object | undefined> {
    this.runs++;
    try {
      evaluate();
      return new Set([undefined]);
    } catch (error) {
      if (error !== ABANDONED || !this.interruption) throw error;
    }
    const question = this.interruption;
    if ('rejected' in question) return new Set([question.rejected]);
    const endings = new Set<object | undefined>();
    const answer = (choice: Answer): void => {
      this.answers.push({ ...question, choice });
      for (const ending of this.run(evaluate)) if (ending !== question.subject) endings.add(ending);
      this.answers.pop();
    };
    for (let index = 0; index < question.count; index++) answer(index);
    if (endings.size === 0) answer('none');
    return endings;
  }
}
