import { randomBytes } from 'node:crypto';
import * as vscode from 'vscode';
import type { FromBundleView } from '../model/bundle-view';
import type { FromPanel } from '../model/panel';

/** A webview looks whether it has the focus four times a second. */
const FOCUS_REPORT_MS = 600;

type MessageType = (FromPanel | FromBundleView)['type'];

/** Besides the messages that are named for it. */
const ALSO_OPEN_AN_EDITOR: MessageType[] = [
  'apply-fix',
  'silence-finding',
  'explain-finding',
  'debug',
  'export',
];

/**
 * A webview tells VS Code of a click late, and then becomes the active editor. An editor that was
 * opened meanwhile would keep the cursor, while commands such as Save went to the webview. So a
 * message that opens one waits here.
 */
export async function afterFocusReport(
  panel: vscode.WebviewPanel,
  type: MessageType,
): Promise<void> {
  const opensEditor = type.startsWith('open') || ALSO_OPEN_AN_EDITOR.includes(type);
  if (panel.active || !opensEditor) return;
  await new Promise<void>((resolve) => {
    const end = () => {
      clearTimeout(timer);
      listener.dispose();
      resolve();
    };
    const timer = setTimeout(end, FOCUS_REPORT_MS);
    const listener = panel.onDidChangeViewState(() => panel.active && end());
  });
}

/** Gives a webview its page. The page holds no data: it says when it is ready, and is then sent its state. */
export function loadWebview(
  panel: vscode.WebviewPanel,
  extensionUri: vscode.Uri,
  view: 'panel' | 'bundle',
): void {
  const { webview } = panel;
  const assets = vscode.Uri.joinPath(extensionUri, 'media', 'build');
  const url = (name: string) => webview.asWebviewUri(vscode.Uri.joinPath(assets, name)).toString();
  const nonce = randomBytes(18).toString('base64');
  const policy = [
    "default-src 'none'",
    `script-src 'nonce-${nonce}'`,
    `style-src ${webview.cspSource} 'nonce-${nonce}'`,
    `font-src ${webview.cspSource}`,
    'img-src data:',
  ];

  const icon = (theme: string) => vscode.Uri.joinPath(extensionUri, 'media', `chain-${theme}.svg`);
  panel.iconPath = { light: icon('light'), dark: icon('dark') };
  webview.options = { enableScripts: true, localResourceRoots: [assets] };
  webview.html = `<!doctype html>
<html lang="en">
  <head>
    <meta charset="utf-8">
    <meta http-equiv="Content-Security-Policy" content="${policy.join('; ')}">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <title>Loader Chain</title>
    <link rel="stylesheet" href="${url(`${view}.css`)}">
  </head>
  <body>
    <p class="blank quiet" id="loading">Loading…</p>
    <script nonce="${nonce}" src="${url(`${view}.js`)}"></script>
  </body>
</html>`;
}
