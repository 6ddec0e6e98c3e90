import { ReadError } from '../../../model/errors.js';
import type { Limits } from '../../../model/limits.js';
import { readDocuments } from '../../io/documents/documents.js';
import type { Node } from '../../io/documents/node.js';
import type { SourceText } from '../../io/documents/source-text.js';
import type { Query, Variable } from '../query.js';
import { QUERY_KEY } from '../text/embedded.js';
import { isDocumentName, syntaxOf, withoutTemplateExtension } from '../text/file-kinds.js';
import { OWNER_KEYS, type FileString } from '../text/file-string.js';
import type { TextSearch } from '../text/text-search.js';
import { Datasources } from './datasources.js';
import { HOLDS_QUERIES, holdsNothing, looksLikeDocument } from './document-hints.js';
import { unreadableQuery } from './found.js';
import { panelQueries } from './grafana-queries.js';
import { grafanaV2Queries, isGrafanaV2Dashboard } from './grafana-v2.js';
import {
  declaredInputs,
  exportedElements,
  grafanaQueries,
  hasGrafanaParts,
  isGrafanaDashboard,
  isPanel,
} from './grafana.js';
import { panelTitle } from './layout.js';
import type { Library } from './library.js';
import { packedDashboards } from './packed-dashboards.js';
import { isPersesDashboard, isPersesVariable, persesQueries, persesVariableQueries } from './perses.js';
import { pluginQueryFields } from './plugin-queries.js';
import { relabelRulesOf, type RelabelList } from './relabel-lists.js';
import { groupQueries, isRule, isRuleGroup, queryingAnnotations, ruleQueries } from './rules.js';
import { seriesNamesIn } from './series-names.js';
import { isTemplate, withoutControlLines } from './template-files.js';

const INCLUDES_FILE = /\{\{[^{}\n]{0,200}?\.Files\.(?:Get|Glob)\b[^{}\n]{0,200}?(?:\.(?:json|ya?ml|rules)|\$\w+)/;

/** Kubernetes keeps an outdated copy of a whole resource here. */
const STALE_COPY = /^(?:kubectl\.kubernetes\.io\/last-applied-configuration|managedFields)$/;

/** Where in a file the search is. */
interface Place extends Pick<FileString, 'keys' | 'owner'> {
  readonly variables: ReadonlyMap<string, Variable>;
  readonly job?: string;
  /** A template need not have a valid shape before it is rendered. */
  readonly inTemplate: boolean;
}

export interface SearchOptions {
  readonly library: Library;
  readonly limits: Limits;
  /** Searches whatever has no known shape. Absent if the file cannot be about these metrics. */
  readonly text?: TextSearch;
  /** Called for what is malformed. If it returns, that part is searched as text. */
  readonly onMalformed: (error: ReadError) => void;
}

/**
 * Looks through one file for dashboards, panels, rules and relabelling. It knows them by their shape, not by what wraps
 * them, so API replies, Kubernetes resources and a chart's values need no code of their own.
 */
export class FileSearch {
  readonly relabelLists: RelabelList[] = [];
  readonly queries: Query[] = [];
  /** Dashboards wait until all files are read, since a library panel may be in any of them. */
  private readonly dashboards: (() => void)[] = [];
  private readonly lonePanels: Node[] = [];

  constructor(
    private readonly path: string,
    private readonly options: SearchOptions,
  ) {}

  /** `isNamed` says that the user expects a dashboard or rules here, whatever the file is called. */
  read(source: SourceText, isNamed: boolean): void {
    if (!isNamed && !this.options.text && holdsNothing(source.text, this.path)) return;
    const place = { keys: [], owner: '', variables: new Map(), inTemplate: false };
    const error = this.readText(source, this.path, place, isNamed);
    if (!error) return;
    const isUnread = isNamed && !this.options.text?.queries.length;
    if (isUnread || error.code === 'PROMBRIDGE_LIMIT' || isDocumentName(this.path)) this.options.onMalformed(error);
  }

  readDashboards(): void {
    for (const read of this.dashboards) read();
  }

  /** Call it last: these are the panels that no dashboard in any file uses. */
  readLonePanels(): void {
    for (const model of this.lonePanels.filter((each) => !this.options.library.isUsed(each))) {
      const owner = panelTitle(model.get('title'), model.get('id').text);
      this.add(panelQueries(model, new Datasources(), { kind: 'panel', owner }));
    }
  }

  /** Reads a file, or a file within a file, as a document or else as text. Returns the error if it is not a document. */
  private readText(source: SourceText, name: string, outer: Place, isExpected: boolean): ReadError | undefined {
    const { text, limits } = this.options;
    const whole = { ...outer, file: this.path, source };
    const inTemplate = outer.inTemplate || isTemplate(name, source.text);
    const rendered = withoutTemplateExtension(name);
    const mayBeDocument =
      !syntaxOf(name).quotedOnly && (isExpected || isDocumentName(rendered) || looksLikeDocument(source.text));
    let roots = mayBeDocument ? attempt(source, () => readDocuments(source, rendered, limits)) : [];
    if (inTemplate && roots instanceof ReadError)
      roots = attempt(source, () => readDocuments(withoutControlLines(source), rendered, limits));
    if (roots instanceof ReadError || roots.every(({ kind }) => kind === 'scalar')) text?.addText(whole, name);
    else {
      for (const root of roots)
        this.visit(root, { ...outer, inTemplate, variables: declaredInputs(root.get('x-inputs')) });
      if (inTemplate) text?.addActions(whole);
    }
    const included = inTemplate && outer.keys.length === 0 ? source.text.search(INCLUDES_FILE) : -1;
    if (included >= 0) {
      const reason = 'it includes another file. Pass that file too, or the output of `helm template`';
      this.add([unreadableQuery(source.positionAt(included), reason, { kind: 'panel', owner: name })]);
    }
    return roots instanceof ReadError && !inTemplate ? roots : undefined;
  }

  private visit(node: Node, place: Place): void {
    const { library } = this.options;
    const readDashboard = (read: (node: Node, library: Library) => Query[]): number =>
      this.dashboards.push(() => {
        if (this.readShape(node, place, () => read(node, library))) this.searchOtherFields(node);
      });
    if (node.kind === 'scalar') this.visitScalar(node, place);
    else if (node.kind === 'list') this.visitList(node.items(), place);
    else if (isRuleGroup(node) || (place.keys.at(-1) === 'groups' && node.has('rules')))
      this.visitRules(node, place, groupQueries);
    else if (isRule(node)) this.visitRules(node, place, ruleQueries);
    else if (isPersesVariable(node)) this.readShape(node, place, () => persesVariableQueries(node, library));
    else if (isPersesDashboard(node)) readDashboard(persesQueries);
    else if (isGrafanaV2Dashboard(node)) readDashboard(grafanaV2Queries);
    else if (isGrafanaDashboard(node) && hasGrafanaParts(node)) {
      for (const element of exportedElements(node)) this.addPanel(element);
      readDashboard(grafanaQueries);
    } else if (isPanel(node.get('model')) || isPanel(node)) this.addPanel(node);
    else this.visitFields(node, place);
  }

  /** Says whether the node was well-formed. If it was not, its parts are searched one by one. */
  private readShape(node: Node, place: Place, queries: () => Query[]): boolean {
    try {
      this.add(queries());
      return true;
    } catch (error) {
      if (!(error instanceof ReadError)) throw error;
      if (!place.inTemplate) this.options.onMalformed(error);
      this.visitFields(node, place);
      return false;
    }
  }

  private visitRules(node: Node, place: Place, read: typeof groupQueries): void {
    if (!this.readShape(node, place, () => read(node, place.variables)) || !this.options.text) return;
    for (const [owner, field] of queryingAnnotations(node))
      this.addString(field, { ...place, owner, keys: ['description'] });
  }

  private visitFields(node: Node, place: Place): void {
    this.add(packedDashboards(node));
    // An object with a name and a help text declares a metric. It reads one only if it has a query too.
    if (node.has('name') && node.has('help') && ![...node.fields().keys()].some((key) => QUERY_KEY.test(key))) return;
    const named = [...OWNER_KEYS.map((key) => node.get(key)), node.get('metadata', 'name')];
    const owner = named.find(({ text }) => text)?.text ?? place.owner;
    const job = node.get('job_name').text ?? place.job;
    for (const [key, value] of node.fields()) {
      if (STALE_COPY.test(key)) continue;
      if (this.options.text) this.addString(node.key(key), { ...place, owner }, true);
      this.visit(value, { ...place, owner, job, keys: [...place.keys, key] });
    }
  }

  private visitList(items: readonly Node[], place: Place): void {
    const rules = relabelRulesOf(items, place.keys.at(-1) ?? '');
    if (rules)
      this.relabelLists.push({ owner: place.job ?? (place.owner || (place.keys.at(-1) ?? '')), job: place.job, rules });
    else for (const item of items) this.visit(item, place);
  }

  private visitScalar(node: Node, place: Place): void {
    const { text = '' } = node;
    const key = place.keys.at(-1) ?? '';
    const isFile = /\.\w+$/.test(key) && text.includes('\n');
    const source = (isFile || isDocumentName(key) || looksLikeDocument(text)) && node.source();
    if (!source) {
      this.addString(node, place);
      return;
    }
    const error = this.readText(source, key, place, false);
    const promisesQueries = isDocumentName(key)
      ? /\bexpr\b/.test(text) || HOLDS_QUERIES.test(text)
      : !isFile && HOLDS_QUERIES.test(text);
    if (error && promisesQueries) this.options.onMalformed(error);
  }

  private addString(node: Node, { keys, owner }: Place, isKey = false): void {
    const source = this.options.text && node.source();
    if (source)
      this.options.text.addString({ file: this.path, source, keys, owner: owner || (keys.at(-1) ?? ''), isKey });
  }

  /** Searches the parts of a dashboard or a panel that may name a metric outside its known queries. */
  private searchOtherFields(dashboard: Node): void {
    const { text } = this.options;
    if (!text) return;
    for (const name of seriesNamesIn(dashboard)) text.addMention({ ...name, file: this.path });
    for (const field of pluginQueryFields(dashboard)) text.addIfQuery({ ...field, file: this.path });
  }

  private addPanel(node: Node): void {
    const model = node.get('model').or(node);
    this.options.library.add(node.get('uid').or(model.get('libraryPanel', 'uid')).text, model);
    this.lonePanels.push(model);
    this.searchOtherFields(model);
  }

  private add(queries: readonly Query[]): void {
    for (const query of queries) this.queries.push(query);
  }
}

/** The parsers recurse, so the stack is what limits a document's depth. */
function attempt(source: SourceText, read: () => Node[]): Node[] | ReadError {
  try {
    return read();
  } catch (error) {
    if (error instanceof RangeError) return new ReadError(source.positionAt(0), 'it is nested too deeply');
    if (error instanceof ReadError) return error;
    throw error;
  }
}
