// Judges what an edit does to the project as a whole: to each build's config, and to its output.
import type { OtherFile } from '../../model/finding';
import { isInstalled } from '../../model/format';
import type { Build } from '../../model/project';
import { withLocalImports } from '../../source/local-imports';
import { isInside } from '../../source/paths';
import { nameOf } from '../inspect/build-configs';
import type { BuildConfig } from '../inspect/plan';
import { BuildRecord } from '../workers/build-record';
import type { Dispatcher } from '../workers/dispatcher';
import type { RunOptions } from '../workers/orders';
import { effectOnBuild, type Intent, type SeenBuild } from './build-effects';
import { ConfigGuard } from './config-guard';
import type { Objection } from './judge';
import type { FixAttempt } from './search';

/** The builds that an edit must not harm. */
export interface Builds {
  /** The builds that are run in full with the edit. */
  checked: Build[];
  /** The builds whose configs are only evaluated with the edit. */
  listed: Build[];
}

/** Call `clear` when done, to free the records that it has made. */
export class ProjectJudge {
  readonly guard: ConfigGuard;
  private readonly unedited = new Map<BuildConfig, Promise<SeenBuild>>();
  private readonly records: BuildRecord[] = [];
  private foundConfigs?: Promise<BuildConfig[]>;
  private readonly options: RunOptions;

  constructor(
    private readonly dispatcher: Dispatcher,
    /** The config that has the symptom. */
    readonly buildConfig: BuildConfig,
    private readonly builds: Builds,
    { timeout, signal }: RunOptions,
    /** That config's build, if a check has already made it. */
    built?: SeenBuild,
  ) {
    this.options = { timeout, signal };
    this.guard = new ConfigGuard(dispatcher, buildConfig.build, builds.listed, this.options);
    if (built) this.unedited.set(buildConfig, Promise.resolve(built));
  }

  /** The build without any edit. */
  before(buildConfig = this.buildConfig): Promise<SeenBuild> {
    const known =
      this.unedited.get(buildConfig) ??
      this.dispatcher.aside({}, (it) => this.build(it, buildConfig));
    this.unedited.set(buildConfig, known);
    return known;
  }

  /**
   * Builds with the edit, and calls `work` with the result. This must be the first job of `edited`,
   * whose worker can then inspect files.
   */
  async withRebuilt<T>(edited: Dispatcher, work: (after: SeenBuild) => Promise<T>): Promise<T> {
    const after = await this.build(edited, this.buildConfig);
    return work(after).finally(() => after.record.clear());
  }

  async objectionToConfig(edited: Dispatcher, attempt: FixAttempt): Promise<Objection | undefined> {
    if (!this.isToConfig(attempt)) return undefined;
    const suggestions = attempt.steps.map(({ suggestion }) => suggestion);
    const why = await this.guard.objectionTo({
      dispatcher: edited,
      results: attempt.results,
      suggestions,
    });
    return why === undefined ? undefined : { why };
  }

  /** Each module of each checked build that comes out differently, or why the edit is no fix. */
  async effectOnBuilds(
    after: SeenBuild,
    { results }: FixAttempt,
    intent: Intent,
  ): Promise<Objection | OtherFile[]> {
    const effects = effectOnBuild(await this.before(), after, intent);
    if (!Array.isArray(effects)) return effects;
    for (const buildConfig of await this.otherConfigs()) {
      const { root } = buildConfig.build.project;
      const isReached = (file: string) =>
        isInside(root, file) || !isInside(this.buildConfig.build.project.root, file);
      if (!Object.keys(results).some(isReached)) continue;
      const [old, now] = await Promise.all([
        this.before(buildConfig),
        this.dispatcher.aside(results, (edited) => this.build(edited, buildConfig)),
      ]);
      const more = effectOnBuild(old, now, intent);
      now.record.clear();
      if (!Array.isArray(more)) {
        return {
          why: `in the build "${nameOf(buildConfig.build, buildConfig.part)}", ${more.why}`,
        };
      }
      effects.push(...more.filter(({ file }) => !effects.some((it) => it.file === file)));
    }
    return effects;
  }

  /** The other configs of the checked builds. */
  otherConfigs(): Promise<BuildConfig[]> {
    return (this.foundConfigs ??= this.findOtherConfigs());
  }

  clear(): void {
    for (const record of this.records) record.clear();
  }

  private async build(dispatcher: Dispatcher, { build, part }: BuildConfig): Promise<SeenBuild> {
    const record = new BuildRecord();
    this.records.push(record);
    const { report, commandFailure } = await dispatcher.check(build.project, part, {
      ...this.options,
      record,
    });
    return {
      report: commandFailure ? { ...report, errors: [], error: commandFailure } : report,
      record,
      overlays: dispatcher.overlays,
    };
  }

  /**
   * Whether an attempt edits the bundler's config, as opposed to a source file or a compiler's
   * settings file.
   */
  private isToConfig({ steps, results }: FixAttempt): boolean {
    const { config } = this.buildConfig.build.project;
    const ofConfig =
      config === undefined || isInstalled(config) ? undefined : withLocalImports(config);
    return (
      Object.keys(results).some((it) => ofConfig?.has(it)) ||
      steps
        .flatMap(({ suggestion }) => suggestion.changes)
        .some((it) => ('at' in it ? 'mayBeElsewhere' in it : !('file' in it)))
    );
  }

  private async findOtherConfigs(): Promise<BuildConfig[]> {
    const buildConfigs: BuildConfig[] = [];
    for (const build of this.builds.checked) {
      const { configs = [] } = await this.guard.evaluationOf(build.project);
      const isNarrowed = build.project.overrides.configName !== undefined || configs.length < 2;
      const parts = isNarrowed ? [undefined] : configs.map(({ name }) => name);
      const ownPart = isNarrowed ? undefined : (this.buildConfig.part ?? parts[0]);
      const isOwn = (part: string | undefined) =>
        build.id === this.buildConfig.build.id && part === ownPart;
      buildConfigs.push(...parts.filter((it) => !isOwn(it)).map((part) => ({ build, part })));
    }
    return buildConfigs;
  }
}
