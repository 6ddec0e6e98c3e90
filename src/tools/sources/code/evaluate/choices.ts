/*
 * One line of code can declare many metrics: a wrapper has many callers, and a loop has many rounds. An evaluation asks
 * `choose` which caller or round it is in. The first time, the evaluation is abandoned and then run again for each
 * option. Within one run every answer stays the same, so a row's name is never combined with another row's labels.
 */

/** The index of an option; `none` if no option applies; `limit` if there are too many to try. */
export type Choice = number | 'none' | 'limit';

interface Question {
  readonly subject: object;
  readonly count: number;
}

const MOST_QUESTIONS = 16;
const MOST_RUNS = 20_000;

/** Made once, because it is thrown very often and its stack trace is of no use. */
const ABANDONED = new Error('The evaluation is to be run again with another choice.');

export class Choices {
  /** Goes up whenever a result depends on a choice, and so must not be cached. */
  consulted = 0;
  /** Goes up whenever something is unknown only because of a limit. */
  cutOffs = 0;
  private readonly answers: (Question & { readonly choice: Choice })[] = [];
  private interruption: Question | { readonly rejected: object } | undefined;
  private mayAsk = true;
  private runs = 0;

  /** Runs an evaluation once for each combination of the choices that it needs. */
  explore<T>(evaluate: () => T): T[] {
    const results: T[] = [];
    this.runs = 0;
    this.run(() => results.push(evaluate()));
    return results;
  }

  choose(subject: object, count: number): Choice {
    this.consulted++;
    const answer = this.answers.find((each) => each.subject === subject && each.count === count);
    if (answer) return answer.choice;
    if (count === 0) return 'none';
    if (!this.mayAsk || this.answers.length >= MOST_QUESTIONS || this.runs >= MOST_RUNS) {
      this.cutOffs++;
      return 'limit';
    }
    this.interruption = { subject, count };
    throw ABANDONED;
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
    const { mayAsk } = this;
    this.mayAsk = false;
    try {
      return evaluate();
    } finally {
      this.mayAsk = mayAsk;
    }
  }

  /** Evaluates as if no choice had been made, and none could be. */
  withoutAnswers<T>(evaluate: () => T): T {
    const answers = this.answers.splice(0);
    const result = this.withoutAsking(evaluate);
    this.answers.push(...answers);
    return result;
  }

  /** Gives how the runs ended: the subjects that were rejected, and `undefined` for a result. */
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
    const answer = (choice: Choice): void => {
      this.answers.push({ ...question, choice });
      for (const ending of this.run(evaluate)) if (ending !== question.subject) endings.add(ending);
      this.answers.pop();
    };
    for (let index = 0; index < question.count; index++) answer(index);
    if (endings.size === 0) answer('none');
    return endings;
  }
}
