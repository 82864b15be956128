import * as vscode from 'vscode';
import { defaultBuildConfig } from '../host/inspect/plan';
import { readStoredChoices, type Preference } from '../host/present/stored';
import { discover } from '../host/project/discover';
import { KnownNodes } from '../host/project/node';
import { Dispatcher } from '../host/workers/dispatcher';
import { Spare } from '../host/workers/spare';
import { DEFAULT_TIMEOUT_SECONDS } from '../model/limits';
import type { Build, Choices, Discovery, EngineChoice, NodeInfo, Project } from '../model/project';
import { showConsentPrompt } from './consent';
import { workspaceRoots } from './targets';
import { unsavedText } from './unsaved';

const CHOICES_KEY = 'loaderChain.choices';

/** Finds each folder's builds, given the settings and the user's stored choices, and owns the workers. */
export class Projects {
  readonly dispatcher: Dispatcher;
  /** The consents asked for in this window, so that a dismissed notification does not come back. */
  private readonly asked = new Set<string>();
  private readonly nodes = new KnownNodes(({ path, version, source }, root) =>
    this.log.info(`Node ${version} for ${root}: ${path} (${source})`),
  );

  constructor(
    private readonly context: vscode.ExtensionContext,
    readonly log: vscode.LogOutputChannel,
  ) {
    this.dispatcher = new Dispatcher({
      script: context.asAbsolutePath('dist/worker.js'),
      keepWarm: true,
      spare: new Spare(),
      findNode: (project) => this.nodeFor(project),
      onOutput: (text) => log.info(text.trimEnd()),
    });
  }

  /** The dispatcher for a job that is to see the text in the editors, as it is now. */
  async withUnsaved(): Promise<Dispatcher> {
    return this.dispatcher.withUnsaved(await unsavedText());
  }

  /** The builds of a folder, found without running its code. Throws if we do not support them. */
  find(folder: string, overrides?: Choices): Discovery {
    const first = this.discover(folder, {});
    const preference = this.preferences().projects[this.rootOf(first)];
    return (preference ?? overrides)
      ? this.discover(folder, { ...preference, ...overrides })
      : first;
  }

  /** Stores a choice of build or mode, or an answer, for the folder's project. */
  async remember(folder: string, change: Preference): Promise<void> {
    const root = this.rootOf(this.discover(folder, {}));
    const stored = this.preferences();
    const before = stored.projects[root];
    stored.projects[root] = {
      ...before,
      ...change,
      answers: { ...before?.answers, ...change.answers },
    };
    await this.context.workspaceState.update(CHOICES_KEY, stored);
  }

  /** Asks whether the build script's unknown program may run, unless that is settled. True on a new yes. */
  async askConsentOnce(folder: string, modal: boolean): Promise<boolean> {
    const { unfollowed } = this.find(folder);
    const id = unfollowed?.consentId;
    if (!unfollowed || id === undefined || (this.asked.has(id) && !modal)) return false;
    const isAnswered = Object.values(this.preferences().projects).some(
      ({ answers = {} }) => id in answers,
    );
    return !isAnswered && this.askConsent(folder, unfollowed, modal);
  }

  /** True if the build needs no consent, or the user gives it. */
  async askConsent(folder: string, build: Build, modal: boolean): Promise<boolean> {
    const id = build.consentId;
    if (id === undefined) return true;
    this.asked.add(id);
    const answer = await showConsentPrompt(build, modal);
    if (answer !== undefined) await this.remember(folder, { answers: { [id]: answer } });
    return answer === true;
  }

  timeoutFor(folder: string): number {
    const seconds = settingsFor(folder).get<unknown>('timeout');
    return typeof seconds === 'number' && seconds > 0 ? seconds : DEFAULT_TIMEOUT_SECONDS;
  }

  /** The folder under which a project's choices are stored. A shared package has those of an app that builds it. */
  private rootOf({ chosen }: Discovery): string {
    const { projects } = this.preferences();
    return (chosen.find(({ project }) => project.root in projects) ?? chosen[0]).project.root;
  }

  private preferences() {
    return readStoredChoices(this.context.workspaceState.get(CHOICES_KEY));
  }

  private discover(
    folder: string,
    { answers = {}, configName, ...preference }: Preference,
  ): Discovery {
    const settings = settingsFor(folder);
    const choices: Choices = {
      engine: settings.get<EngineChoice>('engine'),
      moduleBind: settings.get<string[]>('moduleBind'),
      nodePath: settings.get<string>('nodePath'),
      consents: Object.keys(answers).filter((id) => answers[id]),
      ...preference,
    };
    const roots = workspaceRoots();
    const found = discover({ folder, roots }, choices);
    if (configName === undefined) return found;
    // A worker loads every config of an array, unless the script picks some with --config-name.
    const named = defaultBuildConfig(found).build.project.fallback?.flags.configNames ?? [];
    if (named.length === 0 || named.includes(configName)) return { ...found, part: configName };
    return discover({ folder, roots }, { ...choices, configName });
  }

  /** Every worker needs this to start, so no feature can run project code without trust. */
  private nodeFor(project: Project): Promise<NodeInfo> {
    if (!vscode.workspace.isTrusted) return Promise.reject(new Error(NEEDS_TRUST));
    return this.nodes.find(project);
  }
}

export const NEEDS_TRUST =
  "Loader Chain runs this project's config and loaders, which it does only in a trusted workspace.";

export function manageTrust(): Thenable<unknown> {
  return vscode.commands.executeCommand('workbench.trust.manage');
}

function settingsFor(folder: string): vscode.WorkspaceConfiguration {
  return vscode.workspace.getConfiguration('loaderChain', vscode.Uri.file(folder));
}
