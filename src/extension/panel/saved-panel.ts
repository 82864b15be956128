import * as vscode from 'vscode';
import { resultView } from '../../host/present/result-view';
import { parseSavedTrace, readSavedTrace } from '../../host/present/saved-trace';
import { TraceCursor, type Place } from '../../host/present/trace-cursor';
import { WhatIf } from '../../host/present/what-if';
import { baseName } from '../../model/format';
import type { FromPanel } from '../../model/panel';
import type { Trace } from '../../model/trace';
import { showError } from '../editors';
import { pathOf } from '../targets';
import { PanelView } from './panel-view';
import { handleReadOnlyMessage, type Viewer } from './read-only-actions';

/** Shows a trace from a file. It runs nothing and opens no project file, so it needs no trust. */
class SavedPanel implements Viewer {
  readonly view: PanelView;
  private place: Place = { focus: [] };

  constructor(
    private readonly trace: Trace,
    name: string,
    readonly services: Viewer['services'],
  ) {
    const panel = vscode.window.createWebviewPanel(
      'loaderChain.saved',
      `Trace: ${name}`,
      vscode.ViewColumn.Active,
    );
    this.view = new PanelView(panel, services.context.extensionUri, this);
  }

  handleMessage(message: FromPanel): Promise<unknown> {
    return handleReadOnlyMessage(this, new TraceCursor(this.trace, this.place), message);
  }

  moveTo(place: Place): void {
    this.place = place;
    this.render();
  }

  render(): void {
    const { trace } = this;
    const cursor = new TraceCursor(trace, this.place);
    const title = baseName(trace.resourcePath || trace.rawRequest);
    const result = resultView(cursor, new WhatIf(), undefined);
    this.view.draw(
      { status: 'done', isSaved: true, outdated: false, pinned: false, title, result },
      cursor,
    );
  }
}

/** Takes the file that a menu gives, or the trace in the active editor, or else asks for one. */
export async function openSavedTrace(given: unknown, services: Viewer['services']): Promise<void> {
  const { document } = vscode.window.activeTextEditor ?? {};
  const isTraceActive =
    !(given instanceof vscode.Uri) &&
    document?.getText(new vscode.Range(0, 0, 40, 0)).includes('"formatVersion"');
  try {
    if (isTraceActive && document) {
      const name = baseName(document.fileName);
      return new SavedPanel(parseSavedTrace(document.getText(), name), name, services).render();
    }
    const file = given instanceof vscode.Uri ? pathOf(given) : await askForTrace();
    if (file !== undefined) new SavedPanel(readSavedTrace(file), baseName(file), services);
  } catch (error) {
    showError(error);
  }
}

export async function askForTrace(): Promise<string | undefined> {
  const [uri] =
    (await vscode.window.showOpenDialog({
      title: 'Open a saved trace',
      filters: { Trace: ['json'] },
    })) ?? [];
  return uri && pathOf(uri);
}
