import type { Node } from '../../io/documents/node.js';
import type { Variable } from '../query.js';

/** What dashboards may share across files: Grafana's library panels, and the standalone variables of Perses. */
export class Library {
  private readonly models = new Map<string, Node>();
  private readonly used = new Set<Node>();
  private readonly variables: { project: string | undefined; name: string; variable: Variable }[] = [];

  add(uid: string | undefined, model: Node): void {
    if (uid !== undefined) this.models.set(uid, model);
  }

  /** The panel that a `libraryPanel` reference points to, if any file has it. */
  use(reference: Node): Node | undefined {
    const model = this.models.get(reference.get('uid').text ?? '');
    if (model) this.used.add(model);
    return model;
  }

  isUsed(model: Node): boolean {
    return this.used.has(model);
  }

  /** A variable without a project is global. */
  addVariable(project: string | undefined, name: string, variable: Variable): void {
    this.variables.push({ project, name, variable });
  }

  /** The global variables, and then those of the project, which take precedence. */
  variablesOf(project: string | undefined): [string, Variable][] {
    return [undefined, project].flatMap((scope) =>
      this.variables
        .filter((each) => each.project === scope)
        .map(({ name, variable }): [string, Variable] => [name, variable]),
    );
  }
}
