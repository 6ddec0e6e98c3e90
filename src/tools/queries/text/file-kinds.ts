import { basename, extname } from 'node:path';

/** How a file writes its strings. */
export interface Syntax {
  /** In a program or a language such as jsonnet, only quoted text can name a metric. Elsewhere any word can. */
  readonly quotedOnly: boolean;
  readonly comment: RegExp;
}

const SLASH_COMMENT = /\/\/.*|\/\*[^]*?\*\//;
const HASH_COMMENT = /(?<!\S)#(?!\{).*/;
const DASH_COMMENT = /--.*|\/\*[^]*?\*\//;
const ANY_COMMENT = new RegExp(`${SLASH_COMMENT.source}|${HASH_COMMENT.source}`);

export const PLAIN_SYNTAX: Syntax = { quotedOnly: false, comment: HASH_COMMENT };

const JAVASCRIPT = /\.(?:[cm]?[jt]sx?|vue|svelte)$/i;
const SLASH_PROGRAM =
  /\.(?:go|java|kts?|scala|groovy|gradle|cs|rs|c|cc|cpp|h|hpp|swift|dart|php|sol|proto|s?css|less)$/i;
const HASH_PROGRAM = /\.(?:py|rb|exs?|pl|r|graphql|gql)$/i;
const DASH_PROGRAM = /\.(?:lua|sql)$/i;
const CONFIG_LANGUAGE = /\.(?:jsonnet|libsonnet|tf|tfvars|hcl|cue|alloy|river|nix|pkl|dhall|bicep|toml|star|bzl)$/i;

const TEMPLATE_EXTENSION = /\.(?:j2|jinja2?|tpl|tmpl|gotmpl|tftpl|template|erb|ejs|hbs|mustache|in)$/i;
const DOCUMENT = /\.(?:jsonc?|ya?ml|rules?)$/i;

const PROSE =
  /\.(?:mdx?|markdown|rst|adoc|asciidoc|org|tex|html?|svg|drawio|puml|mmd|ipynb|po|log|patch|diff|csv|tsv)$/i;
const PROSE_NAME =
  /^(?:readme|changelog|changes|history|news|licen[cs]e|notice|authors|contributors|copying)(?:\.txt)?$/i;
const GENERATED =
  /[.-]lock(?:\.\w+)?$|^(?:npm-shrinkwrap\.json|go\.sum)$|\.(?:map|snap|min\.js|tsbuildinfo|prom|om|tgz|tar)$/i;
const OWN_CONFIGURATION = /^prombridge\.config\.\w+$/;
const TEST = /(?:^|\/)(?:__tests__|__mocks__|tests?|spec|e2e)\/|[._-](?:test|spec)\.\w+$|(?:^|\/)test_\w+\.py$/;

const SAMPLE = /^(?:[\w:]*\w(?:\{.*\})?|\{.*\}) +(?:[-+.\de]+|[-+]Inf|NaN)(?: [\d.]+)?(?: # .*)?\s*$/;
const OWN_REPORT = /^\{\s*"version": ?1,\s*"(?:ok|written|counters|source)":|<testsuites name="prombridge"/;

function withoutGzip(path: string): string {
  return path.replace(/\.gz$/i, '');
}

/** The language of a program, by which its files are grouped. Other files have none. */
export function programLanguage(path: string): string | undefined {
  if (JAVASCRIPT.test(path)) return '.js';
  return [SLASH_PROGRAM, HASH_PROGRAM, DASH_PROGRAM].some((pattern) => pattern.test(path)) ? extname(path) : undefined;
}

export function syntaxOf(path: string): Syntax {
  const name = withoutTemplateExtension(path);
  if (JAVASCRIPT.test(name) || SLASH_PROGRAM.test(name)) return { quotedOnly: true, comment: SLASH_COMMENT };
  if (HASH_PROGRAM.test(name)) return { quotedOnly: true, comment: HASH_COMMENT };
  if (DASH_PROGRAM.test(name)) return { quotedOnly: true, comment: DASH_COMMENT };
  return CONFIG_LANGUAGE.test(name) ? { quotedOnly: true, comment: ANY_COMMENT } : PLAIN_SYNTAX;
}

/** Whether the name promises JSON or YAML. */
export function isDocumentName(path: string): boolean {
  return DOCUMENT.test(withoutGzip(path));
}

/** `rules.yml` for `rules.yml.j2`. */
export function withoutTemplateExtension(path: string): string {
  return withoutGzip(path).replace(TEMPLATE_EXTENSION, '');
}

/**
 * Whether a file cannot read a metric in production, going by its path within the folder that was given. A program's
 * tests are among these: they name made-up and retired metrics on purpose, and fail by themselves when they are wrong.
 */
export function isSkippedPath(path: string): boolean {
  const name = basename(withoutGzip(path));
  if ([PROSE, PROSE_NAME, GENERATED, OWN_CONFIGURATION].some((pattern) => pattern.test(name))) return true;
  return programLanguage(path) !== undefined && TEST.test(path);
}

/** Whether a text is a saved exposition or one of our own reports. */
export function isSkippedText(text: string): boolean {
  const start = text.slice(0, 4000).trimStart();
  const [first, second = first] = Array.from(start.matchAll(/^[^#\s].*/gm), ([line]) => line);
  if (first === undefined) return /^# TYPE /m.test(start);
  return (SAMPLE.test(first) && SAMPLE.test(second ?? '')) || OWN_REPORT.test(start);
}
