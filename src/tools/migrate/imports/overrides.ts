import { join } from 'node:path';
import { MISSING, type Node } from '../../io/documents/node.js';
import { aliasSpec } from './alias-package.js';
import type { Dependent } from './dependents.js';
import type { PackageManager } from './package-manager.js';
import { fileOrNew, type EditedFile } from './project-file.js';
import { setJsonValue, setYamlValue } from './settings-edits.js';
import { PNPM_WORKSPACE, pnpmWorkspace, type Workspace } from './workspace.js';

/** pnpm reads its settings from package.json only up to version 10. */
const FIRST_PNPM_WITHOUT_JSON_SETTINGS = 11;

/** Where a package manager is told which package to install under a name. */
export class Overrides {
  /** Their place in package.json. Absent if they are in pnpm's YAML file. */
  private readonly section?: readonly string[];
  private readonly existing: Node;

  constructor(
    private readonly workspace: Workspace,
    private readonly manager: PackageManager,
  ) {
    const json = workspace.rootManifest?.json ?? MISSING;
    const inYaml = pnpmWorkspace(workspace.root).get('overrides');
    const { name, major = 1 } = manager;
    if (name !== 'pnpm') this.section = [name === 'yarn' ? 'resolutions' : 'overrides'];
    else if (major < FIRST_PNPM_WITHOUT_JSON_SETTINGS && (json.get('pnpm').has('overrides') || inYaml === MISSING)) {
      this.section = ['pnpm', 'overrides'];
    }
    this.existing = this.section ? nodeAt(json, this.section) : inYaml;
  }

  /** Whether a dependent is given a prom-client of its own already. */
  exempts(dependent: string): boolean {
    return nodeAt(this.existing, this.keyFor(dependent)) !== MISSING;
  }

  /**
   * Gives the alias to every package, except those in `kept`, which keep their own range.
   * `rootManifest` is the root package.json as edited so far.
   */
  edit(rootManifest: EditedFile, kept: readonly Dependent[]): EditedFile[] {
    const entries = [
      { key: ['prom-client'], spec: this.isLikeNpm() ? '$prom-client' : aliasSpec(this.workspace) },
      ...kept.flatMap(({ name, spec }) => {
        // npm keeps a package's own pinned version under "." once the entry becomes an object.
        const pinned = this.isLikeNpm() ? this.existing.get(name).text : undefined;
        const own = this.exempts(name) ? [] : [{ key: this.keyFor(name), spec }];
        return pinned === undefined ? own : [{ key: [name, '.'], spec: pinned }, ...own];
      }),
    ];
    const { section } = this;
    if (section) {
      const text = entries.reduce(
        (json, { key, spec }) => setJsonValue(json, [...section, ...key], spec),
        rootManifest.text,
      );
      return [{ ...rootManifest, text }];
    }
    const file = fileOrNew(join(this.workspace.root, PNPM_WORKSPACE));
    const text = entries.reduce(
      (yaml, { key, spec }) => setYamlValue(yaml, 'overrides', key.join(), spec),
      file.source.text,
    );
    return [rootManifest, { file, text }];
  }

  private keyFor(dependent: string): string[] {
    const { name, major = 1 } = this.manager;
    if (this.isLikeNpm()) return [dependent, 'prom-client'];
    if (name === 'pnpm') return [`${dependent}>prom-client`];
    return [`${major === 1 ? '**/' : ''}${dependent}/prom-client`];
  }

  private isLikeNpm(): boolean {
    return this.manager.name === 'npm' || this.manager.name === 'bun';
  }
}

function nodeAt(root: Node, path: readonly string[]): Node {
  return path.reduce((node, key) => node.get(key), root);
}
