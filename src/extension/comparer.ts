// "Compare Build with…": today's build beside that of a revision, or beside another build.
import * as vscode from 'vscode';
import { diffProject, type OtherBuild } from '../host/commands/diff';
import { causesOfDiff, diffState } from '../host/present/diff-state';
import { revisionsOnOffer } from '../host/project/git';
import type { Choices } from '../model/project';
import { withoutIcons } from './editors';
import { runInFolder, type JobServices } from './project-jobs';
import type { ReportRuns } from './report-runs';

export class Comparer {
  constructor(
    private readonly services: JobServices,
    private readonly reports: ReportRuns,
  ) {}

  compare(given: string | undefined): Promise<void> {
    return runInFolder(this.services.projects, given, async (folder) => {
      const other = await this.pickOther(folder);
      if (other) await this.run(folder, other);
    });
  }

  private async pickOther(folder: string): Promise<OtherBuild | undefined> {
    const { chosen, listed } = this.services.projects.find(folder);
    const revisions = revisionsOnOffer(chosen[0].project.root).map(({ name, subject }) => ({
      label: withoutIcons(name),
      description: withoutIcons(subject),
      other: { name, revision: name },
    }));
    const builds = listed
      .filter(({ id, consentId }) => consentId === undefined && !chosen.some((it) => it.id === id))
      .map(({ name, command }) => ({
        label: withoutIcons(`the build ${name}`),
        description: withoutIcons(command ?? ''),
        other: {
          name: `the build "${name}"`,
          choices: { build: name, candidate: undefined, mode: undefined },
        },
      }));
    const items = [...revisions, ...builds];
    if (items.length === 0) {
      throw new Error(
        'There is nothing to compare with: the project has no git history, and no other build.',
      );
    }
    const options = { title: 'Compare the build with', matchOnDescription: true };
    return (await vscode.window.showQuickPick(items, options))?.other;
  }

  private run(folder: string, other: OtherBuild): Promise<void> {
    const { projects } = this.services;
    const { view } = this.reports;
    return this.reports.alone(async () => {
      const dispatcher = await projects.withUnsaved();
      const find = (choices?: Choices) => projects.find(folder, choices);
      const { report, run } = await this.reports.run(
        { kind: 'diff', folders: [folder] },
        dispatcher.overlays,
        (options) => diffProject(dispatcher, find, other, options),
      );
      const runAgain = () => this.run(folder, other);
      if (run.status === 'cancelled') return view.showCancelled(run, runAgain);
      view.show({
        run,
        coverage: report,
        report: diffState(report),
        causes: causesOfDiff(report),
        runAgain,
      });
    });
  }
}
