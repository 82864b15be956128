import * as vscode from 'vscode';
import { messageOf, type SourceLocation } from '../model/failure';
import { namesIn } from '../source/files';
import { positionOf } from './problems';
import { pathOf } from './targets';

/** The column of the user's own files, so that opening one never covers our views. */
export function sourceColumn(file?: string): vscode.ViewColumn {
  const showing = vscode.window.visibleTextEditors.find(
    ({ document }) => pathOf(document.uri) === file,
  );
  if (showing?.viewColumn) return showing.viewColumn;
  const group = vscode.window.tabGroups.all.find(
    ({ activeTab }) => !(activeTab?.input instanceof vscode.TabInputWebview),
  );
  return group?.viewColumn ?? vscode.ViewColumn.Beside;
}

export async function openLocation(location: SourceLocation): Promise<void> {
  const uri = vscode.Uri.file(location.file);
  if (namesIn(location.file).length > 0) {
    return vscode.commands.executeCommand('revealInExplorer', uri);
  }
  const position = positionOf(location);
  const selection = location.line === undefined ? undefined : new vscode.Range(position, position);
  await vscode.commands.executeCommand('vscode.open', uri, {
    viewColumn: sourceColumn(location.file),
    selection,
  });
}

/** A notification turns `[text](command:…)` into a link. A zero-width space keeps it text. */
export function withoutLinks(text: string): string {
  return text.replaceAll('](', ']\u200b(');
}

/** A lens or a quick pick draws `$(name)` as an icon, unless it is escaped. */
export function withoutIcons(text: string): string {
  return text.replaceAll('$(', '\\$(');
}

export function showError(error: unknown): void {
  void vscode.window.showErrorMessage(withoutLinks(`Loader Chain: ${messageOf(error)}`));
}
