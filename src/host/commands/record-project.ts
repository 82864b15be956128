// Builds each config of a project in memory, and keeps the records.
import type { Failure } from '../../model/failure';
import { isInstalled } from '../../model/format';
import type { Discovery } from '../../model/project';
import type { Opened } from '../../model/protocol';
import { isSettingsFile } from '../../model/settings';
import type { BuildFiles } from '../fix/history/setup-changes';
import { fileOf, snapshotOf, type RecordedBuild, type BuildSnapshot } from '../fix/snapshot';
import { forEachConfig, isPastLastCall, withBuildNames } from '../inspect/build-configs';
import { describeLeftOut, makePlan, type BuildConfig } from '../inspect/plan';
import { BuildRecord } from '../workers/build-record';
import type { Dispatcher } from '../workers/dispatcher';
import type { RunOptions } from '../workers/orders';

export interface BuiltConfig extends RecordedBuild {
  buildConfig: BuildConfig;
  opened?: Opened;
}

/**
 * The records of all configs of a project. Call `clear` when done, to free their temporary files.
 */
export class ProjectRecord {
  readonly configs: BuiltConfig[] = [];
  readonly notices: string[] = [];
  /**
   * Why a build did not finish. Errors of single modules do not count: they are part of the record.
   */
  stop?: Failure;
  private madeSnapshot?: BuildSnapshot;

  static async make(
    dispatcher: Dispatcher,
    discovery: Discovery,
    options: RunOptions,
  ): Promise<ProjectRecord> {
    const project = new ProjectRecord();
    const plan = await makePlan(dispatcher, discovery, options);
    project.notices.push(...plan.notices, ...describeLeftOut(plan));
    const visit = async (own: Dispatcher, buildConfig: BuildConfig) => {
      const record = new BuildRecord({ keepsAssets: true });
      const { report, opened, evaluated, commandFailure } = await own.check(
        buildConfig.build.project,
        buildConfig.part,
        { ...options, record },
      );
      if (isPastLastCall(buildConfig.build, report.error)) return undefined;
      const setup = withBuildNames(report.setup, buildConfig.build, plan);
      project.configs.push({
        buildConfig,
        opened,
        evaluated,
        record,
        report: { ...report, setup },
      });
      // An error that belongs to no module, such as a missing entry, leaves nothing to compare.
      const general = report.errors.find((it) => fileOf(it) === undefined || it.isEntry);
      project.stop ??=
        record.failure?.failure ??
        commandFailure ??
        (report.errors.length === 0
          ? report.error
          : general && { kind: 'build', message: general.message });
      return opened;
    };
    await forEachConfig(dispatcher, plan, visit, { isWholeBuild: true });
    return project;
  }

  get snapshot(): BuildSnapshot {
    return (this.madeSnapshot ??= snapshotOf(this.configs));
  }

  get files(): BuildFiles {
    const stored = this.configs.flatMap(({ record }) =>
      [...record.modules.values()].map((module) => ({ record, module })),
    );
    const loaders = new Set(
      stored.flatMap(({ record, module }) => record.loadersOf(module).map(({ path }) => path)),
    );
    const programs = [
      ...this.configs.flatMap(({ opened }) => opened?.configFiles ?? []),
      ...loaders,
    ].filter((it) => !isInstalled(it));
    const parts = stored
      .flatMap(({ module }) => module.steps.flatMap(({ dependencies }) => dependencies))
      .filter((it) => !isSettingsFile(it) && !/\.[cm]?js$|package\.json$/.test(it));
    const { files, assets } = this.snapshot;
    return {
      programs,
      sources: new Set(
        [...files.keys(), ...parts, ...assets.flatMap(({ from }) => from ?? [])].filter(
          (it) => !it.endsWith('package.json'),
        ),
      ),
      outputFolders: [...new Set(assets.map(({ folder }) => folder))],
    };
  }

  /** The first config that builds this file. */
  buildConfigOf(file: string): BuildConfig | undefined {
    const has = ({ report }: BuiltConfig) =>
      report.modules.some(({ resourcePath }) => resourcePath === file);
    return (this.configs.find(has) ?? this.configs[0])?.buildConfig;
  }

  clear(): void {
    for (const { record } of this.configs) record.clear();
  }
}

/**
 * Turns the failure of a build into the failure of a job that needed its record. `summary` goes
 * before its message.
 */
export function asUnusable(stop: Failure, summary: string): Failure {
  const kind = stop.kind === 'cancelled' || stop.kind === 'internal' ? stop.kind : 'config';
  return { ...stop, kind, message: `${summary} ${stop.message}` };
}
