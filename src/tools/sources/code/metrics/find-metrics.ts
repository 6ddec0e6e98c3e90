import type * as t from '@babel/types';
import { groupBy } from '../../../../model/grouping.js';
import type { CallLink } from '../evaluate/context.js';
import { guardsHold } from '../evaluate/control-flow.js';
import type { CodeEvaluator } from '../evaluate/evaluator.js';
import { guardsOf } from '../syntax/guards.js';
import { fileOf, isCall, parentOf, staticKey, withCasts, type CallNode } from '../syntax/nodes.js';
import { metricFromOptions, type PlacedMetric } from './declared.js';
import { readSite, UNREAD_WRAPPER, type SiteReading } from './read-site.js';
import { RegistrySetup } from './registries.js';
import { findSites, type Sites } from './sites.js';

/** One site, read for one of its callers, rounds or subclasses. */
interface Run extends SiteReading {
  readonly site: t.Node;
  readonly place: t.Node;
  readonly calls: ReadonlyMap<t.Node, CallLink>;
  /** The object literals that were read. */
  readonly objects: readonly (t.Node | undefined)[];
  /** The site, or the call on the way to it, that a condition keeps from running. */
  readonly skipped: t.Node | undefined;
}

/** A package that is named like this declares metrics of its own, as HTTP middleware does. */
const METRICS_PACKAGE = /^(?![.#~]).*(?:prom(?:etheus|ster|\b)|-metrics$|swagger-stats)/;
const KNOWN_PACKAGE = /prom-client(?:\/|$)|^prombridge|^@prometheus-io\/|nestjs-prometheus$|query/;

/** Every metric that a project declares, with what is not known about it. */
export function findMetrics(evaluator: CodeEvaluator): { metrics: PlacedMetric[]; unknownLabels: readonly t.Node[] } {
  const { project } = evaluator;
  const sites = findSites(project);
  const setup = new RegistrySetup(evaluator, sites);
  const runs: Run[] = [];
  // The calls of wrappers, which need no reading of their own. Constructors come first, since most are found from there.
  const followed = new Set<t.Node>();
  const rank = ({ type }: t.Node): number => Number(type.endsWith('CallExpression'));
  for (const site of sites.declarations.toSorted((a, b) => rank(a) - rank(b))) {
    if (followed.has(site)) continue;
    for (const run of evaluator.explore(() => runOf(evaluator, setup, site)).flat()) {
      runs.push(run);
      for (const call of run.calls.keys()) if (call !== site) followed.add(call);
    }
  }
  const counted = withoutSkipped(runs.filter(({ site, isByShape }) => !(isByShape && followed.has(site))));
  const isDoubtful = doubtsAbout(counted, project.failures.size > 0);
  const declared = counted.flatMap((run) =>
    run.metrics.map((metric): PlacedMetric => ({
      ...metric,
      ...(isDoubtful(run) && { name: `*${metric.name}`, reason: UNREAD_WRAPPER }),
      place: run.place,
      route: [run.site, ...run.calls.keys()],
    })),
  );
  const isOwn = (node: t.Node): boolean => project.isOwn(fileOf(node));
  const metrics = [...declared, ...setup.found, ...unfollowed(evaluator, sites, runs)].filter(({ route }) =>
    route.some(isOwn),
  );
  return { metrics, unknownLabels: [...setup.unknownLabels].filter(isOwn) };
}

/** A test for the runs whose metrics may have a prefix other than the one that was read. */
function doubtsAbout(runs: readonly Run[], hasUnparsedFiles: boolean): (run: Run) => boolean {
  const changing = new Set(runs.filter(({ hasForeignOptions }) => hasForeignOptions).map(({ wrapper }) => wrapper));
  const byCall = groupBy(runs, ({ calls }) => [...calls.keys()]);
  const isAmbiguous = ({ calls, metrics }: Run, call: t.Node): boolean => {
    const rivals = byCall.get(call)?.filter((other) => other.calls.get(call)?.callee !== calls.get(call)?.callee) ?? [];
    return rivals.length > 0 && !rivals.some((other) => other.metrics[0]?.name === metrics[0]?.name);
  };
  return (run) =>
    changing.has(run.wrapper) ||
    (run.isByShape === true && hasUnparsedFiles) ||
    [...run.calls].some(([call, { isByName }]) => isByName && isAmbiguous(run, call));
}

function runOf(evaluator: CodeEvaluator, setup: RegistrySetup, site: CallNode | t.Class): Run[] {
  const reading = readSite(evaluator, setup, site);
  if (!reading) return [];
  const calls = new Map(evaluator.calls);
  const objects = [
    ...evaluator.reads.map(({ node }) => parentOf(parentOf(node))),
    ...(isCall(site) ? site.arguments : []),
  ];
  const place = placeOf(evaluator, reading) ?? site;
  return [
    {
      ...reading,
      site,
      place,
      calls,
      objects,
      skipped: [site, ...calls.keys()].find((node) => isSkipped(evaluator, node)),
    },
  ];
}

/** A declaration is where its help text is written: names are often kept together in a file of constants. */
function placeOf({ reads, calls }: CodeEvaluator, { metrics: [metric] }: SiteReading): t.Node | undefined {
  if (metric?.isDefault) return undefined;
  for (const { node, value } of reads) {
    const holder = parentOf(node);
    if (typeof value !== 'string' || value.length < 2 || !holder || !metric?.help?.includes(value)) continue;
    if (isCall(holder) && calls.has(holder)) return holder;
    const object = parentOf(holder);
    if (!object || !/help|desc/i.test(staticKey(holder) ?? '')) continue;
    const call = parentOf(withCasts(object));
    const isWrapped = calls.size > 0 && metric.name.replaceAll('*', '') === '';
    if (!isWrapped) return isCall(call) ? call : object;
  }
  return metric?.name.includes('*') ? [...calls.keys()].at(0) : undefined;
}

function isSkipped(evaluator: CodeEvaluator, node: t.Node): boolean {
  return guardsOf(node).some((guard) => {
    const fails = (): boolean => guardsHold(evaluator, [guard], undefined) === false;
    // Only a comparison, as in `type === 'counter'`, is worth a search for more callers.
    const comparesText =
      !('test' in guard) || (guard.test.type === 'BinaryExpression' && guard.test.right.type === 'StringLiteral');
    return comparesText ? fails() : evaluator.choices.withoutAsking(fails);
  });
}

/**
 * A condition counts where it chooses between declarations, as a wrapper's `switch (type)` does. One that turns a metric
 * off altogether is a feature flag, and the metric is still declared.
 */
function withoutSkipped(runs: readonly Run[]): Run[] {
  const active = runs.filter(({ skipped }) => !skipped);
  const places = new Set(active.map(({ place }) => place));
  const sites = new Set<t.Node | undefined>(active.map(({ site }) => site));
  return runs.filter(
    ({ skipped, place, site }) => !skipped || !(places.has(place) || (skipped === site && sites.has(site))),
  );
}

/** What looks like a declaration and led to no metric, so that no miss is silent. */
function unfollowed(evaluator: CodeEvaluator, { definitions, imports }: Sites, runs: readonly Run[]): PlacedMetric[] {
  const read = new Set(runs.flatMap(({ objects }) => objects));
  const options = definitions
    .filter((object) => !read.has(object))
    .flatMap((place) =>
      evaluator.explore((): PlacedMetric => {
        const { name, help } = metricFromOptions(undefined, evaluator.evaluate(place, undefined));
        const reason = 'these look like the options of a metric, but no code was found that creates a metric from them';
        // In a table, the name may be the key of the row.
        const key = name === '*' ? staticKey(parentOf(place) ?? place) : undefined;
        return { name: `*${key?.includes('_') ? key : name}*`, type: undefined, help, reason, place, route: [place] };
      }),
    );
  const packages = imports
    .filter(({ value }) => METRICS_PACKAGE.test(value) && !KNOWN_PACKAGE.test(value))
    .filter(
      (source) =>
        evaluator.project.imports.isDependency(source.value) &&
        !evaluator.project.imports.resolve(source.value, fileOf(source)),
    )
    .map((place) => ({
      name: '*',
      type: undefined,
      reason: `the package ${place.value} may declare metrics of its own`,
      place,
      route: [place],
    }));
  return [...options, ...packages];
}
