import type { Exposition } from '../diff/exposition.js';
import type { Format } from '../../formats/format.js';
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
  /** Read pages as this format, whatever they look like. */
  readonly from?: PageFormat;
  /** Told of each step as it starts. */
  readonly onProgress?: (step: string) => void;
  /** Told of what is worth knowing and stops nothing. */
  readonly onWarning?: (message: string) => void;
}

/** A page out of its packaging, not yet parsed. */
export type RawExposition = {
  /** Safe to print: it holds no credentials. */
  readonly name: string;
  /** Served just now by a URL, so that Prometheus would get these very bytes. A saved file gets more allowances. */
  readonly live: boolean;
  /** As served, or as the saved HTTP headers give it. */
  readonly contentType?: string;
  /** How a saved page was saved. */
  readonly packaging?: Packaging;
  /** Set for a live page whose bytes are not UTF-8. */
  readonly notUtf8?: true;
  /** What is wrong with how a live page was served, before its first line is read. */
  readonly faults?: readonly ScrapeFault[];
} & (
  | { readonly format: 'protobuf'; readonly bytes: Uint8Array }
  | {
      /** Absent where only the text itself can tell which of the two text formats it is. */
      readonly format?: Exclude<PageFormat, 'protobuf'>;
      /** Line ends are as they were. Only a live page keeps a byte-order mark. */
      readonly text: string;
    }
);

/** Something on a live page for which Prometheus would drop the whole scrape. */
export interface ScrapeFault {
  readonly message: string;
  /** Set when only this major version fails. */
  readonly prometheus?: 2 | 3;
  readonly only?: 2 | 3;
}

export interface Source extends Exposition {
  /** Safe to print: it holds no credentials. */
  readonly name: string;
  /** Set when the metrics were read from a running Node.js module. */
  readonly isModule?: true;
  /** Present for a live page, even if empty. */
  readonly faults?: readonly ScrapeFault[];
}
