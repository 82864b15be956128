import * as vscode from 'vscode';
import type { Target } from '../../host/present/stored';
import { contentOf } from '../../host/present/stage-content';
import type { TraceCursor } from '../../host/present/trace-cursor';
import {
  readPanelMessage,
  type FromPanel,
  type PanelState,
  type StageContent,
  type ToPanel,
} from '../../model/panel';
import { showError } from '../editors';
import { afterFocusReport, loadWebview } from '../webview-page';

/** The webview of a live or a saved trace. It is sent a stage's content only when that has changed. */
export class PanelView {
  isClosed = false;
  /** Pending until the page has loaded. */
  loading?: Promise<void>;
  /** What the content that was sent last was made from. */
  private sentContent: unknown[] = [];

  constructor(
    readonly panel: vscode.WebviewPanel,
    extensionUri: vscode.Uri,
    owner: { render(): void; handleMessage(message: FromPanel): Promise<unknown> },
  ) {
    const { webview } = panel;
    webview.onDidReceiveMessage((raw) => {
      const message = readPanelMessage(raw);
      if (message?.type === 'ready') {
        this.sentContent = [];
        owner.render();
      } else if (message) {
        afterFocusReport(panel, message.type)
          .then(() => owner.handleMessage(message))
          .catch(showError);
      }
    });
    panel.onDidDispose(() => (this.isClosed = true));
    this.loading = new Promise((resolve) => {
      const end = () => {
        this.loading = undefined;
        resolve();
      };
      for (const event of [webview.onDidReceiveMessage, panel.onDidDispose]) event(end);
    });
    loadWebview(panel, extensionUri, 'panel');
  }

  post(message: ToPanel): void {
    if (!this.isClosed) void this.panel.webview.postMessage(message);
  }

  draw(state: PanelState, cursor: TraceCursor | undefined): void {
    const content = cursor && this.changedContent(cursor, state.status === 'running');
    const result = state.result && { ...state.result, details: cursor?.root.details };
    this.post({ type: 'state', state: { ...state, result }, content });
  }

  private changedContent(cursor: TraceCursor, isRunning: boolean): StageContent | undefined {
    const { trace, stage, base } = cursor;
    if (!stage) return undefined;
    const { selection: wanted } = cursor.place;
    const selection = wanted?.stage === stage.id ? wanted : undefined;
    const inputs = [
      selection,
      trace.rawRequest,
      stage.id,
      stage.content ?? isRunning,
      base?.content,
      stage.call?.step.status,
      ...cursor.stages.map((it) => it.lastPlugin?.content),
    ];
    if (inputs.every((it, index) => it === this.sentContent[index])) return undefined;
    this.sentContent = inputs;
    return { ...contentOf(trace, stage, base, isRunning), selection };
  }
}

export function statusOf(target: Target | undefined, isRunning: boolean): PanelState['status'] {
  if (!vscode.workspace.isTrusted) return 'untrusted';
  if (!target) return 'empty';
  return isRunning ? 'running' : 'done';
}
