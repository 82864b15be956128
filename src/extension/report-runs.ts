import * as vscode from 'vscode';
import type { Asked, RunState } from '../host/present/run-state';
import type { RunOptions } from '../host/workers/orders';
import { toFailure, type Failure } from '../model/failure';
import type { Overlays } from '../model/job';
import { BundleView } from './bundle-view';
import { runWithProgress, type JobServices } from './project-jobs';
import { ReportProblems } from './report-problems';

/** Builds and checks take turns, in one view and one list of problems. */
export class ReportRuns implements vscode.Disposable {
  readonly view: BundleView;
  readonly problems: ReportProblems;
  private isBusy = false;

  constructor(private readonly services: JobServices) {
    this.view = new BundleView(services);
    this.problems = new ReportProblems(services.context.extensionUri);
  }

  /** Two builds would write over each other. */
  async alone(work: () => Promise<void>): Promise<void> {
    if (this.isBusy) {
      return void vscode.window.showInformationMessage('A build or a check is already running.');
    }
    this.isBusy = true;
    await work().finally(() => (this.isBusy = false));
  }

  /** Runs a job with a progress bar, and keeps its state. */
  async run<Report extends { error?: Failure }>(
    asked: Asked,
    overlays: Overlays,
    job: (options: RunOptions) => Promise<Report>,
  ): Promise<{ report: Report; run: RunState }> {
    const { projects, runs } = this.services;
    const run = runs.start(asked, overlays);
    this.view.follow(run);
    try {
      const report = await runWithProgress(projects.timeoutFor(asked.folders[0]), run, job);
      run.end(report.error);
      return { report, run };
    } catch (error) {
      run.end(toFailure(error));
      this.view.close();
      throw error;
    }
  }

  dispose(): void {
    vscode.Disposable.from(this.view, this.problems).dispose();
  }
}
