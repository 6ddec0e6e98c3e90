import type { Exposition } from '../diff/exposition.js';
import type { Format } from '../../formats/format.js';
import type { ExpositionFault } from '../../formats/read/index.js';
import type { DownloadOptions } from '../io/download.js';
import type { Packaging } from '../io/decode.js';
import type { CodeOptions } from './code/options.js';

/** `json` is metric families as other tools print them. */
export type PageFormat = Format | 'json';

export interface SourceOptions extends DownloadOptions {
  /** Files, folders or globs to leave out when a folder is read. */
  readonly exclude?: readonly string[];
  readonly code?: CodeOptions;
  /** The format to ask a URL for. By default, what Prometheus asks for. */
  readonly requestFormat?: Format;
  /** Read expositions as this format instead of detecting it. */
  readonly from?: PageFormat;
  /** Called when each step starts. */
  readonly onProgress?: (step: string) => void;
  /** Called with each warning. */
  readonly onWarning?: (message: string) => void;
}

/** An exposition that has been decompressed and decoded, but not yet parsed. */
export type RawExposition = {
  /** Safe to print: it holds no credentials. */
  readonly name: string;
  /** It was just scraped from a URL, so Prometheus would get the same bytes. A saved file is read more leniently. */
  readonly live: boolean;
  /** As served, or as the saved HTTP headers give it. */
  readonly contentType?: string;
  /** The encoding and compression of a saved file. */
  readonly packaging?: Packaging;
  /** Set when a live response is not valid UTF-8. */
  readonly notUtf8?: true;
  /** The faults in the headers and the encoding of a live response. */
  readonly faults?: readonly ExpositionFault[];
} & (
  | { readonly format: 'protobuf'; readonly bytes: Uint8Array }
  | {
      /** Absent when the text format must be detected from the content. */
      readonly format?: Exclude<PageFormat, 'protobuf'>;
      /** Line ends are unchanged. Only a live response keeps a byte-order mark. */
      readonly text: string;
    }
);

export interface Source extends Exposition {
  /** Safe to print: it holds no credentials. */
  readonly name: string;
  /** Set when the metrics were read from a running Node.js module. */
  readonly isModule?: true;
  /** The faults for which Prometheus would drop the whole scrape. Always present for a URL, and only then. */
  readonly faults?: readonly ExpositionFault[];
}
