import path from 'node:path';
import satisfies from 'semver/functions/satisfies';
import type { Detail } from '../../model/detail';
import { CANCELLED, type Failure } from '../../model/failure';
import { LEGACY_HASHES } from '../../model/launch';
import { describeNodeInUse } from '../../model/node';
import { describeTap, type OpenTap } from '../../model/open-tap';
import type { NodeInfo, Project, Setup } from '../../model/project';
import type { HeldBack, Opened, WorkerEvent } from '../../model/protocol';
import type { EngineInfo } from '../../model/trace';
import { describeGaps } from '../project/gaps';
import type { Interruption } from './exchange';
import { blameOnHeldBack, describeHeldBack } from './held-back';
import { placeRefusal, withLines, type Refusal } from './refusal';
import { ruleOriginsOf, type RuleOrigin } from './rule-origins';

const TIMEOUT_HINT =
  'If it is only slow, give it longer with --timeout SECONDS, or with the setting loaderChain.timeout.';

/** How the worker was started. */
interface Started {
  node?: NodeInfo;
  /** Extra flags for Node, which an earlier worker found that it needed. */
  nodeOptions?: string[];
  /** Set if the project's own command failed, so that this worker loads the config without it. */
  commandFailure?: Failure;
  /** The file contents that the worker sees instead of those on disk. */
  overlays?: Record<string, string>;
}

/**
 * What a worker has reported about one config. It reports this once, and it holds for all later
 * jobs.
 */
export class ProjectFacts {
  engine: EngineInfo;
  /** The config is loaded and its plugins are applied. */
  ready = false;
  opened?: Opened;
  /** What the project's code has printed outside any step, as of the end of the last job. */
  output = '';
  /** The plugin that was last known to be running, or that the bundler was waiting for. */
  tap?: OpenTap;
  private heldBack: HeldBack = { written: [], deleted: [] };
  /** The file of a config that the bundler refused. */
  private refusedConfig?: string;
  ruleOrigins = Promise.resolve(new Map<string, RuleOrigin>());

  constructor(
    readonly project: Project,
    readonly started: Started = {},
  ) {
    this.engine = { name: project.engine === 'builtin' ? 'builtin' : 'webpack', version: '' };
  }

  apply(event: WorkerEvent): void {
    if (event.type === 'ready') this.ready = true;
    if (event.type === 'tap' || event.type === 'pulse') this.tap = event.tap;
    if (event.type === 'held-back') this.heldBack = event;
    if (event.type !== 'opened') return;
    this.opened = event;
    this.engine = event.engine;
    // The config's text is parsed here while the worker runs loaders.
    this.ruleOrigins = ruleOriginsOf(event, this.project, this.started.overlays);
  }

  get notices(): string[] {
    return [...this.noticesOfProject, ...this.legacyHashesNotice()];
  }

  /** The notices, without the one about the Node flag that we added. */
  get noticesOfProject(): string[] {
    return [
      ...describeNodeInUse(this.started.node),
      ...describeGaps(this.project),
      ...(this.opened?.notices ?? []),
    ];
  }

  /** Says that the config did not come from the project's command, if that command failed. */
  get fallbackNotices(): string[] {
    const { commandFailure } = this.started;
    if (!commandFailure || !this.ready) return [];
    return [
      `Loader Chain loaded the config file directly, so the result may differ from the project's build. ${commandFailure.message}`,
    ];
  }

  get details(): Detail[] | undefined {
    const details = describeHeldBack(this.heldBack, this.project.root);
    const text = this.output.trimEnd();
    if (text !== '') {
      details.unshift({ kind: 'output', summary: "Output of the project's tools", text });
    }
    return details.length > 0 ? details : undefined;
  }

  /**
   * If an error was caused by a write that we kept from the disk, returns a failure that says so.
   * `file` is the file that has the error.
   */
  causedByUs(message: string, file = ''): Failure | undefined {
    const { root, launch } = this.project;
    const folders = (launch?.lines ?? []).flatMap(({ folder }) => folder ?? []);
    const ofFile = file === '' ? [] : [path.dirname(file)];
    return blameOnHeldBack(message, this.heldBack, [root, ...folders, ...ofFile]);
  }

  /** What is known of the setup, also when the config did not load. */
  get knownSetup(): Setup {
    const { root, config = this.refusedConfig, overrides, fallback, launch } = this.project;
    const {
      configName,
      mode = 'unknown',
      env = [],
      nodeEnv,
    } = { ...fallback?.flags, ...overrides };
    const setup = this.opened?.setup ?? { root, config, configName, mode, env, nodeEnv };
    const tool = fallback ? undefined : launch?.tool;
    return { ...setup, command: launch?.command, tool, node: this.started.node };
  }

  /**
   * Adds the config's location to a failure to load it, and the failure of the project's command if
   * that differs.
   */
  placed(given: Failure): Failure {
    if (given.kind !== 'config') return given;
    this.refusedConfig ??= given.configFile;
    const failure = placeRefusal(given, this.project, this.started.overlays);
    const ownFault = this.causedByUs(failure.message);
    if (ownFault) return ownFault;
    const { project } = this;
    const { commandFailure } = this.started;
    const { message, location = project.config ? { file: project.config } : undefined } = failure;
    const differs = commandFailure && !this.ready && commandFailure.message !== message;
    return {
      ...failure,
      location,
      message: differs ? `${message}\n\n${commandFailure.message}` : message,
    };
  }

  /**
   * The settings that the bundler refuses or ignores. They are reported even if another engine then
   * ran the config.
   */
  async refusalBeside(failure: Failure | undefined): Promise<Refusal | undefined> {
    const { opened, started } = this;
    const settings = started.commandFailure?.refused ?? failure?.refused;
    if (settings) return { settings, isIgnored: false };
    if (!opened?.ignored?.length) return undefined;
    const origins = [...(await this.ruleOrigins)];
    const rules = new Map(
      origins.flatMap(([rule, it]) => (it.location ? [[rule, it.location] as const] : [])),
    );
    const places = { config: opened.setup.config, rules, overlays: started.overlays };
    return { settings: withLines(opened.ignored, places), isIgnored: true };
  }

  /** `tail` is the end of what the process printed. */
  interruptedBy({ kind, what, code }: Interruption, tail: string): Failure {
    if (kind === 'cancelled') return CANCELLED;
    if (this.ready) {
      const who =
        this.tap && kind === 'timeout'
          ? describeTap(this.tap)
          : 'The bundler, a plugin or something that a loader left running';
      return {
        kind,
        message: `${who} ${what}.`,
        hint: kind === 'timeout' ? TIMEOUT_HINT : undefined,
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
    const whatHappened =
      kind === 'timeout'
        ? `${what}, and had not started webpack by then`
        : code === 0
          ? 'ended without calling webpack'
          : `${describeExit({ what, code })} before it had started webpack`;
    return this.placed({
      kind: 'config',
      code: kind === 'crash' && code === 0 ? 'bundler-not-called' : undefined,
      message: commandMessage(launch.command, whatHappened, tail),
      hint:
        this.newerNodeHint() ??
        hint ??
        (code === 127 ? "Install the project's dependencies." : undefined),
    });
  }

  /**
   * The notice that we added `--openssl-legacy-provider`. webpack 4.47 brings its own MD4, so it
   * gets no notice.
   */
  private legacyHashesNotice(): string[] {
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
    const advice =
      source === 'command line'
        ? 'Run Loader Chain with such a Node.'
        : 'Name such a Node in the setting loaderChain.nodePath.';
    return `${tool} needs Node ${nodeRange}, and this is ${version}. ${advice}`;
  }
}

export function describeExit({ what, code }: Pick<Interruption, 'what' | 'code'>): string {
  return code === undefined ? what : `failed with exit code ${code}`;
}

export function commandMessage(command: string, whatHappened: string, tail: string): string {
  return `The command \`${command}\` ${whatHappened}.${tail && ` Its output ends:\n${tail}`}`;
}
