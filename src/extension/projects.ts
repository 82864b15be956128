import * as vscode from 'vscode';
import { readStoredChoices, type Preference } from '../host/present/stored';
import { discover } from '../host/project/discover';
import { findNode } from '../host/project/node';
import { Dispatcher } from '../host/workers/dispatcher';
import { DEFAULT_TIMEOUT_SECONDS } from '../model/limits';
import type { Choices, Discovery, EngineChoice, NodeInfo, Project } from '../model/project';
import { pathOf } from './targets';

const CHOICES_KEY = 'loaderChain.choices';

/** Joins the settings, the remembered choices and the workers. */
export class Projects {
  readonly dispatcher: Dispatcher;
  private readonly nodes = new Map<string, Promise<NodeInfo>>();

  constructor(
    private readonly context: vscode.ExtensionContext,
    readonly log: vscode.LogOutputChannel,
  ) {
    this.dispatcher = new Dispatcher({
      script: context.asAbsolutePath('dist/worker.js'),
      keepWarm: true,
      findNode: (project) => this.nodeFor(project),
      onOutput: (text) => log.info(text.trimEnd()),
    });
  }

  /** Throws a `FailureError` for a project that cannot be driven. Runs none of its code. */
  find(folder: string): Discovery {
    const first = this.discover(folder, {});
    const preference = this.preferences().projects[first.project.root];
    return preference ? this.discover(folder, preference) : first;
  }

  async prefer(folder: string, change: Preference): Promise<void> {
    const { root } = this.discover(folder, {}).project;
    const stored = this.preferences();
    stored.projects[root] = { ...stored.projects[root], ...change };
    await this.context.workspaceState.update(CHOICES_KEY, stored);
  }

  timeoutFor(folder: string): number {
    const seconds = settingsFor(folder).get<unknown>('timeout');
    return typeof seconds === 'number' && seconds > 0 ? seconds : DEFAULT_TIMEOUT_SECONDS;
  }

  private preferences() {
    return readStoredChoices(this.context.workspaceState.get(CHOICES_KEY));
  }

  private discover(folder: string, preference: Preference): Discovery {
    const settings = settingsFor(folder);
    const choices: Choices = {
      engine: settings.get<EngineChoice>('engine'),
      moduleBind: settings.get<string[]>('moduleBind'),
      nodePath: settings.get<string>('nodePath'),
      ...preference,
    };
    const roots = (vscode.workspace.workspaceFolders ?? []).map(({ uri }) => pathOf(uri));
    return discover({ folder, roots }, choices);
  }

  /** Every worker starts through here, so this is the one gate that no feature can go round. */
  private nodeFor(project: Project): Promise<NodeInfo> {
    if (!vscode.workspace.isTrusted) return Promise.reject(new Error(UNTRUSTED));
    const key = `${project.root}\n${project.nodePath ?? ''}`;
    const known = this.nodes.get(key);
    if (known) return known;
    const finding = findNode(project);
    this.nodes.set(key, finding);
    finding.then(
      ({ path, version, source }) =>
        this.log.info(`Node ${version} for ${project.root}: ${path} (${source})`),
      () => this.nodes.delete(key),
    );
    return finding;
  }
}

export const UNTRUSTED =
  "Loader Chain runs this project's config and loaders, which it does only in a trusted workspace.";

export function manageTrust(): Thenable<unknown> {
  return vscode.commands.executeCommand('workbench.trust.manage');
}

function settingsFor(folder: string): vscode.WorkspaceConfiguration {
  return vscode.workspace.getConfiguration('loaderChain', vscode.Uri.file(folder));
}
