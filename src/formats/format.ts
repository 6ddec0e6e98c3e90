/** `text` is format 0.0.4, `openmetrics` is OpenMetrics 1.0, and `protobuf` is the length-delimited form. */
export type Format = 'text' | 'openmetrics' | 'protobuf';

/** How names outside the legacy character set are written, as a scraper asks with `escaping=`. */
export type Escaping = 'allow-utf-8' | 'underscores' | 'dots' | 'values';

export const ESCAPINGS: readonly Escaping[] = ['allow-utf-8', 'underscores', 'dots', 'values'];

export const CONTENT_TYPES: Readonly<Record<Format, string>> = {
  text: 'text/plain; version=0.0.4; charset=utf-8',
  openmetrics: 'application/openmetrics-text; version=1.0.0; charset=utf-8',
  protobuf: 'application/vnd.google.protobuf; proto=io.prometheus.client.MetricFamily; encoding=delimited',
};

export interface Encoded {
  readonly body: Uint8Array;
  readonly contentType: string;
}

export interface EncodeOptions {
  /** Default: `underscores`, which every Prometheus version reads. */
  readonly escaping?: Escaping;
}
