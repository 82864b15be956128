// Finds the changed lines behind each entry of a diff.
import path from 'node:path';
import type { DiffCause } from '../../model/diff-report';
import { FailureError } from '../../model/failure';
import type { Overlays } from '../../model/job';
import type { Discovery } from '../../model/project';
import { textOf } from '../../model/content';
import { allTraces, type Trace } from '../../model/trace';
import { compareBuilds, withoutRuleNumbers, type BuildDifference } from '../fix/compare-builds';
import { findCausingHunks, type Probe } from '../fix/history/causing-hunks';
import { describeHunk, withoutHunks, type Hunk } from '../fix/history/hunks';
import { isLikelyRead } from '../fix/history/setup-changes';
import { commitOf, type Revision } from '../project/git';
import type { Dispatcher } from '../workers/dispatcher';
import type { RunOptions } from '../workers/orders';
import type { DetailedDiffEntry } from './diff-entries';
import { ProjectRecord } from './record-project';

/** Each entry needs builds of its own, so only this many are traced to a line. */
export const MOST_ENTRIES_SEARCHED = 12;
const MOST_LINES_SHOWN = 12;

export interface History {
  revision: Revision;
  hunks: Hunk[];
  /** The builds that the project has with these files in place of today's. */
  discover(overlays: Overlays): Discovery;
}

export class CauseSearch {
  readonly causes: DiffCause[] = [];
  private readonly inspected = new Map<string, Promise<Map<DetailedDiffEntry, string>>>();
  private readonly built = new Map<string, Promise<BuildDifference | undefined>>();
  private searched: DetailedDiffEntry[] = [];

  constructor(
    private readonly dispatcher: Dispatcher,
    private readonly history: History,
    private readonly builds: { old: ProjectRecord; today: ProjectRecord },
    private readonly options: RunOptions,
  ) {}

  async explain(entries: DetailedDiffEntry[]): Promise<void> {
    this.searched = entries.slice(0, MOST_ENTRIES_SEARCHED);
    for (const entry of this.searched) {
      const culprits = await this.search(await this.probeFor(entry));
      if (this.options.signal?.aborted) return;
      entry.causes = culprits.map((it) =>
        this.add(
          it,
          entry.modules.map(({ file }) => file),
        ),
      );
    }
  }

  /** Finds the changed lines that keep today's build from finishing. */
  async explainStop(): Promise<void> {
    const culprits = await this.search(async (files) => (await this.build(files)) !== undefined);
    if (this.options.signal?.aborted) return;
    for (const hunk of culprits) this.add(hunk, []);
  }

  private search(probe: Probe): Promise<Hunk[]> {
    return findCausingHunks(this.history.hunks, isLikelyRead, (files) => {
      this.options.onProgress?.({
        activity: 'Looking for the line',
        message: 'taking changes back',
      });
      return probe(files);
    });
  }

  private add(hunk: Hunk, modules: string[]): number {
    const { file, line, diff, text } = describeHunk(hunk);
    const known = this.causes.find((it) => it.file === file && it.line === line);
    if (known) known.modules.push(...modules);
    else {
      const commit = text ? commitOf(this.history.revision, file, text) : undefined;
      this.causes.push({ file, line, modules, diff: diff.slice(0, MOST_LINES_SHOWN), commit });
    }
    return known ? this.causes.indexOf(known) : this.causes.length - 1;
  }

  /**
   * Chooses how to test whether an entry's difference is gone. Inspecting one module is quick, so
   * the whole project is built only if one module cannot show it.
   */
  private async probeFor(entry: DetailedDiffEntry): Promise<Probe> {
    const { hunks } = this.history;
    const inWholeBuild: Probe = async (files) => {
      const left = await this.build(files);
      return left !== undefined && !hasAny(entry, left);
    };
    const [only, another] = hunks;
    if (
      !isOfOneModule(entry) ||
      (!another && only && only.added.length + only.removed.length <= 2)
    ) {
      return inWholeBuild;
    }
    const [was, is] = await Promise.all([this.inspect(withoutHunks(hunks)), this.inspect({})]);
    if (was.get(entry) === is.get(entry)) return inWholeBuild;
    return async (files) => (await this.inspect(files)).get(entry) === was.get(entry);
  }

  /**
   * The output of the first module of each entry, with these files. One worker inspects them all.
   */
  private inspect(files: Overlays): Promise<Map<DetailedDiffEntry, string>> {
    const { timeout, signal } = this.options;
    return once(this.inspected, files, () =>
      this.dispatcher.aside(files, async (aside) => {
        const outputs = new Map<DetailedDiffEntry, string>();
        const chosen = this.discover(files)?.chosen ?? [];
        for (const entry of this.searched.filter(isOfOneModule)) {
          const buildConfig = this.builds.today.buildConfigOf(entry.files[0] ?? '');
          const build = chosen.find(({ name }) => name === buildConfig?.build.name) ?? chosen[0];
          const [importer] = entry.importers ?? [];
          if (!build || !importer) continue;
          const { trace } = await aside.inspect(
            build.project,
            { ...importer, part: buildConfig?.part },
            { timeout, signal },
          );
          outputs.set(entry, outputOf(trace));
        }
        return outputs;
      }),
    );
  }

  /**
   * How the whole build with these files differs from the old build. Undefined if it does not
   * finish.
   */
  private build(files: Overlays): Promise<BuildDifference | undefined> {
    const { timeout, signal } = this.options;
    return once(this.built, files, async () => {
      const discovery = this.discover(files);
      if (!discovery) return undefined;
      const record = await this.dispatcher.aside(files, (it) =>
        ProjectRecord.make(it, discovery, { timeout, signal }),
      );
      const difference = record.stop
        ? undefined
        : compareBuilds(this.builds.old.snapshot, record.snapshot);
      record.clear();
      return difference;
    });
  }

  /**
   * Undefined if discovery fails: reverting only part of a change may leave a package.json that
   * does not parse.
   */
  private discover(files: Overlays): Discovery | undefined {
    try {
      return this.history.discover(files);
    } catch (error) {
      if (error instanceof FailureError) return undefined;
      throw error;
    }
  }
}

const isOfOneModule = ({ modules: [first] }: DetailedDiffEntry) =>
  first !== undefined && first.change !== 'added' && first.change !== 'removed';

function hasAny(
  { modules: [module], assets: [asset] }: DetailedDiffEntry,
  left: BuildDifference,
): boolean {
  if (module) return left.modules.some(({ file }) => file === module.file);
  return left.assets.some(
    ({ change, old, now, follows }) =>
      !follows &&
      (asset?.old
        ? old === asset.old && change === asset.change
        : change === 'added' &&
          path.extname(now?.name ?? '') === path.extname(asset?.now?.name ?? '')),
  );
}

function outputOf(trace: Trace): string {
  return JSON.stringify(
    allTraces(trace).map(({ moduleType, result, error }) => [
      moduleType,
      withoutRuleNumbers(textOf(result)),
      error?.kind,
    ]),
  );
}

function once<Value>(known: Map<string, Value>, files: Overlays, make: () => Value): Value {
  const key = JSON.stringify(Object.entries(files).sort());
  const value = known.get(key) ?? make();
  known.set(key, value);
  return value;
}
