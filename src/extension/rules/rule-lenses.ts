import path from 'node:path';
import * as vscode from 'vscode';
import { isConfigFile } from '../../host/inspect/config-file';
import type { RunState } from '../../host/present/run-state';
import { baseName } from '../../model/format';
import { groupBy } from '../../model/lists';
import {
  describeBuild,
  describeFigures,
  marksOf,
  type ListedRule,
  type RulesReport,
} from '../../model/rules-report';
import { findRuleLiterals } from '../../source/rule-positions';
import { positionOf } from '../problems';
import type { Projects } from '../projects';
import type { RunWatcher } from '../run-watcher';
import { LANGUAGES } from '../source/located-requests';
import { pathOf } from '../targets';

const BUNDLER_CONFIG = /webpack|rspack/;
/** Any tool's config has such a name. */
const SOME_CONFIG = /\.config\.|^config-overrides\./;

/** Puts a lens above each rule of a config. It runs no code: the figures are those of the last build. */
export class RuleLenses implements vscode.CodeLensProvider, vscode.Disposable {
  private readonly changed = new vscode.EventEmitter<void>();
  readonly onDidChangeCodeLenses = this.changed.event;
  /** By file: its rules in the last job that had any of them. */
  private readonly figures = new Map<string, { rules: ListedRule[]; run: RunState }>();
  private readonly subscriptions: vscode.Disposable;

  constructor(
    private readonly projects: Projects,
    runs: RunWatcher,
  ) {
    this.subscriptions = vscode.Disposable.from(
      this.changed,
      runs.onDidOutdate(() => this.changed.fire()),
      vscode.languages.registerCodeLensProvider(
        LANGUAGES.map((language) => ({ language, scheme: 'file' })),
        this,
      ),
      vscode.workspace.onDidChangeConfiguration(
        (event) => event.affectsConfiguration('loaderChain.codeLens') && this.changed.fire(),
      ),
    );
  }

  takeFigures(report: RulesReport, run: RunState): void {
    const placed = report.rules.filter((it) => it.author === 'user' && it.location?.line);
    for (const [file, rules] of groupBy(placed, ({ location }) => location?.file ?? '')) {
      // A failed build may not have reached the files that a rule would take.
      const isWhole = rules.every(({ files, isIncomplete }) => files && !isIncomplete);
      this.figures.set(file, { rules: isWhole ? rules : [], run });
    }
    this.changed.fire();
  }

  provideCodeLenses(document: vscode.TextDocument): vscode.CodeLens[] {
    if (!vscode.workspace.getConfiguration('loaderChain', document).get('codeLens')) return [];
    const file = pathOf(document.uri);
    const lens = (at: vscode.Position, title: string) =>
      new vscode.CodeLens(new vscode.Range(at, at), {
        title,
        command: 'loaderChain.showRules',
        arguments: [document.uri],
      });
    const known = this.figures.get(file);
    // After an edit of any file of the config, the figures may be of other rules, on other lines.
    if (!known || known.rules.length === 0 || known.run.hasConfigChanged) {
      const offsets =
        known || this.isConfig(file) ? findRuleLiterals(file, document.getText()) : [];
      return offsets.map((it) => lens(document.positionAt(it), 'Show the files that it matches'));
    }
    const { rules, run } = known;
    const hasBuilds = new Set(rules.map(describeBuild)).size > 1;
    return rules.map((rule) => {
      const figures = rule.files?.length ? [describeFigures(rule)] : [];
      const age = run.status === 'outdated' ? ['outdated'] : [];
      const text = [...figures, ...marksOf(rule), ...age].join(' · ');
      return lens(
        positionOf(rule.location ?? { file }),
        hasBuilds ? `${describeBuild(rule)}: ${text}` : text,
      );
    });
  }

  dispose(): void {
    this.subscriptions.dispose();
  }

  private isConfig(file: string): boolean {
    if (BUNDLER_CONFIG.test(baseName(file))) return true;
    try {
      const mayBe = SOME_CONFIG.test(baseName(file));
      return mayBe && isConfigFile(this.projects.find(path.dirname(file)), file);
    } catch {
      // No bundler that we drive builds this folder.
      return false;
    }
  }
}
