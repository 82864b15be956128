import * as vscode from 'vscode';
import { parseRequest, type Segment } from '../../model/request';
import { findInlineRequests } from '../../source/inline-requests';
import type { InlineRequest } from '../../source/scan-tokens';
import type { Dialect } from '../../source/syntax';

const DIALECTS: Record<string, Dialect> = {
  javascript: 'js',
  javascriptreact: 'js',
  typescript: 'ts',
  typescriptreact: 'tsx',
};
export const LANGUAGES = Object.keys(DIALECTS);

export interface LocatedSegment extends Segment {
  range: vscode.Range;
}

export interface LocatedRequest extends InlineRequest {
  range: vscode.Range;
  loaders: LocatedSegment[];
  resource: LocatedSegment;
}

const scans = new WeakMap<vscode.TextDocument, { version: number; requests: LocatedRequest[] }>();

/** Lenses, hovers and underlines share one scan of each version of a document. */
export function requestsIn(document: vscode.TextDocument): LocatedRequest[] {
  const known = scans.get(document);
  if (known?.version === document.version) return known.requests;
  const dialect = DIALECTS[document.languageId];
  const requests = dialect
    ? findInlineRequests(document.getText(), dialect).map((it) => locate(document, it))
    : [];
  scans.set(document, { version: document.version, requests });
  return requests;
}

function locate(document: vscode.TextDocument, inline: InlineRequest): LocatedRequest {
  const between = (start: number, end: number) =>
    new vscode.Range(document.positionAt(start), document.positionAt(end));
  const range = between(inline.start, inline.end);
  const written = parseRequest(document.getText(range));
  const { loaders, resource } = parseRequest(inline.request);
  // Escapes make the text longer than its value, so places are taken from the text as written.
  const withRange = (segment: Segment, asWritten: Segment | undefined) => ({
    ...segment,
    range: asWritten
      ? between(
          inline.start + asWritten.start,
          inline.start + asWritten.start + asWritten.text.length,
        )
      : range,
  });
  return {
    ...inline,
    range,
    loaders: loaders.map((loader, index) => withRange(loader, written.loaders[index])),
    resource: withRange(resource, written.resource),
  };
}
