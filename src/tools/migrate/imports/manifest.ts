import { realpathSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { ReadError, type Position } from '../../../model/errors.js';
import { readJson } from '../../io/documents/json.js';
import type { Node } from '../../io/documents/node.js';
import { isFile, pathFrom, readProjectFile, type ProjectFile } from './project-file.js';

/** A package.json. */
export interface Manifest {
  readonly folder: string;
  readonly file: ProjectFile;
  readonly json: Node;
}

/** One line in a list of dependencies. */
export interface Requirement {
  readonly section: string;
  /** A version range, a path or a URL. */
  readonly spec: string;
  readonly position: Position;
}

export const RUNTIME_SECTIONS = ['dependencies', 'optionalDependencies', 'peerDependencies'];
export const ALL_SECTIONS = [...RUNTIME_SECTIONS, 'devDependencies'];

export function readManifest(folder: string): Manifest | undefined {
  const path = join(folder, 'package.json');
  if (!isFile(path)) return undefined;
  const file = readProjectFile(path);
  return { folder, file, json: readJson(file.source) };
}

/** For a package.json that need not be valid, such as a template or a test fixture. */
export function tryManifest(folder: string): Manifest | undefined {
  try {
    return readManifest(folder);
  } catch (error) {
    if (error instanceof ReadError) return undefined;
    throw error;
  }
}

/** Every place where the manifest asks for the package. What is needed at run time comes first. */
export function requirementsOf(manifest: Manifest | undefined, name: string, sections = ALL_SECTIONS): Requirement[] {
  return sections.flatMap((section) => {
    const node = manifest?.json.get(section, name);
    return node?.text === undefined ? [] : [{ section, spec: node.text, position: node.position() }];
  });
}

/** The package that Node.js would load from `folder`. Links are followed. */
export function installedPackage(folder: string, name: string): Manifest | undefined {
  const found = foldersAbove(folder)
    .map((each) => join(each, 'node_modules', name))
    .find((each) => isFile(join(each, 'package.json')));
  return found === undefined ? undefined : tryManifest(realpathSync(found));
}

/** The folder itself, then its parent, and so on. */
export function foldersAbove(folder: string): string[] {
  const parent = dirname(folder);
  return parent === folder ? [folder] : [folder, ...foldersAbove(parent)];
}

/** A dependency's spec as it must be written in another folder: a relative path changes, and nothing else does. */
export function movedSpec(spec: string, from: string, to: string): string {
  const [, protocol, path] = /^(file:|link:|portal:|(?=\.\.?\/))(?![/~]|\w:)(.*)$/.exec(spec) ?? [];
  if (protocol === undefined || path === undefined || from === to) return spec;
  return (protocol || 'file:') + pathFrom(to, resolve(from, path));
}
