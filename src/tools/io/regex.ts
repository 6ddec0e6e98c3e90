/** A regular expression that matches just this text. Grafana's Prometheus datasource escapes the same characters. */
export function escapeRegex(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
}
