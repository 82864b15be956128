import * as vscode from 'vscode';
import type { Target } from '../host/present/stored';
import { Builder } from './builder';
import { FixHistory } from './fixes/fix-history';
import { PanelHost } from './panel/panel-host';
import { docsUri } from './problems';
import { Projects } from './projects';
import { RuleLenses } from './rules/rule-lenses';
import { RulesView } from './rules/rules-view';
import { registerSourceFeatures } from './source';
import { targetFrom } from './targets';

let projects: Projects | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const log = vscode.window.createOutputChannel('Loader Chain', { log: true });
  projects = new Projects(context, log);
  const fixes = new FixHistory();
  const lenses = new RuleLenses();
  const showChain = (target: Target) => panel.show(target);
  const builder = new Builder(context, projects, fixes, lenses, showChain);
  const rules = new RulesView(context.extensionUri, projects, lenses, showChain);
  const panel: PanelHost = new PanelHost({ context, projects, builder, fixes });

  context.subscriptions.push(
    log,
    fixes,
    lenses,
    builder,
    rules,
    panel,
    registerSourceFeatures(projects, () => panel.isVisible),
    vscode.commands.registerCommand('loaderChain.show', async (given: unknown) => {
      const target = targetFrom(given);
      if (target && (await rules.isFor(target))) await rules.show(target.folder);
      else panel.show(target);
    }),
    vscode.commands.registerCommand('loaderChain.showRules', (given: unknown) =>
      rules.show(targetFrom(given)?.folder ?? panel.folder),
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
