import path from 'node:path';
import * as vscode from 'vscode';
import type { Target } from '../host/present/stored';
import type { Importer } from '../model/build-report';
import { asRecord, asString } from '../model/guards';
import { requestForFile } from '../model/request';
import { isFile } from '../source/files';
import { canonicalPath } from '../source/paths';

export function pathOf(uri: vscode.Uri): string {
  return canonicalPath(uri.fsPath);
}

export function workspaceRoots(): string[] {
  return (vscode.workspace.workspaceFolders ?? []).map(({ uri }) => pathOf(uri));
}

/** The folder that a menu or a lens has given to a command, or that of the file that it has given. */
export function givenFolder(given: unknown): string | undefined {
  if (!(given instanceof vscode.Uri) || given.scheme !== 'file') return undefined;
  return isFile(pathOf(given)) ? path.dirname(pathOf(given)) : pathOf(given);
}

export function fileTarget(file: string): Target {
  const folder = path.dirname(file);
  return { request: requestForFile(file), context: folder, folder };
}

export function inlineTarget(
  issuer: string,
  { request, dependency }: Pick<Importer, 'request' | 'dependency'>,
): Target {
  const folder = path.dirname(issuer);
  return { request, issuer, dependency, context: folder, folder };
}

/** A command is given a file by a menu, a request by a lens, and nothing by the palette. */
export function targetFrom(given: unknown): Target | undefined {
  const { request, issuer, dependency } = asRecord(given);
  if (typeof request === 'string' && typeof issuer === 'string') {
    return inlineTarget(canonicalPath(issuer), { request, dependency: asString(dependency) });
  }
  const uri = given instanceof vscode.Uri ? given : activeUri();
  return uri?.scheme === 'file' ? fileTarget(pathOf(uri)) : undefined;
}

/** The active file. Tabs are asked first, since an image has no text editor. */
export function activeUri(): vscode.Uri | undefined {
  const input = vscode.window.tabGroups.activeTabGroup.activeTab?.input;
  const isOfFile = input instanceof vscode.TabInputText || input instanceof vscode.TabInputCustom;
  return isOfFile ? input.uri : vscode.window.activeTextEditor?.document.uri;
}
