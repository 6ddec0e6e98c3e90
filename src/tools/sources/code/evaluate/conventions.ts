import { calleeName, dottedName, isClass, type CallNode } from '../syntax/nodes.js';
import { memberOf } from './builtins.js';
import { either, spread } from './combine.js';
import type { Context } from './context.js';
import { unknownInstanceOf } from './instances.js';
import { External, isOpaque, SETTING, Struct, type Lazy, type List, type Value } from './values.js';

/**
 * The result of a call into a dependency that follows a widespread convention: reading a setting, merging settings with
 * their defaults, or asking a container for a service. Nothing for any other call.
 */
export function conventionalResult(context: Context, call: CallNode, self: Value, args: List): Lazy | undefined {
  const name = calleeName(call);
  const values = (): Value[] => args.items.map((item) => item());
  if (/^(?:cloneDeep|deepFreeze)$/.test(name)) return () => args.at(0);
  if (/^(?:merge|deepmerge|mergeDeep)$/i.test(name) && args.items.length > 1 && !dottedName(call).includes('Registry'))
    return () => values().reduce(merged);
  if (/^(?:defaults|defaultsDeep|defu)$/.test(name) && args.items.length > 1) return () => values().reduceRight(merged);
  if (name !== 'get' && name !== 'resolve') return undefined;
  if (/config/i.test(dottedName(call))) return () => either(SETTING, args.at(1) ?? schemaDefault(self, args.at(0)));
  const token = args.at(0);
  const node = token instanceof Struct ? token.traits.definition?.node : undefined;
  return isClass(node) ? () => unknownInstanceOf(context, node) : undefined;
}

function merged(defaults: Value, overrides: Value): Value {
  if (overrides === undefined) return defaults;
  if (!(defaults instanceof Struct)) return overrides;
  if (!(overrides instanceof Struct)) return isOpaque(overrides) ? spread(defaults, SETTING) : overrides;
  return [...overrides.own].reduce(
    (all, [key, value]) => all.with(key, () => merged(defaults.get(key), value())),
    spread(defaults, overrides),
  );
}

/** `convict({ metrics: { prefix: { default: 'shop_' } } }).get('metrics.prefix')` */
function schemaDefault(config: Value, path: Value): Value {
  if (!(config instanceof External) || config.module !== 'convict' || typeof config.step !== 'object') return undefined;
  return typeof path === 'string'
    ? [...path.split('.'), 'default'].reduce((schema, key) => memberOf(schema, key), config.step.args().at(0))
    : undefined;
}
