import * as vscode from 'vscode';
import type { BuildReport, Problem } from '../model/build-report';
import type { CheckReport } from '../model/check-report';
import { withApp, type Covered } from '../model/coverage';
import { problemsOfFinding, setDiagnostics, type ProblemEntry } from './problems';

/** What builds and checks have put in Problems. A report replaces only that of the apps that it covers. */
export class ReportProblems implements vscode.Disposable {
  private readonly collection = vscode.languages.createDiagnosticCollection('loader-chain-build');
  private readonly byRoot = new Map<string, ProblemEntry[]>();

  constructor(private readonly extensionUri: vscode.Uri) {}

  take(report: BuildReport | CheckReport): void {
    const { covered = [] } = report;
    for (const it of covered.toReversed()) this.byRoot.set(it.root, this.entriesOf(report, it));
    setDiagnostics(this.collection, [...this.byRoot.values()].flat());
  }

  dispose(): void {
    this.collection.dispose();
  }

  private entriesOf(report: BuildReport | CheckReport, covered: Covered): ProblemEntry[] {
    const { app, root, setup } = covered;
    const ofApp = <Item extends Problem>(all: Item[]) => all.filter((it) => it.app === app);
    const findings = ofApp('findings' in report ? report.findings : []);
    const errors = ofApp(report.errors);
    const stop = covered.error && errors.length + findings.length === 0 ? [covered.error] : [];
    const asEntry = (severity: ProblemEntry['severity']) => (it: Problem) => ({
      message: withApp(it.message, covered),
      severity,
      location: it.location ?? { file: setup?.config ?? root },
    });
    return [
      ...findings.flatMap((it) => problemsOfFinding(it, this.extensionUri)),
      ...[...stop, ...errors].map(asEntry('error')),
      ...ofApp(report.warnings).map(asEntry('warning')),
    ];
  }
}
