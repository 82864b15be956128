import { isDeepStrictEqual } from 'node:util';
import * as vscode from 'vscode';
import type { Inspected } from '../../host/fix';
import { inspect, type SearchMemory } from '../../host/inspect/inspect';
import { defaultBuildConfig } from '../../host/inspect/plan';
import { inspectedFiles, setupFiles } from '../../host/present/chain-files';
import { compareRuns, type Comparison } from '../../host/present/comparison';
import { EditedRequest } from '../../host/present/edited-request';
import { resultView } from '../../host/present/result-view';
import { BUNDLE } from '../../host/present/stages';
import type { StoredPanel, Target } from '../../host/present/stored';
import { TraceCursor, type Place } from '../../host/present/trace-cursor';
import { WhatIf } from '../../host/present/what-if';
import { toFailure } from '../../model/failure';
import { baseName, formatDuration } from '../../model/format';
import type { InspectJob } from '../../model/job';
import type { FromPanel, PanelState } from '../../model/panel';
import type { Discovery } from '../../model/project';
import { emptyTrace, type Trace } from '../../model/trace';
import { showError } from '../editors';
import { QuickFixes } from '../fixes/quick-fixes';
import { fileTarget } from '../targets';
import { presentText, unsavedText } from '../unsaved';
import { handleMessage } from './actions';
import type { OtherRun, PanelControls, PanelServices } from './controls';
import { LiveRun } from './live-run';
import { PanelFindings } from './panel-findings';
import { PanelView, statusOf } from './panel-view';
import { Triggers } from './triggers';

export const PANEL_KEY = 'loaderChain.panel';

/** One open panel. All its state is here, so the webview can be thrown away whenever it is hidden. */
export class ChainPanel implements PanelControls {
  target?: Target;
  pinned = false;
  isDebugging = false;
  readonly view: PanelView;
  readonly whatIf = new WhatIf();
  readonly live: LiveRun;
  readonly triggers: Triggers;
  readonly findings: PanelFindings;
  /** The last search for the file's uses. A change on disk clears it; a keystroke does not. */
  private memory: SearchMemory = {};
  /** What the user has chosen for the file on show: one of its uses, or a build. */
  private use?: number;
  private isBuildChosen = false;
  private place: Place = { focus: [], inside: false };
  /** Whether the last run also made the module's code for "In the bundle". */
  private hasBundleCode = false;
  private other?: OtherRun;
  private edited?: EditedRequest;
  /** The files whose unsaved text the last run has used. */
  private unsaved: string[] = [];
  /** Valid only while `trace` is the one on show. */
  private compared?: { trace: Trace; comparison: Comparison };

  constructor(
    view: vscode.WebviewPanel,
    readonly services: PanelServices,
  ) {
    this.view = new PanelView(view, services.context.extensionUri, this);
    this.findings = new PanelFindings(services);
    this.live = new LiveRun({
      start: (signal, onUpdate) => this.inspect(signal, onUpdate),
      mayRun: () => !this.view.isClosed && view.visible && vscode.workspace.isTrusted,
      onChange: () => this.render(),
    });
    this.triggers = new Triggers({
      inspectedFiles: () => this.inspectedFiles(),
      hasRead: (file) => services.projects.dispatcher.hasRead(file),
      onDiskChange: (delayMs) => this.runAgain(delayMs),
      onTyping: (delayMs) => this.target && this.live.refresh(delayMs),
      onActiveFile: (file) => this.follow(file),
    });
    const subscriptions = vscode.Disposable.from(
      this.triggers,
      this.findings,
      new QuickFixes(
        () => (this.live.outdated ? [] : (this.live.trace?.findings ?? [])),
        (index, choice) => handleMessage(this, { type: 'apply-fix', index, choice }),
      ),
      services.builder.onDidBuild(() => this.render()),
      view.onDidChangeViewState(() => this.live.resume()),
    );
    view.onDidDispose(() => {
      this.live.cancel();
      subscriptions.dispose();
    });
  }

  get cursor(): TraceCursor | undefined {
    const { trace } = this.live;
    const comparison = this.compared?.trace === trace ? this.compared?.comparison : undefined;
    return trace && new TraceCursor(trace, this.place, comparison);
  }

  show(target: Target | undefined): void {
    if (!target) return this.render();
    this.memory = {};
    if (isDeepStrictEqual(target, this.target)) return this.live.runForMore();
    this.target = target;
    this.use = undefined;
    this.other = this.edited = undefined;
    this.isBuildChosen = false;
    this.whatIf.reset();
    this.place = { focus: [], inside: false };
    this.storeState();
    this.live.restart();
  }

  runAgain(delayMs = 0): void {
    this.findings.forgetTrials();
    this.memory = {};
    if (this.target) this.live.refresh(delayMs);
  }

  showUse(number: number): void {
    this.use = number;
    this.whatIf.reset();
    this.place = { focus: [], inside: false };
    this.live.runForMore();
  }

  showChosenBuild(): void {
    this.use = undefined;
    this.isBuildChosen = true;
    this.whatIf.reset();
    this.runAgain();
  }

  compareWith(other: OtherRun | undefined): void {
    this.other = other;
    this.compared = undefined;
    this.view.post({ type: 'tab', tab: other ? 'diff' : 'output' });
    this.moveTo({ focus: [], inside: false });
    if (other) this.live.runForMore();
  }

  discover({ folder }: Target): Discovery {
    return { ...this.services.projects.find(folder), isExclusive: this.isBuildChosen };
  }

  restore(stored: StoredPanel | undefined): void {
    if (!stored) return;
    this.target = stored.target;
    this.pinned = stored.pinned;
    this.place = { ...stored.place, inside: false };
    this.live.restart();
  }

  moveTo(place: Place): void {
    this.place = place;
    this.storeState();
    if (place.stage === BUNDLE && !this.hasBundleCode) this.live.runForMore();
    this.render();
  }

  togglePin(): void {
    this.pinned = !this.pinned;
    const { activeFile } = this.triggers;
    if (activeFile !== undefined && activeFile !== this.target?.issuer) this.follow(activeFile);
    this.storeState();
    this.render();
  }

  async createJob(target: Target): Promise<InspectJob> {
    return {
      ...target,
      overlays: await unsavedText(),
      bundle: this.place.stage === BUNDLE || 'if-it-emits',
      inside: this.place.inside,
      experiments: this.whatIf.experiments,
    };
  }

  handleMessage(message: FromPanel): Promise<void> {
    return handleMessage(this, message);
  }

  private inspectedFiles(): string[] {
    return inspectedFiles(this.target?.request ?? '', this.live.trace);
  }

  /** Shows a file that became active, unless it is a loader or the config of the chain on show. */
  private follow(file: string): void {
    const ownFiles = [
      ...this.inspectedFiles().slice(0, 2),
      ...setupFiles(this.live.trace),
      ...this.whatIf.experiments.flatMap(({ baseline }) => baseline),
    ];
    if (!this.pinned && !this.isDebugging && !ownFiles.includes(file)) this.show(fileTarget(file));
  }

  /** Moves to what the inline request on show has been edited into. Gives a notice if it has gone. */
  private followEditedRequest(): string[] {
    const { target } = this;
    if (target?.issuer === undefined) return [];
    this.edited ??= new EditedRequest(target.issuer);
    const next = this.edited.successorIn(presentText(target.issuer), target.request);
    if (next === 'removed') return [`${baseName(target.issuer)} no longer has this request.`];
    if (!next) return [];
    this.target = { ...target, request: next.request, dependency: next.dependency };
    this.memory = {};
    this.whatIf.reset();
    this.storeState();
    return [];
  }

  private async inspect(signal: AbortSignal, onUpdate: (trace: Trace) => void): Promise<Trace> {
    const { projects } = this.services;
    const notices = this.followEditedRequest();
    const { target, memory, use, other } = this;
    const startedAt = Date.now();
    let trace = emptyTrace(target?.request ?? '');
    if (!target) return trace;
    const timeout = projects.timeoutFor(target.folder);
    let inspected: Inspected | undefined;
    this.findings.stopTrials();
    try {
      const job = await this.createJob(target);
      const dispatcher = projects.dispatcher.withUnsaved(job.overlays);
      this.hasBundleCode = job.bundle === true;
      const options = { timeout, signal, onUpdate, memory, use };
      if (!memory.discovery) {
        memory.discovery = this.discover(target);
        projects
          .askConsentOnce(target.folder, false)
          .then((agreed) => agreed && this.runAgain(), showError);
      }
      const { discovery } = memory;
      // The config loads while a new webview does. The loaders wait, so that their steps are seen live.
      if (this.view.loading) {
        const { build, part } = defaultBuildConfig(discovery);
        [trace] = await Promise.all([
          dispatcher.open(build.project, part, { signal }),
          this.view.loading,
        ]);
      }
      if (trace.error?.kind !== 'cancelled') {
        trace = await inspect(dispatcher, discovery, 'inspect', job, options);
      }
      trace.notices.unshift(...notices);
      this.whatIf.dropUnapplied(trace, job.experiments ?? []);
      inspected = { discovery, job, trace };
      const theirs = await other?.run({ ...job, inside: false }, { timeout, signal });
      if (theirs && other && other === this.other) {
        this.compared = { trace, comparison: compareRuns(trace, theirs, other.label) };
      }
    } catch (error) {
      trace.error = toFailure(error);
    }
    projects.log.info(
      `${target.request}: ${trace.error?.message ?? 'ok'} (${formatDuration(Date.now() - startedAt)})`,
    );
    if (!this.view.isClosed && target === this.target) {
      this.triggers.track(trace, target.issuer);
      this.unsaved = Object.keys(inspected?.job.overlays ?? {}).filter((it) =>
        this.triggers.hasUsed(it),
      );
      if (inspected) {
        this.findings.publishAndTry(inspected, timeout, () => this.render());
      } else this.findings.publishFailure(trace);
    }
    return trace;
  }

  private storeState(): void {
    const { target, pinned } = this;
    // What was searched for may be a secret.
    const place = { ...this.place, selection: undefined };
    const stored: StoredPanel | undefined = target && { version: 1, target, pinned, place };
    void this.services.context.workspaceState.update(PANEL_KEY, stored);
  }

  render(): void {
    if (this.view.isClosed) return;
    const { target, live, cursor, pinned } = this;
    const title = baseName(this.inspectedFiles().find(Boolean) ?? '');
    this.view.panel.title = title ? `Loader Chain: ${title}` : 'Loader Chain';

    const build = this.services.builder.reportFor(cursor?.root.setup?.root);
    const state: PanelState = {
      status: statusOf(target, live.running),
      title,
      pinned,
      isSaved: false,
      outdated: live.outdated,
      unsaved: [...new Set(this.unsaved.map(baseName))],
      isApplyingFix: this.findings.isApplyingFix,
      result: cursor && resultView(cursor, this.whatIf, build),
    };
    this.view.draw(state, cursor);
  }
}
