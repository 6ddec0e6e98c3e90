import { spawnSync, type SpawnSyncReturns } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import { PrombridgeError, quote } from '../../model/errors.js';
import { withSlashes } from '../io/globs.js';

/** Where CI systems name the base of a pull request: GitHub, GitLab, Bitbucket, Azure, Buildkite and Jenkins. */
const BASE_VARIABLES = [
  'GITHUB_BASE_REF',
  'CI_MERGE_REQUEST_TARGET_BRANCH_SHA',
  'CI_MERGE_REQUEST_DIFF_BASE_SHA',
  'CI_MERGE_REQUEST_TARGET_BRANCH_NAME',
  'BITBUCKET_PR_DESTINATION_BRANCH',
  'SYSTEM_PULLREQUEST_TARGETBRANCH',
  'BUILDKITE_PULL_REQUEST_BASE_BRANCH',
  'CHANGE_TARGET',
];
const USUAL_BRANCHES = ['main', 'master', 'trunk', 'develop'];
const DEEPEN =
  'Fetch the history with `git fetch --unshallow`. In GitHub Actions set `fetch-depth: 0`, and in GitLab CI `GIT_DEPTH: 0`.';

export type FileChange = 'added' | 'deleted' | 'edited';

/** The branch that is checked out, and the commit at which it began. It only reads the repository. */
export class GitBranch {
  /** The branch or commit that it is compared with, as the user or CI gave it. */
  readonly baseName: string;
  /** The merge base of that and HEAD. */
  readonly start: string;
  readonly root: string;

  constructor(
    private readonly folder: string,
    base?: string,
  ) {
    if (!existsSync(folder)) throw gitError(`${folder}: no such folder.`);
    const { status, stdout, stderr, error } = this.run('rev-parse', '--show-cdup');
    if (error) throw gitError('check needs git, which is not installed. Install it, or use `prombridge diff OLD NEW`.');
    if (status !== 0 && !stderr.includes('not a git repository'))
      throw gitError(
        stderr
          .replace(/^fatal: /, '')
          .replace(/\s+/g, ' ')
          .trim(),
      );
    if (status !== 0) {
      throw gitError(
        `${resolve(folder)} is not in a git repository. Run check in a clone, or compare two folders with \`prombridge diff OLD NEW\`.`,
      );
    }
    this.root = resolve(folder, stdout.trim());
    if (!this.exists('HEAD'))
      throw gitError('this repository has no commit yet, so there is nothing to compare with. Commit first.');
    const fromCi = BASE_VARIABLES.map((name) => process.env[name]?.replace(/^refs\/heads\//, '')).find(Boolean);
    this.baseName = base ?? fromCi ?? this.defaultBranch();
    this.start = this.mergeBase(base !== undefined && this.exists(base) ? [base] : this.copiesOf(this.baseName));
  }

  isUnchanged(): boolean {
    return this.git('rev-parse', 'HEAD')?.startsWith(this.start) === true && this.git('status', '--porcelain') === '';
  }

  /** Whether the folder was there when the branch began. */
  hasFolder(): boolean {
    return this.git('cat-file', '-t', `${this.start}:./`) !== undefined;
  }

  /** A path within the repository, as a path from the current folder. */
  pathOf(file: string): string {
    return withSlashes(relative('', join(this.root, file)));
  }

  /** The files that may differ from `start`, by their paths from the current folder. */
  changedFiles(): Map<string, FileChange> {
    const untracked = this.git('-C', this.root, 'ls-files', '-z', '--others', '--exclude-standard')?.split('\0') ?? [];
    const changes = new Map<string, FileChange>(untracked.filter(Boolean).map((path) => [this.pathOf(path), 'added']));
    // Unlike `git diff`, this does not rewrite the index.
    const listed = this.git('-C', this.root, 'diff-index', '-z', '--name-status', '--no-renames', this.start) ?? '';
    for (const [, status, path = ''] of listed.matchAll(/([A-Z])\0([^\0]+)/g)) {
      changes.set(this.pathOf(path), status === 'A' ? 'added' : status === 'D' ? 'deleted' : 'edited');
    }
    return changes;
  }

  private defaultBranch(): string {
    const ofRemote = this.git('symbolic-ref', '--short', 'refs/remotes/origin/HEAD')?.replace(/^origin\//, '');
    const candidates = [
      process.env.CI_DEFAULT_BRANCH,
      ofRemote,
      ...USUAL_BRANCHES,
      this.git('config', 'init.defaultBranch'),
    ];
    const found = candidates.find((name) => name && this.copiesOf(name).length > 0);
    if (found) return found;
    throw gitError(
      `cannot tell the default branch. ${this.isShallow() ? `This is a shallow clone. ${DEEPEN}` : 'Name it with --base, as in --base origin/main.'}`,
    );
  }

  /** A branch as each remote has it, and the local one unless that is the very branch being checked. */
  private copiesOf(name: string): string[] {
    const remote = ['origin', 'upstream']
      .map((each) => `refs/remotes/${each}/${name}`)
      .filter((ref) => this.exists(ref));
    const isCurrent = this.git('symbolic-ref', '--short', 'HEAD') === name;
    return (remote.length > 0 && isCurrent) || !this.exists(name) ? remote : [...remote, name];
  }

  private mergeBase(revisions: readonly string[]): string {
    const commit = revisions.length > 0 && this.git('merge-base', 'HEAD', ...revisions);
    if (commit) return this.git('rev-parse', '--short=12', commit) ?? commit;
    const base = quote(this.baseName);
    if (this.isShallow()) throw gitError(`this is a shallow clone, which does not reach back to ${base}. ${DEEPEN}`);
    if (revisions.length > 0) throw gitError(`${base} and HEAD have no commit in common. Choose another with --base.`);
    throw gitError(`git knows no revision ${base}. Fetch it, or choose another with --base.`);
  }

  private exists(revision: string): boolean {
    return (
      !revision.startsWith('-') && this.git('rev-parse', '--verify', '--quiet', `${revision}^{commit}`) !== undefined
    );
  }

  private isShallow(): boolean {
    return this.git('rev-parse', '--is-shallow-repository') === 'true';
  }

  /** What git printed, or `undefined` if it failed. */
  private git(...args: string[]): string | undefined {
    const { status, stdout } = this.run(...args);
    return status === 0 ? stdout.trim() : undefined;
  }

  private run(...args: string[]): SpawnSyncReturns<string> {
    const env = { ...process.env, LC_ALL: 'C', GIT_OPTIONAL_LOCKS: '0' };
    return spawnSync('git', args, { cwd: this.folder, env, encoding: 'utf8', maxBuffer: Infinity });
  }
}

function gitError(reason: string): PrombridgeError {
  return new PrombridgeError('PROMBRIDGE_BAD_SOURCE', reason);
}
