import path from 'node:path';
import * as vscode from 'vscode';
import type { Preference, Target } from '../../host/present/stored';
import { messageOf } from '../../model/failure';
import { isRecord } from '../../model/guards';
import type { Build, Discovery, Setup } from '../../model/project';
import { parseRequest, requestForFile, splitResource } from '../../model/request';
import { isFile } from '../../source/files';
import { withoutIcons } from '../editors';

export async function pickBuild(
  { listed }: Discovery,
  setup: Setup | undefined,
): Promise<{ build: Build; configName?: string } | undefined> {
  const items = listed.flatMap((build) => {
    const { name, label, script, command, consentId } = build;
    const isLoaded = setup?.build === name || setup?.build?.startsWith(`${name}/`);
    // Only the config that has been loaded is known to be an array.
    const names = isLoaded && setup?.configNames ? setup.configNames : [undefined];
    return names.map((configName) => ({
      label: configName === undefined ? label : `${label} (${configName})`,
      description: [
        script === undefined ? 'as it is' : `script "${name}"`,
        isLoaded && (configName ?? setup?.configName) === setup?.configName && 'in use',
        consentId !== undefined && 'asks before it runs',
      ]
        .filter(Boolean)
        .join(' · '),
      detail: command && withoutIcons(command),
      build,
      configName,
    }));
  });
  if (items.length > 0) {
    return vscode.window.showQuickPick(items, { title: 'Build for this project' });
  }
  void vscode.window.showInformationMessage(
    'No webpack config was found for this file, so the defaults are used.',
  );
  return undefined;
}

export async function pickMode(): Promise<Preference | undefined> {
  const items = [
    { label: 'As the config or its script says', mode: undefined },
    ...['development', 'production', 'none'].map((mode) => ({ label: mode, mode })),
  ];
  const picked = await vscode.window.showQuickPick(items, { title: 'Mode for this project' });
  return picked && { mode: picked.mode };
}

export async function pickIssuer(target: Target): Promise<Target | undefined> {
  const root =
    vscode.workspace.getWorkspaceFolder(vscode.Uri.file(target.folder))?.uri.fsPath ??
    target.folder;
  const typed = await vscode.window.showInputBox({
    title: 'Importing file',
    prompt: `A path from ${root}. Leave it empty for none.`,
    value: target.issuer && path.relative(root, target.issuer),
    validateInput: (text) =>
      text === '' || isFile(path.resolve(root, text)) ? undefined : 'There is no such file.',
  });
  // The request still resolves from where it did, so that it goes on naming the same file.
  return typed === undefined
    ? undefined
    : { ...target, issuer: typed === '' ? undefined : path.resolve(root, typed) };
}

export async function pickQuery(target: Target): Promise<Target | undefined> {
  const { text, start } = parseRequest(target.request).resource;
  const { path: file, query, fragment } = splitResource(text);
  const typed = await vscode.window.showInputBox({
    title: 'Query',
    prompt: 'Such as ?inline. Leave it empty for none.',
    value: query,
    validateInput: (it) => (it.includes('!') ? 'In a request, ! separates loaders.' : undefined),
  });
  if (typed === undefined) return undefined;
  const request =
    target.request.slice(0, start) +
    requestForFile(file) +
    typed.replace(/^(?=[^?])/, '?') +
    fragment;
  return { ...target, request };
}

export async function askOptions(loader: string, options: unknown): Promise<unknown> {
  const typed = await vscode.window.showInputBox({
    title: `Options of ${loader}, for this experiment`,
    prompt: 'JSON. A function or pattern that you leave as it is shown keeps its real value.',
    value: JSON.stringify(options),
    validateInput(text) {
      try {
        const value: unknown = JSON.parse(text);
        return isRecord(value) || typeof value === 'string'
          ? undefined
          : 'Options are an object, or a query string.';
      } catch (error) {
        return messageOf(error);
      }
    },
  });
  return typed === undefined ? undefined : JSON.parse(typed);
}
