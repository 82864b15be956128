import * as vscode from 'vscode';
import type { Overlays } from '../model/job';
import { readText, realPathOf } from '../source/files';
import { pathOf } from './targets';

/** The bytes that saving would write. */
export async function unsavedBytes(document: vscode.TextDocument): Promise<Buffer> {
  const { encoding } = document;
  return Buffer.from(await vscode.workspace.encode(document.getText(), { encoding }));
}

export function unsavedDocuments(): vscode.TextDocument[] {
  return vscode.workspace.textDocuments.filter((it) => it.isDirty && it.uri.scheme === 'file');
}

/** A file's text in its editor, or else on disk. */
export function presentText(file: string): string {
  const document = unsavedDocuments().find(({ uri }) => pathOf(uri) === file);
  return document?.getText() ?? readText(file) ?? '';
}

/** Every file with unsaved changes, since only a run tells which of them it reads. */
export async function unsavedText(): Promise<Overlays> {
  const overlays: Overlays = {};
  for (const document of unsavedDocuments()) {
    const file = pathOf(document.uri);
    const bytes = await unsavedBytes(document);
    // The bundler reads a linked file by its real path.
    for (const name of [file, realPathOf(file)]) overlays[name] = bytes.toString('base64');
  }
  return overlays;
}
