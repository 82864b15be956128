import { CANCELLED, type Failure, type SourceLocation } from '../../model/failure';
import type { NodeInfo, Project, Setup } from '../../model/project';
import type { WorkerEvent } from '../../model/protocol';
import type { EngineInfo, WrittenRule } from '../../model/trace';
import type { Interruption } from './exchange';

/** What a worker has said about its project. It says so once, and that holds for all its jobs. */
export class ProjectFacts {
  engine: EngineInfo;
  setup?: Setup;
  notices: string[] = [];
  /** The config is loaded and its plugins are applied. */
  ready = false;
  private locations = Promise.resolve(new Map<string, SourceLocation>());

  constructor(
    private readonly project: Project,
    private readonly node?: NodeInfo,
  ) {
    this.engine = { name: project.engine === 'builtin' ? 'builtin' : 'webpack', version: '' };
  }

  apply(event: WorkerEvent): void {
    if (event.type === 'ready') this.ready = true;
    if (event.type !== 'opened') return;
    this.engine = event.engine;
    this.setup = { ...event.setup, node: this.node };
    this.notices = event.notices;
    // The config's text is parsed here while the worker runs loaders.
    this.locations = this.locate(event.rules);
  }

  /** What is known of the setup, also when the config did not load. */
  get knownSetup(): Setup {
    const { root, config, configName, mode = 'unknown', env, nodeEnv } = this.project;
    return (
      this.setup ?? { root, config: config?.path, configName, mode, env, nodeEnv, node: this.node }
    );
  }

  async ruleLocator(): Promise<(path: string) => SourceLocation | undefined> {
    const locations = await this.locations;
    return (path) => locations.get(path);
  }

  /** Names the config in a failure to load it. */
  placed(failure: Failure): Failure {
    const file = this.project.config?.path;
    return failure.kind === 'config' && file && !failure.location
      ? { ...failure, location: { file } }
      : failure;
  }

  interruptedBy({ kind, what }: Interruption): Failure {
    if (kind === 'cancelled') return CANCELLED;
    if (this.ready) {
      return {
        kind,
        message: `The bundler, a plugin or something that a loader left running ${what}.`,
      };
    }
    return this.placed({
      kind: 'config',
      message: `The config ${what} while it was being loaded.`,
      hint:
        kind === 'timeout'
          ? 'Look for an endless loop or wait in it, or raise the timeout.'
          : undefined,
    });
  }

  private async locate(rules: WrittenRule[]): Promise<Map<string, SourceLocation>> {
    const { config, mergeWith = [] } = this.project;
    if (!config || rules.length === 0) return new Map();
    const { locateRules } = await import('../../source/rule-positions');
    return locateRules([config.path, ...mergeWith], rules);
  }
}
