import * as vscode from 'vscode';
import { tryFixes, type Inspected } from '../../host/jobs/try-fixes';
import type { Trial } from '../../model/finding';
import { allTraces, isHypothetical, type Trace } from '../../model/trace';
import { showError } from '../editors';
import { publish, reportedFinding } from '../problems';
import type { PanelServices } from './controls';

/** Typing must pause before a launch is spent on a trial. */
const TRIAL_DELAY_MS = 300;

/** What becomes of the findings on show: their diagnostics, and the trials of their fixes. */
export class PanelFindings implements vscode.Disposable {
  private readonly problems = vscode.languages.createDiagnosticCollection('loader-chain');
  private known = new Map<string, Trial>();
  private running?: AbortController;

  constructor(private readonly services: PanelServices) {}

  /** Something on disk has changed, so earlier trials say nothing. */
  forget(): void {
    this.known = new Map();
  }

  stop(): void {
    this.running?.abort();
  }

  /** An experiment's findings are about a chain that the project does not have. */
  take(inspected: Inspected, timeout: number, onTried: () => void): void {
    const { trace } = inspected;
    this.stop();
    if (allTraces(trace).some(({ experiment }) => experiment)) return;
    this.publish(trace);
    if (trace.findings.length === 0) return;
    const { signal } = (this.running = new AbortController());
    const run = async () => {
      const findings = await tryFixes(
        this.services.projects.dispatcher,
        inspected,
        { timeout, signal },
        this.known,
      );
      if (signal.aborted) return;
      trace.findings = findings;
      // The editor asks for Quick Fixes again when diagnostics change.
      this.publish(trace);
      onTried();
    };
    setTimeout(() => signal.aborted || void run().catch(showError), TRIAL_DELAY_MS);
  }

  dispose(): void {
    this.stop();
    this.problems.dispose();
  }

  publish(trace: Trace): void {
    const findings = (isHypothetical(trace) ? [] : trace.findings).flatMap((it) =>
      reportedFinding(it, this.services.context.extensionUri),
    );
    const { kind, message = '', location } = trace.error ?? {};
    const configError =
      kind === 'config' && location ? [{ message, location, severity: 'error' as const }] : [];
    publish(this.problems, [...findings, ...configError]);
  }
}
