import { groupBy } from '../../../model/grouping.js';

/** Series that Prometheus or the Pushgateway writes by itself. */
const SERVER_SERIES = /^(?:up|ALERTS|ALERTS_FOR_STATE|scrape_\w+|push_(?:failure_)?time_seconds|target_info)$/;

/** Metrics that a client library adds about the process, with or without the service's prefix. */
const RUNTIME_METRIC =
  /^(?:process|go|jvm|python|promhttp)_|(?:^|_)nodejs_|_process_(?:cpu|\w+_(?:bytes|fds)|start_time)/;

/** The first words that widespread exporters use. */
const EXPORTER =
  /^(?:node|kube|kubelet|container|machine|apiserver|etcd|coredns|prometheus|alertmanager|grafana|loki|thanos|probe|nginx|haproxy|envoy|istio|traefik|redis|pg|mysql|mongodb|kafka|rabbitmq|elasticsearch|windows|aws|otelcol)_/;

/** Words that start the metric names of many unrelated services and libraries. */
const COMMON_WORDS = new Set(
  `http https grpc rpc graphql api app db database sql cache queue job jobs task tasks worker event events error errors
   request requests response server client service system build version active total`.split(/\s+/),
);

/** This many families must share a prefix before it counts as chosen on purpose. */
const ENOUGH_FAMILIES = 3;

export function isServerSeries(name: string): boolean {
  return SERVER_SERIES.test(name);
}

export function isRuntimeMetric(name: string): boolean {
  return RUNTIME_METRIC.test(name);
}

export function isExporterMetric(name: string): boolean {
  return EXPORTER.test(name);
}

/**
 * The prefixes, such as `shop_`, that mark a name as this service's. A prefix is as long as its families allow, so
 * that `acme_shop_` does not claim the metrics of `acme_billing_`.
 */
export function ownPrefixes(families: readonly string[]): string[] {
  const own = families.filter((name) => !isRuntimeMetric(name));
  return [...groupBy(own, firstDistinctiveWords)].flatMap(([prefix, names]) => {
    if (names.length >= ENOUGH_FAMILIES) return commonPrefix(names);
    const isOneWord = prefix.indexOf('_') === prefix.length - 1;
    return isOneWord && names.length * 2 >= own.length ? prefix : [];
  });
}

/** The name up to its first word that is not a common one. None if that is its last word. */
function firstDistinctiveWords(name: string): string[] {
  const words = name.split('_').slice(0, -1);
  const end = words.findIndex((word) => !COMMON_WORDS.has(word));
  return end < 0 ? [] : [`${words.slice(0, end + 1).join('_')}_`];
}

/** In whole words. */
function commonPrefix([first = '', ...others]: readonly string[]): string {
  const ends = [...first.matchAll(/_/g)].map(({ index }) => first.slice(0, index + 1));
  return ends.findLast((prefix) => others.every((name) => name.startsWith(prefix))) ?? first;
}
