import path from 'node:path';
import * as vscode from 'vscode';
import { listRules } from '../../host/commands/rules';
import { isConfigFile, isUnimported } from '../../host/inspect/config-file';
import { rulesState } from '../../host/present/bundle-state';
import type { RunState } from '../../host/present/run-state';
import type { Target } from '../../host/present/stored';
import { rootOf } from '../../model/coverage';
import type { Discovery } from '../../model/project';
import { splitResource } from '../../model/request';
import { withVerdicts, type ListedRule, type RulesReport } from '../../model/rules-report';
import { realPathOf } from '../../source/files';
import { BundleView, type Shown } from '../bundle-view';
import { runInFolder, runWithProgress, type JobServices } from '../project-jobs';

interface Listing {
  run: RunState;
  discovery: Discovery;
  report: RulesReport;
  /** What the user has typed into the box, and the rules with their verdicts on it. */
  tried?: { path: string; rules?: ListedRule[] };
}

/** The command Show Rules. The rules show at once, and their files once a build in memory has them. */
export class RulesView implements vscode.Disposable {
  private readonly view: BundleView;
  private listing?: Listing;
  private building?: AbortController;

  constructor(private readonly services: JobServices) {
    this.view = new BundleView(services);
  }

  show(given: string | undefined): Promise<void> {
    const { projects, runs, lenses } = this.services;
    return runInFolder(projects, given, async (folder) => {
      const discovery = projects.find(folder);
      this.building?.abort();
      const replaced = (this.building = new AbortController()).signal;
      const dispatcher = await projects.withUnsaved();
      const run = runs.start({ kind: 'rules', folders: [folder] }, dispatcher.overlays);
      this.view.follow(run);
      await runWithProgress(projects.timeoutFor(folder), run, async (options) => {
        const signal = AbortSignal.any([replaced, options.signal ?? replaced]);
        const list = (files: boolean) =>
          listRules(dispatcher, discovery, { ...options, signal, files });
        const listing: Listing = { run, discovery, report: await list(false) };
        if (!signal.aborted) {
          const typed = this.listing?.tried?.path;
          this.listing = listing;
          this.view.show(this.shownFor(listing));
          if (typed) await this.judge(listing, typed);
        }
        // One app's rules still get their files where another's config does not load.
        if (listing.report.rules.length > 0) {
          const whole = await list(true);
          const isWhole = whole.rules.length >= listing.report.rules.length;
          listing.report = isWhole ? whole : { ...listing.report, error: whole.error };
        }
        run.end(listing.report.error);
        if (replaced.aborted) return;
        if (run.status === 'cancelled') {
          return this.view.showCancelled(run, () => this.show(folder));
        }
        lenses.takeFigures(listing.report, run);
        this.view.update(this.shownFor(listing));
      });
    });
  }

  /** Whether Show Loader Chain should open this view: the file is a config, which no build imports. */
  async isFor({ request, issuer, folder }: Target): Promise<boolean> {
    const file = splitResource(request).path;
    if (issuer !== undefined || !vscode.workspace.isTrusted || !/\.[cm]?[jt]s$/.test(file)) {
      return false;
    }
    try {
      const { projects } = this.services;
      const discovery = projects.find(folder);
      return (
        isConfigFile(discovery, file) &&
        (await isUnimported(await projects.withUnsaved(), discovery, file))
      );
    } catch {
      // The panel is the place that says why a project cannot be used.
      return false;
    }
  }

  dispose(): void {
    this.building?.abort();
    this.view.dispose();
  }

  /** Verdicts on other rules than those on show call for a new listing, which tries the path again. */
  private async tryPath(listing: Listing, typed: string): Promise<void> {
    const fits = await this.judge(listing, typed);
    if (!fits && listing === this.listing) await this.show(listing.run.asked.folders[0]);
  }

  /** Shows each rule's verdict on a path. False if the config no longer has the listing's rules. */
  private async judge(listing: Listing, typed: string): Promise<boolean> {
    const { projects } = this.services;
    const { run, discovery, report } = listing;
    const [folder] = run.asked.folders;
    const tried: Listing['tried'] = typed.trim() === '' ? undefined : { path: typed };
    listing.tried = tried;
    if (tried) {
      const { rules } = await listRules(await projects.withUnsaved(), discovery, {
        timeout: projects.timeoutFor(folder),
        tried: path.resolve(realPathOf(rootOf(report) ?? folder), typed.trim()),
      });
      tried.rules = rules;
    }
    if (listing !== this.listing || listing.tried !== tried) return true;
    if (
      tried?.rules &&
      (run.hasConfigChanged || !withVerdicts(listing.report.rules, tried.rules))
    ) {
      return false;
    }
    this.view.update(this.shownFor(listing));
    return true;
  }

  private shownFor(listing: Listing): Shown {
    const { run, report, tried } = listing;
    const judged = tried?.rules && withVerdicts(report.rules, tried.rules);
    return {
      run,
      coverage: report,
      report: rulesState({ ...report, rules: judged ?? report.rules }, judged && tried.path),
      runAgain: () => this.show(run.asked.folders[0]),
      tryPath: (typed) => this.tryPath(listing, typed),
    };
  }
}
