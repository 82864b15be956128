// Shows what a change of the set-up does to the build: today's sources, built twice.
import { emptyDiffReport, type DiffReport } from '../../model/diff-report';
import { CANCELLED, FailureError } from '../../model/failure';
import { baseName, installedPackageOf, listed } from '../../model/format';
import { joinOverlays } from '../../model/job';
import { knownLoader } from '../../model/loaders';
import type { Choices, Discovery } from '../../model/project';
import { withFilesAs } from '../../source/files';
import { findInstalled } from '../../source/manifest';
import { compareBuilds } from '../fix/compare-builds';
import { withoutHunks } from '../fix/history/hunks';
import { SetupChanges, type BuildFiles } from '../fix/history/setup-changes';
import type { BuildSnapshot } from '../fix/snapshot';
import { findRevision } from '../project/git';
import type { Dispatcher } from '../workers/dispatcher';
import type { RunOptions } from '../workers/orders';
import { CauseSearch, MOST_ENTRIES_SEARCHED, type History } from './diff-causes';
import { entriesOf, type DetailedDiffEntry } from './diff-entries';
import { asUnusable, ProjectRecord } from './record-project';
import { dependenciesOf, snapshotOfSaved, toSavedBuild, type SavedBuild } from './saved-build';

/** What today's build is compared with. */
export type OtherBuild = { name: string } & (
  { revision: string } | { choices: Choices } | { saved: SavedBuild }
);
type Find = (choices?: Choices) => Discovery;

export async function diffProject(
  dispatcher: Dispatcher,
  find: Find,
  other: OtherBuild,
  options: RunOptions = {},
): Promise<DiffReport> {
  const startedAt = Date.now();
  const diff = new Diff(dispatcher, find, other.name, options);
  try {
    if ('revision' in other) await diff.withRevision(other.revision);
    else if ('saved' in other) await diff.withSaved(other.saved);
    else await diff.withBuild(other.choices);
  } finally {
    diff.clear();
  }
  const { report } = diff;
  return {
    ...report,
    error: options.signal?.aborted ? CANCELLED : report.error,
    ms: Date.now() - startedAt,
  };
}

export async function saveBuild(
  dispatcher: Dispatcher,
  discovery: Discovery,
  options: RunOptions,
): Promise<SavedBuild> {
  const project = await ProjectRecord.make(dispatcher, discovery, options);
  try {
    if (project.stop) {
      throw new FailureError(
        asUnusable(project.stop, 'The build does not finish, so there is nothing to save.'),
      );
    }
    return toSavedBuild(project, rootOf(discovery));
  } finally {
    project.clear();
  }
}

const rootOf = ({ workspaceRoot, chosen }: Discovery) => workspaceRoot ?? chosen[0].project.root;

class Diff {
  readonly report: DiffReport;
  private readonly records: ProjectRecord[] = [];
  private readonly discovery: Discovery;

  constructor(
    private readonly dispatcher: Dispatcher,
    private readonly find: Find,
    name: string,
    private readonly options: RunOptions,
  ) {
    this.discovery = find();
    this.report = { ...emptyDiffReport(), with: name, workspaceRoot: this.discovery.workspaceRoot };
  }

  async withRevision(name: string): Promise<void> {
    const { dispatcher, discovery, report } = this;
    const revision = findRevision(rootOf(discovery), name);
    const changes = new SetupChanges(revision, dispatcher.overlays);
    const lockfiles = changes.changedLockfiles.map(baseName);
    if (lockfiles.length > 0) {
      report.notices.push(
        `${listed(lockfiles)} differs from ${name}, and both builds ran with the packages that are installed now. To compare an upgrade, run diff --save FILE before it.`,
      );
    }
    const discover: History['discover'] = (files) =>
      withFilesAs(joinOverlays(dispatcher.overlays, files), () => this.find());
    const buildWithout = (hunks: History['hunks']) => {
      const files = withoutHunks(hunks);
      return hunks.length > 0
        ? dispatcher.aside(files, (it) => this.record(it, discover(files), false))
        : undefined;
    };

    // Only the builds tell which files are sources and which are set-up. Guess first, so that both
    // builds can run at once, and then check the guess.
    const programs = discovery.chosen.flatMap(({ project }) => project.config ?? []);
    const atFirst = { programs, sources: new Set<string>(), outputFolders: [] };
    let hunks = changes.hunksFor(atFirst);
    const [today, guessed] = await Promise.all([
      this.record(dispatcher, discovery),
      buildWithout(hunks),
    ]);
    let old = guessed ?? today;
    for (let round = 0; round < 2; round++) {
      const files = joined(atFirst, today.files, old.files);
      const known = changes.hunksFor(files);
      const isGuessRight =
        known.every((it) => hunks.includes(it)) &&
        !hunks.some(({ of }) => files.sources.has(of.file));
      hunks = known;
      if (isGuessRight) break;
      old = (await buildWithout(hunks)) ?? today;
    }
    if (hunks.length === 0) {
      report.notices.push(
        `No config or settings file differs from ${name}. Both builds use the current sources, so changes to source files do not count.`,
      );
    }

    const search = new CauseSearch(
      dispatcher,
      { revision, hunks, discover },
      { old, today },
      this.options,
    );
    const entries = this.compare(today, old);
    if (today.stop && !old.stop) await search.explainStop();
    await search.explain(entries);
    report.causes = search.causes;
    if (entries.length > MOST_ENTRIES_SEARCHED) {
      report.notices.push(
        `Only the first ${MOST_ENTRIES_SEARCHED} differences were traced to a line.`,
      );
    }
    this.list(entries);
  }

  async withBuild(choices: Choices): Promise<void> {
    const other = this.find(choices);
    const [today, old] = await Promise.all([
      this.record(this.dispatcher, this.discovery),
      this.record(this.dispatcher, other, false),
    ]);
    // Two different builds are expected to write to different folders, so folders are not compared.
    const inNoFolder = (it: BuildSnapshot) => ({
      ...it,
      assets: it.assets.map((asset) => ({ ...asset, folder: '' })),
    });
    this.list(
      this.compare(today, old, () => [inNoFolder(old.snapshot), inNoFolder(today.snapshot)]),
    );
  }

  async withSaved(saved: SavedBuild): Promise<void> {
    const { report } = this;
    const root = rootOf(this.discovery);
    const today = await this.record(this.dispatcher, this.discovery);
    const entries = this.compare(today, undefined, () => {
      const now = toSavedBuild(today, root);
      const [was, is] = [
        new Map(Object.entries(saved.packages)),
        new Map(Object.entries(now.packages)),
      ];
      report.packages = [...new Set([...was.keys(), ...is.keys()])]
        .map((name) => ({ name, was: was.get(name), is: is.get(name) }))
        .filter((it) => it.was !== it.is);
      return [snapshotOfSaved(saved, root), snapshotOfSaved(now, root)];
    });
    for (const entry of entries) {
      const { step = report.engine.name } = entry;
      const folder = findInstalled(step, root)?.path.slice(0, -'package.json'.length);
      const { needs = [], addOns = [] } = knownLoader(step);
      const related = [
        step,
        ...needs,
        ...addOns,
        ...(folder === undefined ? [] : dependenciesOf(folder)),
      ];
      const isOwnPackage = (name: string) =>
        entry.files.some((it) => installedPackageOf(it)?.name === name);
      entry.packages = report.packages
        .map(({ name }) => name)
        .filter((it) => related.includes(it) || isOwnPackage(it));
    }
    this.list(entries);
  }

  clear(): void {
    for (const record of this.records) record.clear();
  }

  private async record(
    dispatcher: Dispatcher,
    discovery: Discovery,
    isToday = true,
  ): Promise<ProjectRecord> {
    const { timeout, signal } = this.options;
    const record = await ProjectRecord.make(
      dispatcher,
      discovery,
      isToday ? this.options : { timeout, signal },
    );
    this.records.push(record);
    return record;
  }

  private compare(
    today: ProjectRecord,
    old: ProjectRecord | undefined,
    snapshots?: () => [BuildSnapshot, BuildSnapshot],
  ): DetailedDiffEntry[] {
    const { report } = this;
    const reports = [today, ...(old ? [old] : [])].flatMap(({ configs }) =>
      configs.map((it) => it.report),
    );
    const { engine = report.engine, setup } = reports[0] ?? {};
    Object.assign(report, { engine, setup, moduleCount: today.snapshot.files.size });
    report.notices.push(...today.notices);
    report.notLookedAt = [...new Set(reports.flatMap(({ notLookedAt = [] }) => notLookedAt))];
    const stop = today.stop ?? old?.stop;
    if (stop) {
      const subject = today.stop ? "Today's build" : `The build of ${report.with}`;
      report.error = asUnusable(
        stop,
        `${subject} does not finish, so there is nothing to compare.`,
      );
    }
    const unrecorded = reports.find((it) => it.engine.name === 'turbopack');
    if (unrecorded) {
      report.error ??= {
        kind: 'unsupported',
        message: 'Turbopack gives no record of a whole build to compare.',
        hint: 'Compare one file, with inspect --compare.',
      };
    }
    if (report.error) return [];
    const [before, after] = snapshots?.() ?? [(old ?? today).snapshot, today.snapshot];
    return entriesOf(compareBuilds(before, after), before, after);
  }

  private list(entries: DetailedDiffEntry[]): void {
    const { report } = this;
    for (const { modules, assets, ...entry } of entries) {
      report.entries.push(entry);
      for (const { file, change } of modules) {
        if (change === 'layout') report.layoutOnly.push(file);
        else report.modules.push({ file, change, step: entry.step });
      }
      for (const { change, old, now } of assets) {
        report.assets.push({
          name: (now ?? old)?.name ?? '',
          change,
          was: change === 'renamed' ? old?.name : undefined,
        });
      }
    }
  }
}

function joined(...all: BuildFiles[]): BuildFiles {
  return {
    programs: all.flatMap(({ programs }) => programs),
    sources: new Set(all.flatMap(({ sources }) => [...sources])),
    outputFolders: all.flatMap(({ outputFolders }) => outputFolders),
  };
}
