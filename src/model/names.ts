const METRIC_NAME = /^[a-zA-Z_:][a-zA-Z0-9_:]*$/;
const LABEL_NAME = /^[a-zA-Z_][a-zA-Z0-9_]*$/;

/** Whether every Prometheus version takes this metric name, and PromQL takes it unquoted. */
export function isLegacyMetricName(name: string): boolean {
  return METRIC_NAME.test(name);
}

/** Whether every Prometheus version takes this label name, and PromQL takes it unquoted. */
export function isLegacyLabelName(name: string): boolean {
  return LABEL_NAME.test(name);
}

export function withSuffix(name: string, suffix: string): string {
  return name.endsWith(suffix) ? name : name + suffix;
}

export function withoutSuffix(name: string, suffix: string): string {
  return name.endsWith(suffix) ? name.slice(0, name.length - suffix.length) : name;
}

/** Orders by code unit, so that output does not depend on the locale. */
export function compareText(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}
