import * as vscode from 'vscode';
import { contentOf } from '../../host/present/stage-content';
import { TraceCursor } from '../../host/present/trace-cursor';
import { readPanelMessage, type FromPanel, type PanelState, type ToPanel } from '../../model/panel';
import { showError } from '../editors';
import { loadShell } from '../webview-shell';

/** The webview of a live or a saved trace. It is sent a stage's content only when that has changed. */
export class PanelView {
  isClosed = false;
  /** Pending until the page has loaded. */
  loading?: Promise<void>;
  private sentContent: unknown[] = [];

  constructor(
    readonly panel: vscode.WebviewPanel,
    extensionUri: vscode.Uri,
    owner: { render(): void; act(message: FromPanel): Promise<unknown> },
  ) {
    const { webview } = panel;
    webview.onDidReceiveMessage((raw) => {
      const message = readPanelMessage(raw);
      if (message?.type === 'ready') {
        this.sentContent = [];
        owner.render();
      } else if (message) owner.act(message).catch(showError);
    });
    panel.onDidDispose(() => (this.isClosed = true));
    this.loading = new Promise((resolve) => {
      const end = () => resolve((this.loading = undefined));
      for (const event of [webview.onDidReceiveMessage, panel.onDidDispose]) event(end);
    });
    loadShell(panel, extensionUri, 'panel');
  }

  post(message: ToPanel): void {
    if (!this.isClosed) void this.panel.webview.postMessage(message);
  }

  draw(state: PanelState, cursor: TraceCursor | undefined): void {
    this.post({ type: 'state', state });
    if (!cursor?.stage) return;
    const { trace, stage, base } = cursor;
    const isRunning = state.status === 'running';
    const inputs = [
      trace.rawRequest,
      stage.id,
      stage.content ?? isRunning,
      base?.content,
      stage.call?.step.status,
      ...cursor.stages.map((it) => it.lastPlugin?.content),
    ];
    if (inputs.every((it, index) => it === this.sentContent[index])) return;
    this.sentContent = inputs;
    this.post({ type: 'content', content: contentOf(trace, stage, base, isRunning) });
  }
}
