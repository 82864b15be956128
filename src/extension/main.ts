import * as vscode from 'vscode';
import { Builder } from './builder';
import { Checker } from './checker';
import { Comparer } from './comparer';
import { Finder } from './finder';
import { FixHistory } from './fixes/fix-history';
import { PanelHost } from './panel/panel-host';
import { docsUri } from './problems';
import type { JobServices } from './project-jobs';
import { Projects } from './projects';
import { ReportRuns } from './report-runs';
import { RuleLenses } from './rules/rule-lenses';
import { RulesView } from './rules/rules-view';
import { RunWatcher } from './run-watcher';
import { registerSourceFeatures } from './source';
import { givenFolder, targetFrom } from './targets';

let projects: Projects | undefined;

export function activate(context: vscode.ExtensionContext): void {
  const log = vscode.window.createOutputChannel('Loader Chain', { log: true });
  projects = new Projects(context, log);
  const fixes = new FixHistory();
  const runs = new RunWatcher();
  const lenses = new RuleLenses(projects, runs);
  const showChain: JobServices['showChain'] = (target, step) => panel.show(target, step);
  const services = { context, projects, runs, lenses, showChain };
  const reports = new ReportRuns(services);
  const builder = new Builder(services, reports);
  const checker = new Checker(services, reports, fixes);
  const comparer = new Comparer(services, reports);
  const finder = new Finder(services);
  const rules = new RulesView(services);
  const panel: PanelHost = new PanelHost({ context, projects, builder, fixes });
  const folderFor = (given: unknown) =>
    givenFolder(given) ?? targetFrom(given)?.folder ?? panel.folder;

  context.subscriptions.push(
    log,
    fixes,
    runs,
    lenses,
    reports,
    builder,
    finder,
    rules,
    panel,
    registerSourceFeatures(projects, () => panel.isVisible),
    vscode.commands.registerCommand('loaderChain.show', async (given: unknown) => {
      const target = targetFrom(given);
      if (target && (await rules.isFor(target))) await rules.show(target.folder);
      else if (target && (await finder.isOutput(target))) await finder.findFromCursor(target);
      else panel.show(target);
    }),
    vscode.commands.registerCommand('loaderChain.showRules', (given: unknown) =>
      rules.show(folderFor(given)),
    ),
    vscode.commands.registerCommand('loaderChain.buildBundle', (given: unknown) =>
      builder.build(folderFor(given)),
    ),
    vscode.commands.registerCommand('loaderChain.compareBuild', (given: unknown) =>
      comparer.compare(folderFor(given)),
    ),
    vscode.commands.registerCommand('loaderChain.find', (given: unknown) =>
      finder.findText(folderFor(given)),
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
      checker.check({ part: givenFolder(given), active: folderFor(given) }),
    ),
  );
}

export async function deactivate(): Promise<void> {
  await projects?.dispatcher.dispose();
}
