// The one judge of what an edit does to the project as a whole: to each build's config, and to its output.
import type { OtherFile } from '../../model/finding';
import { isInstalled } from '../../model/format';
import type { Build } from '../../model/project';
import { withLocalImports } from '../../source/local-imports';
import { nameOf, type Site } from '../inspect/plan';
import { BuildRecord } from '../workers/build-record';
import type { Dispatcher } from '../workers/dispatcher';
import type { RunOptions } from '../workers/orders';
import { effectOnBuild, type Intent, type SeenBuild } from './build-effects';
import { ConfigGuard } from './config-guard';
import type { Objection } from './judge';
import type { Attempt } from './search';

/** The builds that an edit must not harm. */
export interface Builds {
  /** Those that are built with it. */
  checked: Build[];
  /** Those whose configs are evaluated with it. */
  listed: Build[];
}

/** Whoever makes one must `clear` it, which frees the records that it has made. */
export class ProjectJudge {
  readonly guard: ConfigGuard;
  private readonly unedited = new Map<Site, Promise<SeenBuild>>();
  private readonly records: BuildRecord[] = [];
  private foundSites?: Promise<Site[]>;
  private readonly options: RunOptions;

  constructor(
    private readonly dispatcher: Dispatcher,
    /** The config that has the symptom. */
    readonly site: Site,
    private readonly builds: Builds,
    { timeout, signal }: RunOptions,
    /** Its build, where a check has made it already. */
    built?: SeenBuild,
  ) {
    this.options = { timeout, signal };
    this.guard = new ConfigGuard(dispatcher, site.build, builds.listed, this.options);
    if (built) this.unedited.set(site, Promise.resolve(built));
  }

  /** The build without any edit. */
  before(site = this.site): Promise<SeenBuild> {
    const known =
      this.unedited.get(site) ?? this.dispatcher.aside({}, (it) => this.build(it, site));
    this.unedited.set(site, known);
    return known;
  }

  /** It must be the first job of `edited`, whose worker can then inspect files. */
  async withRebuilt<T>(edited: Dispatcher, work: (after: SeenBuild) => Promise<T>): Promise<T> {
    const after = await this.build(edited, this.site);
    return work(after).finally(() => after.record.clear());
  }

  async objectionToConfig(edited: Dispatcher, attempt: Attempt): Promise<Objection | undefined> {
    if (!this.isToConfig(attempt)) return undefined;
    const repairs = attempt.steps.map(({ repair }) => repair);
    const why = await this.guard.objectionTo({
      dispatcher: edited,
      results: attempt.results,
      repairs,
    });
    return why === undefined ? undefined : { why };
  }

  /** Each module of each checked build that comes out differently, or why the edit is no fix. */
  async effectOnBuilds(
    after: SeenBuild,
    { results }: Attempt,
    intent: Intent,
  ): Promise<Objection | OtherFile[]> {
    const effects = effectOnBuild(await this.before(), after, intent);
    if (!Array.isArray(effects)) return effects;
    for (const site of await this.otherSites()) {
      const { root } = site.build.project;
      const isReached = (file: string) =>
        file.startsWith(root) || !file.startsWith(this.site.build.project.root);
      if (!Object.keys(results).some(isReached)) continue;
      const [old, now] = await Promise.all([
        this.before(site),
        this.dispatcher.aside(results, (edited) => this.build(edited, site)),
      ]);
      const more = effectOnBuild(old, now, intent);
      now.record.clear();
      if (!Array.isArray(more)) {
        return { why: `in the build "${nameOf(site.build, site.part)}", ${more.why}` };
      }
      effects.push(...more.filter(({ file }) => !effects.some((it) => it.file === file)));
    }
    return effects;
  }

  /** The other configs of the checked builds. */
  otherSites(): Promise<Site[]> {
    return (this.foundSites ??= this.findOtherSites());
  }

  clear(): void {
    for (const record of this.records) record.clear();
  }

  private async build(dispatcher: Dispatcher, { build, part }: Site): Promise<SeenBuild> {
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

  /** A replaced text, or a setting, may as well be in a source file or a compiler's settings. */
  private isToConfig({ steps, results }: Attempt): boolean {
    const { config } = this.site.build.project;
    const ofConfig =
      config === undefined || isInstalled(config) ? undefined : withLocalImports(config);
    return (
      Object.keys(results).some((it) => ofConfig?.has(it)) ||
      steps
        .flatMap(({ repair }) => repair.changes)
        .some((it) => ('at' in it ? 'mayBeElsewhere' in it : !('file' in it)))
    );
  }

  private async findOtherSites(): Promise<Site[]> {
    const sites: Site[] = [];
    for (const build of this.builds.checked) {
      const { configs = [] } = await this.guard.evaluationOf(build.project);
      const isNarrowed = build.project.overrides.configName !== undefined || configs.length < 2;
      const parts = isNarrowed ? [undefined] : configs.map(({ name }) => name);
      const ownPart = isNarrowed ? undefined : (this.site.part ?? parts[0]);
      const isOwn = (part: string | undefined) =>
        build.id === this.site.build.id && part === ownPart;
      sites.push(...parts.filter((it) => !isOwn(it)).map((part) => ({ build, part })));
    }
    return sites;
  }
}
