import { realpath } from 'node:fs/promises';
import * as vscode from 'vscode';
import type { InspectJob } from '../../model/job';
import { pathOf } from '../targets';

/** The bytes that saving would write. */
export async function unsavedBytes(document: vscode.TextDocument): Promise<Buffer> {
  const { encoding } = document;
  return Buffer.from(await vscode.workspace.encode(document.getText(), { encoding }));
}

/** The content, as base64, of those of these files that have unsaved changes. */
export async function unsavedText(files: string[]): Promise<InspectJob['overlays']> {
  const overlays: Record<string, string> = {};
  for (const document of vscode.workspace.textDocuments) {
    const file = pathOf(document.uri);
    if (!document.isDirty || document.uri.scheme !== 'file' || !files.includes(file)) continue;
    const bytes = await unsavedBytes(document);
    // The bundler reads a linked file by its real path.
    const real = await realpath(file).catch(() => file);
    for (const name of [file, real]) overlays[name] = bytes.toString('base64');
  }
  return overlays;
}
