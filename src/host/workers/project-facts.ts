import satisfies from 'semver/functions/satisfies';
import { CANCELLED, type Failure } from '../../model/failure';
import { plural, withoutRoot } from '../../model/format';
import { LEGACY_HASHES } from '../../model/launch';
import type { NodeInfo, Project, Setup } from '../../model/project';
import type { Opened, WorkerEvent } from '../../model/protocol';
import type { EngineInfo } from '../../model/trace';
import type { Interruption } from './exchange';
import { ruleOriginsOf, type RuleOrigin } from './rule-origins';

const MOST_PATHS_NAMED = 6;
export const HELD_BACK = 'Held back from the disk';

/** How the worker was started. */
interface Started {
  node?: NodeInfo;
  /** Those that an earlier worker asked for. */
  nodeOptions?: string[];
  /** Why the project's own command is not in use. */
  commandFailure?: Failure;
}

/** What a worker has said about one config. It says so once, and that holds for all its jobs. */
export class ProjectFacts {
  engine: EngineInfo;
  /** The config is loaded and its plugins are applied. */
  ready = false;
  opened?: Opened;
  private heldBack: string[] = [];
  ruleOrigins = Promise.resolve(new Map<string, RuleOrigin>());

  constructor(
    readonly project: Project,
    readonly started: Started = {},
  ) {
    this.engine = { name: project.engine === 'builtin' ? 'builtin' : 'webpack', version: '' };
  }

  apply(event: WorkerEvent): void {
    if (event.type === 'ready') this.ready = true;
    if (event.type === 'held-back') this.heldBack = this.describeHeldBack(event);
    if (event.type !== 'opened') return;
    this.opened = event;
    this.engine = event.engine;
    // The config's text is parsed here while the worker runs loaders.
    this.ruleOrigins = ruleOriginsOf(event, this.project);
  }

  get notices(): string[] {
    const { commandFailure } = this.started;
    const instead =
      commandFailure && this.ready
        ? [
            `Loader Chain loaded the config by itself, which may not be as the project's build would. ${commandFailure.message}`,
          ]
        : [];
    return [...instead, ...this.addedHashes(), ...(this.opened?.notices ?? []), ...this.heldBack];
  }

  /** What is known of the setup, also when the config did not load. */
  get knownSetup(): Setup {
    const { root, config, overrides, fallback, launch } = this.project;
    const {
      configName,
      mode = 'unknown',
      env = [],
      nodeEnv,
    } = { ...fallback?.flags, ...overrides };
    const setup = this.opened?.setup ?? { root, config, configName, mode, env, nodeEnv };
    return { ...setup, command: launch?.command, node: this.started.node };
  }

  /** Names the config in a failure to load it, and what the project's own command made of it. */
  placed(failure: Failure): Failure {
    if (failure.kind !== 'config') return failure;
    const { project } = this;
    const { commandFailure } = this.started;
    const { message, location = project.config ? { file: project.config } : undefined } = failure;
    const isNews = commandFailure && !this.ready && commandFailure.message !== message;
    return {
      ...failure,
      location,
      message: isNews ? `${message}\n\n${commandFailure.message}` : message,
    };
  }

  /** `tail` is the end of what the process printed. */
  interruptedBy({ kind, what, code }: Interruption, tail: string): Failure {
    if (kind === 'cancelled') return CANCELLED;
    if (this.ready) {
      return {
        kind,
        message: `The bundler, a plugin or something that a loader left running ${what}.`,
      };
    }
    const hint =
      kind === 'timeout'
        ? 'Look for an endless loop or wait in it, or raise the timeout.'
        : undefined;
    const { launch } = this.project;
    if (!launch) {
      return this.placed({
        kind: 'config',
        message: `The config ${what} while it was being loaded.`,
        hint,
      });
    }
    const deed =
      kind === 'timeout'
        ? `${what}, and had not started webpack by then`
        : code === 0
          ? 'ended without calling webpack'
          : `${describeExit({ what, code })} before it had started webpack`;
    return this.placed({
      kind: 'config',
      code: kind === 'crash' && code === 0 ? 'bundler-not-called' : undefined,
      message: commandMessage(launch.command, deed, tail),
      hint:
        this.newerNodeHint() ??
        hint ??
        (code === 127 ? "Install the project's dependencies." : undefined),
    });
  }

  /** webpack 4.47 brings its own MD4, so there only an old loader could miss Node's. */
  private addedHashes(): string[] {
    const { node, nodeOptions = [] } = this.started;
    const { version } = this.engine;
    const { command } = this.project.launch ?? {};
    if (!nodeOptions.includes(LEGACY_HASHES) || !command || satisfies(version, '^4.47')) return [];
    return [
      `Node was given ${LEGACY_HASHES}, since webpack ${version} hashes with MD4. Without that in NODE_OPTIONS, \`${command}\` may fail on Node ${node?.version ?? ''} with ERR_OSSL_EVP_UNSUPPORTED.`,
    ];
  }

  private newerNodeHint(): string | undefined {
    const { tool = 'The tool', nodeRange } = this.project.launch ?? {};
    const { version, source } = this.started.node ?? {};
    if (nodeRange === undefined || version === undefined || satisfies(version, nodeRange)) {
      return undefined;
    }
    const remedy =
      source === 'command line'
        ? 'Run Loader Chain with such a Node.'
        : 'Name such a Node in the setting loaderChain.nodePath.';
    return `${tool} needs Node ${nodeRange}, and this is ${version}. ${remedy}`;
  }

  private describeHeldBack({
    written,
    deleted,
  }: {
    written: string[];
    deleted: string[];
  }): string[] {
    const name = (verb: string, paths: string[]) => {
      const named = paths
        .slice(0, MOST_PATHS_NAMED)
        .map((it) => withoutRoot(it, this.project.root));
      const rest = paths.length - named.length;
      return paths.length === 0
        ? []
        : [`${verb} ${named.join(', ')}${rest > 0 ? ` and ${plural(rest, 'other')}` : ''}`];
    };
    const deeds = [...name('writing', written), ...name('deleting', deleted)];
    return deeds.length === 0 ? [] : [`${HELD_BACK}: ${deeds.join('; ')}.`];
  }
}

export function describeExit({ what, code }: Pick<Interruption, 'what' | 'code'>): string {
  return code === undefined ? what : `failed with exit code ${code}`;
}

export function commandMessage(command: string, deed: string, tail: string): string {
  return `The command \`${command}\` ${deed}.${tail && ` Its output ends:\n${tail}`}`;
}
