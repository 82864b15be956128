import * as vscode from 'vscode';
import { Builder } from './builder';
import { PanelHost } from './panel/panel-host';
import { docsUri } from './problems';
import { Projects } from './projects';
import { registerSourceFeatures } from './source';
import { targetFrom } from './targets';

let projects: Projects | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const log = vscode.window.createOutputChannel('Loader Chain', { log: true });
  projects = new Projects(context, log);
  const builder = new Builder(context, projects, (target) => panel.show(target));
  const panel: PanelHost = new PanelHost(context, projects, builder);

  context.subscriptions.push(
    log,
    builder,
    panel,
    registerSourceFeatures(projects, () => panel.isVisible),
    vscode.commands.registerCommand('loaderChain.show', (given: unknown) =>
      panel.show(targetFrom(given)),
    ),
    vscode.commands.registerCommand('loaderChain.buildBundle', (given: unknown) =>
      builder.build(targetFrom(given)?.folder ?? panel.folder),
    ),
    vscode.commands.registerCommand('loaderChain.openManual', () =>
      vscode.commands.executeCommand(
        'markdown.showPreview',
        docsUri(context.extensionUri, 'docs/editor.md'),
      ),
    ),
    vscode.commands.registerCommand('loaderChain.openTrace', (given: unknown) =>
      panel.openSaved(given),
    ),
    vscode.commands.registerCommand('loaderChain.checkProject', (given: unknown) =>
      builder.check(targetFrom(given)?.folder ?? panel.folder),
    ),
  );
}

export async function deactivate(): Promise<void> {
  await projects?.dispatcher.dispose();
}
