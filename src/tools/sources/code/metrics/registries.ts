import type * as t from '@babel/types';
import { withSuffix } from '../../../../model/names.js';
import { memberOf } from '../evaluate/builtins.js';
import type { CodeEvaluator } from '../evaluate/evaluator.js';
import { calleeOf } from '../evaluate/frames.js';
import { OUTSIDE_ARGUMENTS } from '../evaluate/instances.js';
import { callValue } from '../evaluate/lists.js';
import { External, isNullish, isOpaque, patternOf, Struct, type List, type Value } from '../evaluate/values.js';
import { calleeName, fileOf, type CallNode } from '../syntax/nodes.js';
import { labelKeysOf, withLabelNames, type DeclaredMetric, type PlacedMetric } from './declared.js';
import { defaultMetrics } from './default-metrics.js';
import { creationOf, isPrombridge, isPromClient, registryIdOf, type RegistryId } from './libraries.js';
import type { Sites } from './sites.js';
import { passesFilters, servedBy, viewOf } from './views.js';

/** What a registry does to its metrics. `registry` is `undefined` if it cannot be traced. */
interface Effect {
  readonly registry: RegistryId | undefined;
  readonly call: CallNode;
  apply(metric: DeclaredMetric): DeclaredMetric[];
}

export const NEST = /nestjs-prometheus$/;

/** How a service sets up its prom-client registries: default labels, content types and bridges into prombridge. */
export class RegistrySetup {
  /** The default metrics that setting up declares. */
  readonly found: PlacedMetric[] = [];
  /** The calls that set default labels whose names are not all known. */
  readonly unknownLabels = new Set<CallNode>();
  /** The `customMetricPrefix` of the NestJS module, with its underscore. */
  nestPrefix = '';
  readonly usesPrombridge: boolean;
  private readonly onGlobal: PlacedMetric[] = [];
  private readonly changes: Effect[] = [];
  private readonly bridges: Effect[] = [];
  /** The registries that `registerMetric` adds a metric to, by the code that makes the metric. */
  private readonly additions = new Map<t.Node, (RegistryId | undefined)[]>();
  /** Whether a metric that cannot be traced is added to a registry. */
  private addsUntraced: boolean;

  constructor(
    private readonly evaluator: CodeEvaluator,
    { setups, imports }: Sites,
  ) {
    this.usesPrombridge = imports.some(({ value }) => value === 'prombridge');
    this.addsUntraced = evaluator.project.filesWhere((text) => /\.registerMetric\b(?!\()/.test(text)).length > 0;
    const later = setups.flatMap((call) => evaluator.explore(() => this.read(call)));
    for (const step of later) step?.();
    for (const metric of this.onGlobal)
      this.found.push(
        ...this.serve(metric, metric.place, () => ['global']).map((served) => ({ ...metric, ...served })),
      );
  }

  /**
   * A metric as its registries serve it. Nearly every service has one registry that is scraped, so one that cannot be
   * traced is taken to be any other.
   */
  serve(metric: DeclaredMetric, creation: t.Node, registries: () => (RegistryId | undefined)[]): DeclaredMetric[] {
    if (this.changes.length + this.bridges.length === 0) return [metric];
    const ids = [...registries(), ...(this.additions.get(creation) ?? [])];
    const applies = ({ registry, call }: Effect): boolean =>
      (ids.length === 0 || ids.some((id) => !id || !registry || id === registry)) &&
      this.evaluator.project.imports.areLinked(fileOf(call), fileOf(creation));
    const changed = this.changes
      .filter(applies)
      .reduce((all, effect) => all.flatMap((each) => effect.apply(each)), [metric]);
    const bridges = this.bridges.filter(applies);
    return bridges.length === 0 ? changed : bridges.flatMap((bridge) => changed.flatMap((each) => bridge.apply(each)));
  }

  /** Whether a metric may be added to a registry after it is made. */
  mayRegister(creation: t.Node): boolean {
    return this.usesPrombridge || this.addsUntraced || this.additions.has(creation);
  }

  /** Evaluates a call, and gives what is to be recorded once every call has been evaluated. */
  private read(call: CallNode): (() => void) | undefined {
    const { evaluator } = this;
    const args = evaluator.list(call.arguments, undefined);
    const method = calleeName(call);
    if (method.startsWith('register') && method !== 'registerMetric') return this.readRegistration(call, args);
    const { callee, self } = calleeOf(evaluator, call.callee, undefined);
    if (!isOpaque(callee) || (callee instanceof External && !isPromClient(callee) && method !== 'setDefaultLabels'))
      return undefined;
    const registry = method === 'Registry' ? call : registryIdOf(self);
    const argument = args.at(0);
    if (method === 'setDefaultLabels') return this.defaultLabels(call, registry, argument);
    if (method === 'registerMetric') {
      const metric = creationOf(argument)?.node;
      if (!metric) return () => (this.addsUntraced = true);
      return () => this.additions.set(metric, [...(this.additions.get(metric) ?? []), registry]);
    }
    if (!/openmetrics/i.test(argument instanceof External ? argument.path : patternOf(argument))) return undefined;
    const apply = (metric: DeclaredMetric): DeclaredMetric[] => [
      metric.type === 'counter' ? { ...metric, name: withSuffix(metric.name, '_total') } : metric,
    ];
    return () => this.changes.push({ registry, call, apply });
  }

  private defaultLabels(call: CallNode, registry: RegistryId | undefined, labels: Value): () => void {
    const names = labelKeysOf(labels);
    const known = names ?? (labels instanceof Struct ? [...labels.own.keys()] : []);
    return () => {
      this.changes.push({ registry, call, apply: (metric) => [withLabelNames(metric, known)] });
      if (!names) this.unknownLabels.add(call);
    };
  }

  private readRegistration(call: CallNode, args: List): (() => void) | undefined {
    const { callee, self } = calleeOf(this.evaluator, call.callee, undefined);
    if (callee instanceof External && NEST.test(callee.module)) return this.readNestModule(call, args.at(0));
    const collector = isOpaque(callee) ? creationOf(args.at(0)) : undefined;
    if (!collector || !isPrombridge(collector.external)) return undefined;
    const view = viewOf(self);
    const naming = memberOf(args.at(1), 'naming');
    const [first, second] = [collector.args.at(0), collector.args.at(1)];
    if (collector.external.path === 'processMetrics()') {
      const metrics = defaultMetrics(first).flatMap((metric) => servedBy(view, metric));
      return () => this.found.push(...metrics.map((metric) => ({ ...metric, place: call, route: [call] })));
    }
    if (collector.external.path !== 'fromPromClient()') return undefined;
    const own = memberOf(second, 'naming');
    const apply = (metric: DeclaredMetric): DeclaredMetric[] =>
      this.evaluator.choices.withoutAsking(() =>
        passesFilters(second, metric.name) === false ? [] : servedBy(view, metric, naming, own),
      );
    const registry = registryIdOf(first);
    return () => this.bridges.push({ registry, call, apply });
  }

  /** `PrometheusModule.register(options)`, or `registerAsync({ useFactory })`. */
  private readNestModule(call: CallNode, given: Value): () => void {
    const isAsync = calleeName(call) === 'registerAsync';
    const options = isAsync ? callValue(memberOf(given, 'useFactory'), OUTSIDE_ARGUMENTS) : given;
    const prefix = memberOf(options, 'customMetricPrefix');
    const defaults = memberOf(options, 'defaultMetrics');
    const metrics = memberOf(defaults, 'enabled') === false ? [] : defaultMetrics(memberOf(defaults, 'config'));
    const labels = memberOf(options, 'defaultLabels');
    const addLabels = isNullish(labels) ? undefined : this.defaultLabels(call, 'global', labels);
    return () => {
      if (prefix) this.nestPrefix = isOpaque(prefix) ? '*' : `${patternOf(prefix)}_`;
      addLabels?.();
      this.onGlobal.push(...metrics.map((metric) => ({ ...metric, place: call, route: [call] })));
    };
  }
}
