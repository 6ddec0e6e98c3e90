import { join } from 'node:path';
import { requirementsOf, tryManifest } from './manifest.js';
import { fileOrNew, pathFrom, type EditedFile } from './project-file.js';
import type { Workspace } from './workspace.js';
import { DROP_IN_MODULE } from './references.js';
import { DROP_IN_VERSION } from './versions.js';

/** A package manager cannot install a subpath under another name, so a small local package stands in for prom-client. */
export const ALIAS_FOLDER = 'prom-client-alias';

const DESCRIPTION = `Stands in for prom-client, and exports ${DROP_IN_MODULE}. Made by "prombridge migrate --alias".`;

const MANIFEST = {
  name: 'prom-client',
  // Dependents check this against their peer ranges.
  version: DROP_IN_VERSION,
  description: DESCRIPTION,
  private: true,
  type: 'commonjs',
  main: 'index.js',
  types: 'index.d.ts',
};

const FILES = {
  'package.json': `${JSON.stringify(MANIFEST, null, 2)}\n`,
  'index.js': `module.exports = require('${DROP_IN_MODULE}');\n`,
  'index.d.ts': `export * from '${DROP_IN_MODULE}';\n`,
  '.gitignore': '# These are sources, even where the project ignores compiled files.\n!index.js\n!index.d.ts\n',
};

/** The files of the alias package that do not exist yet. Those that do may have been formatted, and are left alone. */
export function aliasFiles({ root }: Workspace): EditedFile[] {
  return Object.entries(FILES)
    .map(([name, text]) => ({ file: fileOrNew(join(root, ALIAS_FOLDER, name)), text }))
    .filter(({ file }) => file.isNew);
}

/** Whether the folder holds the alias package, or a copy that a package manager made of it. */
export function isAliasPackage(folder: string): boolean {
  return tryManifest(folder) !== undefined && fileOrNew(join(folder, 'index.js')).source.text.includes(DROP_IN_MODULE);
}

/** How a package.json in `folder` depends on the alias package. */
export function aliasSpec({ root }: Workspace, folder = root): string {
  return `file:${pathFrom(folder, join(root, ALIAS_FOLDER)).replace(/^(?!\.)/, './')}`;
}

export function isAliased({ rootManifest }: Workspace): boolean {
  return requirementsOf(rootManifest, 'prom-client').some(({ spec }) => spec.endsWith(ALIAS_FOLDER));
}
