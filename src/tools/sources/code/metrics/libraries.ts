import type * as t from '@babel/types';
import type { MetricType } from '../../../../model/family.js';
import { External, Struct, type List, type Value } from '../evaluate/values.js';

const PROM_CLIENT = /^(?:(?:@platformatic\/|prombridge\/)?prom-client|@prometheus-io\/client)(?:\/|$)/;

/** A registry is known by the code that makes it. */
export type RegistryId = t.Node | 'global';

/** Whether something comes from prom-client or from a package with its API. */
export function isPromClient(value: Value): value is External {
  return value instanceof External && PROM_CLIENT.test(value.module);
}

export function isPrombridge(value: Value): value is External {
  return value instanceof External && value.module === 'prombridge';
}

/** The metric type in a name such as `createCounter`, if there is exactly one. */
export function typeNamedIn(name: string): MetricType | undefined {
  const [type, ...others] = new Set(name.toLowerCase().match(/counter|gauge|histogram|summary/g));
  return others.length === 0 ? (type as MetricType | undefined) : undefined;
}

/** The type of the metrics that a class of prom-client makes. */
export function typeOfClass(value: Value): MetricType | undefined {
  return isPromClient(value) && !value.path.includes('()') ? typeNamedIn(`${value.module}.${value.path}`) : undefined;
}

/** What a dependency made, also as the base of a subclass, with the call that made it. */
export function creationOf(value: Value): { external: External; node: t.Node; args: List } | undefined {
  const external = value instanceof Struct ? value.traits.base?.() : value;
  if (!(external instanceof External) || typeof external.step !== 'object') return undefined;
  const { node, args } = external.step;
  // A type annotation tells what a value is, and not where it was made.
  return node.type === 'TSTypeReference' ? undefined : { external, node, args: args() };
}

/** Nothing if the registry cannot be traced. */
export function registryIdOf(value: Value): RegistryId | undefined {
  if (isPromClient(value) && /(?:^|\.)(?:register|globalRegistry)$/.test(value.path)) return 'global';
  const creation = creationOf(value);
  return creation && isPromClient(creation.external) ? creation.node : undefined;
}
