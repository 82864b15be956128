import fs from 'node:fs';
import * as vscode from 'vscode';
import { baseName } from '../../model/format';
import {
  describeFigures,
  marksOf,
  type ListedRule,
  type RulesReport,
} from '../../model/rules-report';
import { findRuleLiterals } from '../../source/rule-positions';
import { positionOf } from '../problems';
import { LANGUAGES } from '../source/located-requests';
import { pathOf } from '../targets';

const CONFIG_FILE = /webpack|rspack|\.config\.|^config-overrides\./;

/** Puts a lens above each rule of a config. It runs no code: the figures are those of the last build. */
export class RuleLenses implements vscode.CodeLensProvider, vscode.Disposable {
  private readonly changed = new vscode.EventEmitter<void>();
  readonly onDidChangeCodeLenses = this.changed.event;
  /** By the project's folder. */
  private readonly figures = new Map<string, { rules: ListedRule[]; startedAt: number }>();
  private readonly subscriptions = vscode.Disposable.from(
    this.changed,
    vscode.languages.registerCodeLensProvider(
      LANGUAGES.map((language) => ({ language, scheme: 'file' })),
      this,
    ),
    vscode.workspace.onDidChangeConfiguration(
      (event) => event.affectsConfiguration('loaderChain.codeLens') && this.changed.fire(),
    ),
  );

  /** `ms` is how long ago the build began. */
  takeFigures({ rules, setup }: RulesReport, ms: number): void {
    // A lens would show a failed build's figures long after the error was mended.
    if (!setup || rules.some(({ files, isIncomplete }) => !files || isIncomplete)) return;
    this.figures.set(setup.root, { rules, startedAt: Date.now() - ms });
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
    const isHere = ({ location, author }: ListedRule) =>
      author === 'user' && location?.file === file && location.line !== undefined;
    const known = [...this.figures.values()].filter(({ rules }) => rules.some(isHere));
    if (known.length === 0 && !CONFIG_FILE.test(baseName(file))) return [];

    // Once the file has changed, the figures may be of other rules, on other lines.
    const savedAt = fs.statSync(file, { throwIfNoEntry: false })?.mtimeMs ?? Infinity;
    const rules = known
      .filter(({ startedAt }) => !document.isDirty && savedAt <= startedAt)
      .flatMap((it) => it.rules.filter(isHere));
    if (rules.length === 0) {
      const offsets = findRuleLiterals(file, document.getText());
      return offsets.map((it) => lens(document.positionAt(it), 'Show the files that it takes'));
    }
    const hasBuilds = rules.some(({ build }) => build !== rules[0]?.build);
    return rules.map((rule) => {
      const figures = rule.files?.length ? [describeFigures(rule)] : [];
      const text = [...figures, ...marksOf(rule)].join(' · ');
      return lens(
        positionOf(rule.location ?? { file }),
        hasBuilds ? `${rule.build ?? ''}: ${text}` : text,
      );
    });
  }

  dispose(): void {
    this.subscriptions.dispose();
  }
}
