import {
  fromPromClient,
  isPromClientRegistry,
  type PromClientRegistry,
} from '../../../client/adapters/prom-client/index.js';
import { PrombridgeError, quote } from '../../../model/errors.js';
import { Registry } from '../../../client/registry/registry.js';
import type { ModuleReply, ModuleRequest } from './messages.js';

type AnyRegistry = PromClientRegistry | Pick<Registry, 'gather'>;

/** The registry times out this much earlier than the parent, so that the error names the collector that hangs. */
const TIME_TO_REPLY_MS = 500;

/** What the endpoint of the exported registry would serve. */
export async function readExports(namespace: unknown, { exportName, deadline }: ModuleRequest): Promise<ModuleReply> {
  const exports = exportsOf(namespace);
  const exported = await (exportName === undefined ? soleCandidate(exports) : named(exports, exportName));
  const registry: unknown = typeof exported === 'function' ? await (exported as () => unknown)() : exported;
  if (!isRegistry(registry)) {
    const verb = typeof exported === 'function' ? 'returned' : 'is';
    const what = registry === undefined || registry === null ? String(registry) : `a value of type ${typeof registry}`;
    throw failure(
      `the export ${quote(exportName ?? 'default')} ${verb} ${what}, not a registry. ${exportAdvice(exports)}`,
    );
  }
  const problems = new Set<string>();
  const readable = isPromClientRegistry(registry) ? bridged(registry, problems) : registry;
  const families = await readable.gather({ timeout: Math.max(deadline - Date.now() - TIME_TO_REPLY_MS, 100) });
  return { families, problems: [...problems] };
}

function bridged(old: PromClientRegistry, problems: Set<string>): Registry {
  const registry = new Registry({ naming: 'legacy', onProblem: ({ message }) => problems.add(message) });
  registry.register(fromPromClient(old));
  return registry;
}

/** Checks the methods and not the class, since the module may hold another copy of prombridge. */
function isRegistry(value: unknown): value is AnyRegistry {
  return isPromClientRegistry(value) || typeof property(value, 'gather') === 'function';
}

/** Node.js puts a CommonJS module's exports under `default`, and finds only some of their names by itself. */
function exportsOf(namespace: unknown): Map<string, unknown> {
  if (isRegistry(namespace) || typeof namespace === 'function') return exportsOf({ default: namespace });
  const main = property(namespace, 'default');
  // An Express application is a function with many methods, which do not count as exports.
  const inner = Object.entries(isRegistry(main) ? {} : (main ?? {})).filter(
    ([, value]) => typeof main !== 'function' || main.length < 2 || isRegistry(value),
  );
  const outer = Object.entries(namespace ?? {});
  const exports = new Map<string, unknown>(property(main, '__esModule') ? [...outer, ...inner] : [...inner, ...outer]);
  for (const name of ['__esModule', 'module.exports']) exports.delete(name);
  return exports;
}

/** `name` may be a path, such as `app.metrics.registry`. A method is bound to its object. */
function named(exports: ReadonlyMap<string, unknown>, name: string): unknown {
  const [first = '', ...steps] = name.split('.');
  let owner = exports.get('default');
  let value = exports.has(first) ? exports.get(first) : property(owner, first);
  for (const step of steps) [owner, value] = [value, property(value, step)];
  if (value === undefined) throw failure(`it has no export ${quote(name)}. ${exportAdvice(exports)}`);
  return typeof value === 'function' ? value.bind(owner) : value;
}

/** Without an export name, only the default export is ever called, and several registries are an error. */
function soleCandidate(exports: ReadonlyMap<string, unknown>): unknown {
  const main = exports.get('default');
  // An Express application is a function too, but one that takes arguments.
  if (isRegistry(main) || main instanceof Promise || (typeof main === 'function' && main.length === 0)) return main;
  const [registry, ...others] = new Set([...exports.values()].filter(isRegistry));
  if (registry && others.length === 0) return registry;
  if (!registry && typeof main === 'function' && main.length === 1) return main;
  throw failure(`it exports ${registry ? 'several registries' : 'no registry'}. ${exportAdvice(exports)}`);
}

function exportAdvice(exports: ReadonlyMap<string, unknown>): string {
  const names = [...exports].flatMap(([name, value]) =>
    isRegistry(value) || (typeof value === 'function' && value.length < 2) ? `#${name}` : [],
  );
  if (names.length === 0) return "Export a registry, such as prom-client's global `register`, or a function for one.";
  return `Add one of these to the path: ${names.slice(0, 10).join(', ')}.`;
}

function property(value: unknown, name: string): unknown {
  return (value as Record<string, unknown> | null | undefined)?.[name];
}

function failure(reason: string): PrombridgeError {
  return new PrombridgeError('PROMBRIDGE_MODULE', reason);
}
