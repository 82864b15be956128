import * as vscode from 'vscode';
import { hasSymptom, tryFixes, type Inspected, type Investigation } from '../../host/fix';
import { allTraces, isHypothetical, type Trace } from '../../model/trace';
import { showError } from '../editors';
import { problemsOfFinding, setDiagnostics } from '../problems';
import type { Projects } from '../projects';

/** Each trial starts a worker, so trials wait for a pause in typing. */
const TRIAL_DELAY_MS = 300;

/** Shows the panel's findings in Problems, and has their fixes tried. */
export class PanelFindings implements vscode.Disposable {
  private readonly problems = vscode.languages.createDiagnosticCollection('loader-chain');
  private knownTrials = new Map<string, Investigation>();
  private running?: AbortController;
  /** The last trace whose fixes were offered. A newer run may be on its way to the view, with none yet. */
  lastTried?: Trace;
  isApplyingFix = false;
  private onTried?: (trace: Trace | undefined) => void;

  constructor(
    private readonly services: { context: vscode.ExtensionContext; projects: Projects },
  ) {}

  /** Something on disk has changed, so earlier trials say nothing. */
  forgetTrials(): void {
    this.knownTrials = new Map();
  }

  /** The trace of the next run, once its fixes have been tried. Nothing if that run is given up. */
  nextTried(): Promise<Trace | undefined> {
    return new Promise((resolve) => (this.onTried = resolve));
  }

  stopTrials(): void {
    this.running?.abort();
  }

  /** Puts a run's findings in Problems, then tries their fixes. */
  publishAndTry(inspected: Inspected, timeout: number, onTried: () => void): void {
    const { trace } = inspected;
    this.stopTrials();
    // An experiment's findings are about a chain that the project does not have.
    if (allTraces(trace).some(({ experiment }) => experiment)) return this.onTried?.(undefined);
    this.publish(trace);
    if (!hasSymptom(trace)) {
      return this.onTried?.(trace.error?.kind === 'cancelled' ? undefined : trace);
    }
    this.running = new AbortController();
    const { signal } = this.running;
    const run = async () => {
      const dispatcher = this.services.projects.dispatcher.withUnsaved(inspected.job.overlays);
      const known = this.knownTrials;
      const { findings, notices } = await tryFixes(dispatcher, inspected, {
        timeout,
        signal,
        known,
        offersChoice: true,
      });
      if (signal.aborted) return;
      Object.assign(trace, { findings, notices });
      this.lastTried = trace;
      // The editor asks for Quick Fixes again when diagnostics change.
      this.publish(trace);
      onTried();
      this.onTried?.(trace);
    };
    setTimeout(() => {
      if (!signal.aborted) run().catch(showError);
    }, TRIAL_DELAY_MS);
  }

  dispose(): void {
    this.stopTrials();
    this.onTried?.(undefined);
    this.problems.dispose();
  }

  /** For a run that did not get as far as an inspection. */
  publishFailure(trace: Trace): void {
    this.publish(trace);
    this.onTried?.(undefined);
  }

  private publish(trace: Trace): void {
    const findings = (isHypothetical(trace) ? [] : trace.findings).flatMap((it) =>
      problemsOfFinding(it, this.services.context.extensionUri),
    );
    const { kind, message = '', location } = trace.error ?? {};
    const configError =
      kind === 'config' && location ? [{ message, location, severity: 'error' as const }] : [];
    setDiagnostics(this.problems, [...findings, ...configError]);
  }
}
