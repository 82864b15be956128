// What the commands on a whole project share: trust, the choice of a folder, and progress.
import * as vscode from 'vscode';
import type { JobKind, RunState } from '../host/present/run-state';
import type { Target } from '../host/present/stored';
import type { RunOptions } from '../host/workers/orders';
import { ACTIVITIES } from '../model/bundle-view';
import { toFailure } from '../model/failure';
import type { StageSelection } from '../model/panel';
import { isInside } from '../source/paths';
import { withoutLinks } from './editors';
import { manageTrust, NEEDS_TRUST, type Projects } from './projects';
import type { RuleLenses } from './rules/rule-lenses';
import type { RunWatcher } from './run-watcher';
import { pathOf } from './targets';

export interface JobServices {
  context: vscode.ExtensionContext;
  projects: Projects;
  runs: RunWatcher;
  lenses: RuleLenses;
  /** `step` names the loader whose step is to be shown, or a text to select. */
  showChain: (target: Target, step?: string | StageSelection) => void;
}

/** Runs `work` if the workspace is trusted, and shows what it throws. */
export async function runIfTrusted(work: () => Promise<void>): Promise<void> {
  if (!vscode.workspace.isTrusted) {
    void vscode.window
      .showWarningMessage(NEEDS_TRUST, 'Manage Workspace Trust')
      .then((it) => it && manageTrust());
    return;
  }
  try {
    await work();
  } catch (error) {
    const { message, hint = '' } = toFailure(error);
    void vscode.window.showErrorMessage(withoutLinks(`${message} ${hint}`));
  }
}

/** The same for one folder, which the user is asked for if need be. */
export function runInFolder(
  projects: Projects,
  given: string | undefined,
  work: (folder: string) => Promise<void>,
): Promise<void> {
  return runIfTrusted(async () => {
    const folder = await chooseFolder(given);
    if (folder === undefined) return;
    await projects.askConsentOnce(folder, true);
    await work(folder);
  });
}

export function runWithProgress<Report>(
  timeout: number,
  run: RunState<JobKind>,
  job: (options: RunOptions) => Promise<Report>,
): Thenable<Report> {
  const title = ACTIVITIES[run.asked.kind];
  const options = { location: vscode.ProgressLocation.Notification, title, cancellable: true };
  return vscode.window.withProgress(options, (progress, token) => {
    const controller = new AbortController();
    token.onCancellationRequested(() => controller.abort());
    let shownFraction = 0;
    return job({
      timeout,
      signal: controller.signal,
      onInputs: (inputs) => run.addInputs(inputs),
      onProgress({ activity, fraction = shownFraction, message }) {
        progress.report({
          message: withoutLinks(activity ? `${activity}: ${message}` : message),
          increment: fraction > shownFraction ? (fraction - shownFraction) * 100 : undefined,
        });
        shownFraction = Math.max(shownFraction, fraction);
      },
    });
  });
}

/** The given folder if it belongs to the workspace, or else a workspace folder. */
async function chooseFolder(given: string | undefined): Promise<string | undefined> {
  const folders = vscode.workspace.workspaceFolders ?? [];
  if (
    given !== undefined &&
    (folders.length === 0 || folders.some(({ uri }) => isInside(pathOf(uri), given)))
  ) {
    return given;
  }
  if (folders.length === 0) {
    throw new Error("There is nothing to build. Open a project's folder, or one of its files.");
  }
  const folder = folders.length === 1 ? folders[0] : await vscode.window.showWorkspaceFolderPick();
  return folder && pathOf(folder.uri);
}
