import type * as t from '@babel/types';
import type { MetricType } from '../../../../model/family.js';
import { withSuffix } from '../../../../model/names.js';
import { memberOf } from '../evaluate/builtins.js';
import type { Context } from '../evaluate/context.js';
import { calleeOf, chosenRound } from '../evaluate/frames.js';
import { eachInstanceOf } from '../evaluate/instances.js';
import {
  External,
  isNullish,
  isOpaque,
  List,
  patternOf,
  Struct,
  UNKNOWN_LIST,
  type Value,
} from '../evaluate/values.js';
import { dottedName, isCall, isClass, lastName, optionOf, type CallNode } from '../syntax/nodes.js';
import { metricFromOptions, textsOf, type DeclaredMetric } from './declared.js';
import { defaultMetrics } from './default-metrics.js';
import { creationOf, isPrombridge, isPromClient, registryIdOf, typeNamedIn, typeOfClass } from './libraries.js';
import { NEST, type RegistrySetup } from './registries.js';
import { MAKER, makerCallback } from './sites.js';
import { servedBy, UNKNOWN_VIEW, viewOf } from './views.js';

export interface SiteReading {
  readonly metrics: readonly DeclaredMetric[];
  /** What is called is unknown, so the reading counts only if the call is not one of a wrapper that we can follow. */
  readonly isByShape?: boolean;
  /** For a wrapper whose code we do not have: its package, or else the object that it belongs to. */
  readonly wrapper?: string;
  /** The wrapper takes options that prom-client does not have, so it changes the metrics that it makes. */
  readonly hasForeignOptions?: boolean;
}

export const UNREAD_WRAPPER = 'the function that makes this metric cannot be followed, and may change its name';
const VIEW_METHOD = /^(?:counter|gauge|histogram|summary|info|stateSet)$/;
const FOREIGN_OPTIONS = ['prefix', 'namespace', 'subsystem', 'labels'];

/** The metrics that a call, or a subclass of a metric, declares under the current choices. */
export function readSite(context: Context, setup: RegistrySetup, site: CallNode | t.Class): SiteReading | undefined {
  if (isClass(site)) {
    const type = site.superClass ? typeOfClass(context.evaluate(site.superClass, undefined)) : undefined;
    return (
      type &&
      constructed(setup, type, creationOf(eachInstanceOf(context, site))?.args ?? UNKNOWN_LIST, site.superClass ?? site)
    );
  }
  const callback = makerCallback(site);
  const { callee, self } = calleeOf(context, callback ?? site.callee, undefined);
  if (!isOpaque(callee) && !isNullish(callee)) return undefined;
  const args = callback
    ? new List(chosenRound(context, site, undefined).items.slice(0, 1))
    : context.list(site.arguments, undefined);
  const name =
    callee instanceof External && typeof callee.step === 'string' ? callee.step : lastName(callback ?? site.callee);
  const type = typeOfClass(callee);
  if (type) return constructed(setup, type, args, site);
  if (name === 'collectDefaultMetrics') {
    const registry = (): Value => memberOf(args.at(0), 'register');
    const ids = (): [ReturnType<typeof registryIdOf>] => [
      registry() === undefined ? 'global' : registryIdOf(registry()),
    ];
    return {
      metrics: defaultMetrics(args.at(0)).flatMap((metric) => setup.serve(metric, site, ids)),
      isByShape: !isPromClient(callee),
    };
  }
  if (isPromClient(callee)) return undefined;
  if (isPrombridge(callee) && VIEW_METHOD.test(name)) return { metrics: onView(self, name, args.at(0)) };
  const options = args.items
    .slice(0, 3)
    .map((item) => item())
    .find((each): each is Struct => each instanceof Struct && each.own.has('name') && each.own.has('help'));
  const metric = options ? fromWrapperOptions(site, name, args, options) : fromWrapperArguments(name, args);
  if (!metric) return undefined;
  if (isPrombridge(callee) || (!(callee instanceof External) && VIEW_METHOD.test(name) && setup.usesPrombridge)) {
    return { metrics: servedBy(UNKNOWN_VIEW, metric), isByShape: true };
  }
  if (callee instanceof External && NEST.test(callee.module)) {
    const prefix = name.endsWith('Provider') ? setup.nestPrefix : '';
    return { metrics: setup.serve({ ...metric, name: prefix + metric.name }, site, () => []) };
  }
  return {
    metrics: setup.serve(metric, site, () => []),
    isByShape: !(callee instanceof External),
    wrapper: callee instanceof External ? callee.module : dottedName(site).replace(/\.[^.]*$/, ''),
    hasForeignOptions: FOREIGN_OPTIONS.some((key) => options?.own.has(key)),
  };
}

/** `new Counter(options)`, or the `new Counter(name, help, labelNames)` of prom-client 11. */
function constructed(setup: RegistrySetup, type: MetricType, args: List, creation: t.Node): SiteReading {
  const options = args.at(0);
  const isPositional = args.items.length > 1 && !(options instanceof Struct);
  const help = isPositional ? args.at(1) : undefined;
  const metric: DeclaredMetric = isPositional
    ? {
        type,
        name: patternOf(options),
        help: typeof help === 'string' ? help : undefined,
        labelNames: textsOf(args.at(2) ?? null),
      }
    : metricFromOptions(type, options);
  // A list that is computed may be empty only because a feature flag is off.
  const written = isCall(creation) ? optionOf(creation, 'registers') : undefined;
  if (written?.type === 'ArrayExpression' && written.elements.length === 0 && !setup.mayRegister(creation))
    return { metrics: [{ ...metric, isUnregistered: true }] };
  const registries = (): ReturnType<typeof registryIdOf>[] => {
    const list = isPositional ? undefined : memberOf(options, 'registers');
    if (list === undefined) return ['global'];
    return list instanceof List && list.isComplete ? list.items.map((item) => registryIdOf(item())) : [undefined];
  };
  return { metrics: setup.serve(metric, creation, registries) };
}

function onView(view: Value, method: string, options: Value): DeclaredMetric[] {
  const metric = metricFromOptions(method.toLowerCase() as MetricType, options);
  const unit = memberOf(options, 'unit');
  const named = {
    ...metric,
    name: method === 'info' ? withSuffix(metric.name, '_info') : metric.name,
    unit: typeof unit === 'string' ? unit : undefined,
  };
  return servedBy(viewOf(view), named, memberOf(options, 'naming'));
}

/** A wrapper whose code we do not have is taken to pass prom-client's options on. Its name or an argument gives the type. */
function fromWrapperOptions(site: CallNode, callee: string, args: List, options: Struct): DeclaredMetric | undefined {
  const spellings = [args.at(0), args.at(1), options.own.get('type')?.()].map((each) =>
    each instanceof External ? each.path : patternOf(each),
  );
  const type = [callee, ...spellings.filter((each) => /^(?:\w+\.)*(?:counter|gauge|histogram|summary)$/i.test(each))]
    .map(typeNamedIn)
    .find(Boolean);
  const isMetric =
    type !== undefined || /metric/i.test(callee) || (site.type === 'NewExpression' && options.own.has('labelNames'));
  const labels = options.own.has('labelNames') ? undefined : options.own.get('labels');
  return isMetric ? metricFromOptions(type, labels ? options.with('labelNames', labels) : options) : undefined;
}

/** `createCounter(name, help)` declares a metric, but there is no telling what the wrapper makes of its arguments. */
function fromWrapperArguments(callee: string, args: List): DeclaredMetric | undefined {
  const type = MAKER.test(callee) ? typeNamedIn(callee) : undefined;
  const second = type && args.at(1);
  const hasHelp =
    typeof second === 'string' ||
    (second instanceof Struct && ['help', 'description'].some((key) => second.own.has(key)));
  return hasHelp
    ? { type, name: `*${patternOf(args.at(0)).replaceAll('.', '_')}*`, reason: UNREAD_WRAPPER }
    : undefined;
}
