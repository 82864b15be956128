import path from 'node:path';
import { fileURLToPath } from 'node:url';
import * as vscode from 'vscode';
import { findOrigin } from '../../host/present/line-origins';
import type { TraceCursor } from '../../host/present/trace-cursor';
import { baseName } from '../../model/format';
import { isFile } from '../../source/files';
import { sourceColumn } from '../editors';
import type { PanelControls } from './controls';

const HIGHLIGHT_MS = 2000;

/** Shows in the editor where a position in the selected stage came from. */
export async function revealOrigin(
  panel: PanelControls,
  { root, trace, stage }: TraceCursor,
  at: { line: number; column: number },
): Promise<void> {
  if (!stage) return;
  const fileOf = (source: string) => {
    const named = source.startsWith('file:')
      ? fileURLToPath(source)
      : source.replace(/^webpack:\/\/\/?/, '');
    return [path.dirname(trace.resourcePath), root.setup?.root ?? '']
      .map((from) => path.resolve(from, named))
      .find(isFile);
  };
  const origin = findOrigin(
    stage,
    at.line,
    at.column,
    (source) => (fileOf(source) ?? trace.resourcePath) === trace.resourcePath,
  );
  const file = origin?.source === undefined ? trace.resourcePath : fileOf(origin.source);
  if (!origin || file === undefined || !isFile(file)) {
    return panel.view.post({
      type: 'status',
      text: `${stage.name} wrote this without reading the source.`,
    });
  }

  const how =
    origin.estimatedAt.length > 0
      ? `an estimate from the diff, since ${origin.estimatedAt.join(' and ')} gave no source map for it`
      : stage.input
        ? 'exact'
        : '';
  panel.view.post({
    type: 'status',
    text: `From ${baseName(file)}, line ${origin.line + 1}${how && `: ${how}`}.`,
  });

  const position = new vscode.Position(origin.line, origin.column);
  const selection = new vscode.Range(position, position);
  const editor = await vscode.window.showTextDocument(vscode.Uri.file(file), {
    viewColumn: sourceColumn(file),
    preserveFocus: true,
    selection,
  });
  // An editor without the focus shows no cursor.
  const highlight = vscode.window.createTextEditorDecorationType({
    isWholeLine: true,
    backgroundColor: new vscode.ThemeColor('editor.findMatchHighlightBackground'),
  });
  editor.setDecorations(highlight, [selection]);
  setTimeout(() => highlight.dispose(), HIGHLIGHT_MS);
}
