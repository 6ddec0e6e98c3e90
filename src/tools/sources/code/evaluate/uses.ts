import { posix } from 'node:path';
import type * as t from '@babel/types';
import { bindingOf, classOf, identifiersIn, namesIn, programOf, referencesTo } from '../syntax/bindings.js';
import {
  ancestorsOf,
  dottedName,
  encloses,
  fileOf,
  isCall,
  isClass,
  isField,
  isFunction,
  isMember,
  isTypeCast,
  parentOf,
  perNode,
  spelledName,
  staticKey,
  walkNodes,
  withCasts,
  type CallNode,
} from '../syntax/nodes.js';
import type { Project } from '../files/project.js';
import type { Context } from './context.js';
import { Struct } from './values.js';

/** Above this many files, a name such as `create` is looked for only near what it belongs to. */
const MAX_FILES = 30;
export const METRIC_WORD = /counter|gauge|histogram|summary|metric/i;

/**
 * The expressions that may hold a function or class and that use it: as what is called, as a base class, or as an
 * argument of unknown code. They are found by name, so each is only a candidate until it has been evaluated.
 */
export function findUses(context: Context, definition: t.Node): t.Node[] {
  const uses = [...new UseFinder(context, definition).uses];
  if (!isFunction(definition)) return uses;
  const outside = uses.filter((use) => !encloses(definition, use));
  if (outside.length === 0) return [];
  return uses.filter((use) => outside.includes(use) || passesOtherArguments(use, definition));
}

/** Whether a recursive call passes anything but the function's own parameters. A retry does not. */
function passesOtherArguments(use: t.Node, { params }: t.Function): boolean {
  const call = parentOf(use);
  const isOwnParameter = (argument: t.Node, index: number): boolean =>
    argument.type === 'Identifier' && bindingOf(argument)?.id === namesIn(params[index])[0];
  return isCall(call) && call.callee === use && !call.arguments.every(isOwnParameter);
}

/** Whether no other method in the code has the name of this one. */
export function isOnlyOneNamed(project: Project, method: t.Node): boolean {
  const name = staticKey(method) ?? '';
  return project.filesNaming(name).every((file) => {
    const program = project.programOf(file);
    const members = program && identifiersIn(program).get(name)?.map(parentOf);
    return !members?.some(
      (each) =>
        each &&
        each !== method &&
        staticKey(each) === name &&
        (isFunction(each) || ('value' in each && isFunction(each.value as t.Node))),
    );
  });
}

class UseFinder {
  readonly uses = new Set<t.Node>();

  constructor(
    private readonly context: Context,
    definition: t.Node,
    private readonly seen = new Set<t.Node | string>(),
  ) {
    if ('key' in definition) this.followProperty(staticKey(definition), definition);
    else this.follow(definition);
    if ((isFunction(definition) || isClass(definition)) && 'id' in definition) this.followVariable(definition.id);
  }

  private follow(node: t.Node): void {
    const parent = parentOf(node);
    if (!parent || this.seen.has(node)) return;
    this.seen.add(node);
    if (isTypeCast(parent) || /^(?:Await|Conditional|Logical|Sequence)Expression$/.test(parent.type))
      this.follow(parent);
    else if (isCall(parent)) this.followCall(node, parent);
    else if (isClass(parent) && parent.superClass === node) this.uses.add(node);
    else if (isMember(parent) && parent.object === node) this.followMember(node, parent);
    else if (parent.type === 'VariableDeclarator') this.followVariable(parent.id);
    else if (parent.type === 'AssignmentPattern') this.followVariable(parent.left);
    else if (parent.type === 'AssignmentExpression' && parent.right === node) this.followAssignment(parent);
    else if (parent.type === 'ObjectProperty' || isField(parent)) this.followProperty(staticKey(parent), parent);
    else if (parent.type === 'ArrayExpression') this.followItem(node, parent);
    else if (parent.type === 'ExportSpecifier') this.followProperty(spelledName(parent.exported), parent);
    else if (parent.type === 'ExportDefaultDeclaration' || parent.type === 'TSExportAssignment')
      this.followImports(parent);
    else if (parent.type === 'ReturnStatement' || (isFunction(parent) && parent.body === node)) this.followResult(node);
  }

  private followCall(node: t.Node, call: CallNode): void {
    const { context } = this;
    const callee =
      call.callee === node ? undefined : context.choices.withoutAsking(() => context.condition(call.callee, undefined));
    const definition = callee instanceof Struct ? callee.traits.definition?.node : undefined;
    if (isFunction(definition))
      this.followVariable(definition.params[call.arguments.findIndex((each) => each === node)]);
    else this.uses.add(node);
  }

  /** Follows an item of a list to the loops over that list. Without one, unknown code may use it. */
  private followItem(item: t.Node, list: t.Node): void {
    const { size } = this.uses;
    const holder = parentOf(withCasts(list));
    const binding =
      holder?.type === 'VariableDeclarator' && holder.id.type === 'Identifier' ? bindingOf(holder.id) : undefined;
    for (const reader of (binding ? referencesTo(binding) : [withCasts(list)]).map(parentOf)) {
      const call = parentOf(reader);
      const [callback] = isMember(reader) && isCall(call) ? call.arguments : [];
      if (reader?.type === 'ForOfStatement') this.followVariable(namesIn(reader.left)[0]);
      else if (isFunction(callback)) this.followVariable(callback.params[0]);
      else if (isMember(reader) && reader.computed) this.follow(reader);
    }
    if (this.uses.size === size) this.uses.add(item);
  }

  private followMember(node: t.Node, member: t.Node): void {
    const call = parentOf(member);
    if (!isCall(call) || call.callee !== member) return;
    if (staticKey(member) === 'bind') this.follow(call);
    if (staticKey(member) === 'call' || staticKey(member) === 'apply') this.uses.add(node);
  }

  private followAssignment(assignment: t.AssignmentExpression): void {
    const { left } = assignment;
    if (dottedName(left) === 'module.exports') this.followImports(left);
    else if (isMember(left)) this.followProperty(staticKey(left), left);
    else this.followVariable(left);
    this.follow(assignment);
  }

  private followResult(node: t.Node): void {
    const owner = ancestorsOf(node).find(isFunction);
    if (!owner) return;
    if ('kind' in owner && owner.kind === 'get') {
      this.followProperty(staticKey(owner), owner);
      return;
    }
    for (const use of new UseFinder(this.context, owner, this.seen).uses) {
      const call = parentOf(use);
      if (isCall(call) && call.callee === use) this.follow(call);
    }
  }

  private followVariable(pattern: t.Node | null | undefined): void {
    const id = pattern?.type === 'AssignmentPattern' ? pattern.left : pattern;
    const binding = id?.type === 'Identifier' ? bindingOf(id) : undefined;
    if (!binding) return;
    for (const reference of referencesTo(binding)) this.follow(reference);
    const isExported = ancestorsOf(binding.id)
      .slice(1, 3)
      .some(({ type }) => type === 'ExportNamedDeclaration');
    if (isExported) this.followProperty(binding.id.name, binding.id);
  }

  private followProperty(name: string | undefined, origin: t.Node): void {
    if (name === 'default') {
      this.followImports(origin);
      return;
    }
    // A table of functions is read as `table[type]`.
    walkNodes(programOf(origin), (node) => {
      const isLookUp = isMember(node) && staticKey(node) === undefined;
      if (isLookUp && (name === undefined || METRIC_WORD.test(name))) this.follow(node);
    });
    if (name === undefined || this.seen.has(name)) return;
    this.seen.add(name);
    for (const program of this.programsWith(name, origin)) {
      for (const member of quotedMembersIn(program)) if (staticKey(member) === name) this.follow(member);
      for (const id of identifiersIn(program).get(name.replace('#', '')) ?? []) {
        const parent = parentOf(id)?.type === 'PrivateName' ? parentOf(parentOf(id)) : parentOf(id);
        if (isMember(parent) && staticKey(parent) === name) this.follow(parent);
        else if (parent?.type === 'ImportSpecifier' && parent.imported === id) this.followVariable(parent.local);
        else if (parent?.type === 'ExportSpecifier' && parent.local === id) this.follow(id);
        else if (parent?.type === 'ObjectProperty' && parent.key === id && parentOf(parent)?.type === 'ObjectPattern')
          this.followVariable(parent.value);
      }
    }
  }

  private programsWith(name: string, origin: t.Node): t.Node[] {
    const { project } = this.context;
    const isPrivate = name.startsWith('#') || ('accessibility' in origin && origin.accessibility === 'private');
    let files = isPrivate ? [] : project.filesNaming(name);
    if (files.length > MAX_FILES && !METRIC_WORD.test(name)) {
      const owners = [classOf(origin)?.id?.name ?? moduleName(origin), moduleName(origin)];
      const near = new Set(project.filesWhere((text) => owners.some((owner) => text.includes(owner))));
      files = files.filter((file) => near.has(file));
    }
    return [...new Set([fileOf(origin), ...files])].flatMap((file) => project.programOf(file) ?? []);
  }

  /** Follows a default export to where it is imported, under whatever name. */
  private followImports(origin: t.Node): void {
    const { project } = this.context;
    const name = moduleName(origin);
    for (const file of project.filesImporting(name)) {
      const program = project.programOf(file);
      if (!program) continue;
      walkNodes(program, (node) => {
        if (node.type !== 'StringLiteral' || !node.value.includes(name)) return;
        const parent = parentOf(node);
        if (!parent || project.imports.resolve(node.value, file) !== fileOf(origin)) return;
        if (isCall(parent)) this.follow(parent);
        const member = parentOf(parent);
        if (isMember(member) && staticKey(member) === 'default') this.follow(member);
        if (member?.type === 'TSImportEqualsDeclaration') this.followVariable(member.id);
        for (const each of ('specifiers' in parent && parent.specifiers) || []) {
          if (each.type === 'ImportDefaultSpecifier') this.followVariable(each.local);
          if (each.type === 'ExportSpecifier' && each.local.name === 'default') this.follow(each.local);
        }
      });
    }
  }
}

/** The member accesses of a file that are written as `object['key']`. */
const quotedMembersIn = perNode((program: t.Node): t.Node[] => {
  const found: t.Node[] = [];
  walkNodes(program, (node) => {
    if (isMember(node) && node.property.type === 'StringLiteral') found.push(node);
  });
  return found;
});

/** The last part of the path by which a node's file is imported. */
function moduleName(node: t.Node): string {
  const { name, dir } = posix.parse(fileOf(node));
  return name === 'index' ? posix.basename(dir) : name;
}
