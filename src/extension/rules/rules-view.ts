import path from 'node:path';
import * as vscode from 'vscode';
import { isConfigFile, isUnimported } from '../../host/jobs/config-file';
import { listRules } from '../../host/jobs/rules';
import { rulesState } from '../../host/present/bundle-state';
import type { Target } from '../../host/present/stored';
import type { Discovery } from '../../model/project';
import { splitResource } from '../../model/request';
import type { ListedRule, RulesReport } from '../../model/rules-report';
import { BundleView, type Shown } from '../bundle-view';
import { runInFolder, runWithProgress } from '../project-jobs';
import type { Projects } from '../projects';
import type { RuleLenses } from './rule-lenses';

interface Listing {
  folder: string;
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

  constructor(
    extensionUri: vscode.Uri,
    private readonly projects: Projects,
    private readonly lenses: RuleLenses,
    showChain: (target: Target) => void,
  ) {
    this.view = new BundleView(extensionUri, showChain);
  }

  show(given: string | undefined): Promise<void> {
    const { projects } = this;
    return runInFolder(projects, given, async (folder) => {
      const discovery = projects.find(folder);
      this.building?.abort();
      const replaced = (this.building = new AbortController()).signal;
      await runWithProgress('Listing the rules', projects.timeoutFor(folder), async (options) => {
        const signal = AbortSignal.any([replaced, options.signal ?? replaced]);
        const list = (files: boolean) =>
          listRules(projects.dispatcher, discovery, { ...options, signal, files });
        const listing: Listing = { folder, discovery, report: await list(false) };
        if (signal.aborted) return;
        const typed = this.listing?.tried?.path;
        this.listing = listing;
        this.view.show(this.shownFor(listing));
        if (listing.report.error) return;
        if (typed) await this.tryPath(listing, typed);

        const startedAt = Date.now();
        const whole = await list(true);
        if (whole.error?.kind === 'cancelled') return;
        listing.report = whole.error ? { ...listing.report, error: whole.error } : whole;
        this.lenses.takeFigures(whole, Date.now() - startedAt);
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
      const discovery = this.projects.find(folder);
      return (
        isConfigFile(discovery, file) &&
        (await isUnimported(this.projects.dispatcher, discovery, file))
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

  private async tryPath(listing: Listing, typed: string): Promise<void> {
    const { folder, discovery, report } = listing;
    const tried: Listing['tried'] = typed.trim() === '' ? undefined : { path: typed };
    listing.tried = tried;
    if (tried) {
      const { rules, error } = await listRules(this.projects.dispatcher, discovery, {
        timeout: this.projects.timeoutFor(folder),
        tried: path.resolve(report.setup?.realRoot ?? report.setup?.root ?? folder, typed.trim()),
      });
      if (error) throw new Error(error.message);
      tried.rules = rules;
    }
    if (listing === this.listing && listing.tried === tried) {
      this.view.update(this.shownFor(listing));
    }
  }

  private shownFor(listing: Listing): Shown {
    const { folder, report, tried } = listing;
    const rules = report.rules.map((rule) => {
      const same = tried?.rules?.find((it) => it.path === rule.path && it.build === rule.build);
      return { ...rule, verdict: same?.verdict };
    });
    return {
      folder,
      state: rulesState({ ...report, rules }, tried?.rules && tried.path),
      runAgain: () => this.show(folder),
      tryPath: (typed) => this.tryPath(listing, typed),
    };
  }
}
