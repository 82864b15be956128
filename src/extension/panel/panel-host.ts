import * as vscode from 'vscode';
import { readStoredPanel, type Target } from '../../host/present/stored';
import type { StageSelection } from '../../model/panel';
import { ChainPanel, PANEL_KEY } from './chain-panel';
import type { PanelServices } from './controls';
import { openSavedTrace } from './saved-panel';
import { StageDocuments } from './stage-documents';

const VIEW_TYPE = 'loaderChain.panel';

/** Opens the one panel, and brings it back after a window reload. */
export class PanelHost implements vscode.Disposable {
  private readonly services: PanelServices;
  private readonly serializer: vscode.Disposable;
  private panel?: ChainPanel;

  constructor(shared: Omit<PanelServices, 'documents'>) {
    const { context } = shared;
    this.services = { ...shared, documents: new StageDocuments() };
    this.serializer = vscode.window.registerWebviewPanelSerializer(VIEW_TYPE, {
      deserializeWebviewPanel: (view) => {
        // A hidden panel is restored only when it is shown, and a new one may be open by then.
        if (this.panel) view.dispose();
        else this.adopt(view).restore(readStoredPanel(context.workspaceState.get(PANEL_KEY)));
        return Promise.resolve();
      },
    });
  }

  get isVisible(): boolean {
    return this.panel?.view.panel.visible ?? false;
  }

  get folder(): string | undefined {
    return this.panel?.target?.folder;
  }

  /** `step` is a loader's name, or a text to select. */
  show(target: Target | undefined, step?: string | StageSelection): void {
    const where = { viewColumn: vscode.ViewColumn.Beside, preserveFocus: true };
    const panel =
      this.panel ?? this.adopt(vscode.window.createWebviewPanel(VIEW_TYPE, 'Loader Chain', where));
    if (!panel.view.panel.visible) panel.view.panel.reveal(undefined, true);
    panel.show(target ?? panel.target);
    if (step === undefined) return;
    const place =
      typeof step === 'string' ? { loader: step } : { stage: step.stage, selection: step };
    panel.moveTo({ focus: [], inside: false, ...place });
  }

  openSaved(given: unknown): Promise<void> {
    return openSavedTrace(given, this.services);
  }

  /** The panel's tab is left open, so that it comes back with the window. */
  dispose(): void {
    vscode.Disposable.from(this.serializer, this.services.documents).dispose();
  }

  private adopt(view: vscode.WebviewPanel): ChainPanel {
    view.onDidDispose(() => (this.panel = undefined));
    this.panel = new ChainPanel(view, this.services);
    return this.panel;
  }
}
