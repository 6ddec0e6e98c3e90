import type { SourceText } from '../../io/documents/source-text.js';
import { withoutTemplateExtension } from '../text/file-kinds.js';

/** Alert annotations hold `{{ … }}` too, so only what a chart or a playbook alone would write counts. */
const TEMPLATE_ACTION =
  /\{\{[^{}\n]{0,200}?(?:\.(?:Values|Release|Chart|Capabilities|Files)\b|\b(?:include|define) "|\btoYaml\b)|^[ \t]*\{%|^\{\{-? *(?:if|range|with)\b/m;
const CONTROL_LINE = /^[ \t]*(?:(?:\{\{[^{}]{0,1000}\}\}|\{[%#][^{}]{0,1000}[%#]\}|[%$]\{[^{}\n]*\})[ \t]*)+$/gm;

/** Whether a file is a Helm, Go or Jinja template, which need not be valid until it is rendered. */
export function isTemplate(name: string, text: string): boolean {
  return withoutTemplateExtension(name) !== name.replace(/\.gz$/i, '') || TEMPLATE_ACTION.test(text);
}

/** Blanks the lines that hold nothing but actions, such as `{{- if … }}`. Most templates are then valid YAML. */
export function withoutControlLines(source: SourceText): SourceText {
  return {
    text: source.text.replace(CONTROL_LINE, (line) => line.replace(/[^\r\n]/g, ' ')),
    positionAt: (offset) => source.positionAt(offset),
    fileEdits: (edits) => source.fileEdits(edits),
  };
}
