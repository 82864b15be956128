// Judges an edit by comparing the records of a whole build without it and with it.
import type { Problem } from '../../model/build-report';
import type { OtherFile } from '../../model/finding';
import { isInstalled, listedBriefly, withoutRoot } from '../../model/format';
import type { Overlays } from '../../model/job';
import type { Trace } from '../../model/trace';
import { firstLine } from '../checks/check';
import { ProjectDisk } from '../checks/disk';
import { examineRecorded } from '../checks/examine-recorded';
import { withoutSilenced } from '../checks/silenced';
import { RecordTrees } from '../workers/record-trees';
import { compareBuilds } from './compare-builds';
import { effectOn, type Objection } from './judge';
import { fileOf, snapshotOf, type RecordedBuild } from './snapshot';

/** What the edit is allowed to do. */
export interface Intent {
  /** The files that the edit is meant for, which have been judged already. */
  judged: string[];
  /** A loader that is meant to change other files too. */
  loaderForAll?: string;
  /** Errors that show only once the build gets further do not count against the edit. */
  isCertain?: boolean;
  /** No module may come out differently at all. */
  keepsCode?: boolean;
}

/** A recorded build, with the overlays that it was built with. */
export interface SeenBuild extends RecordedBuild {
  overlays: Overlays;
}

export function effectOnBuild(
  before: SeenBuild,
  after: SeenBuild,
  { judged, loaderForAll, isCertain, keepsCode }: Intent,
): Objection | OtherFile[] {
  const { report } = after;
  const root = report.setup?.root;
  const hasFailed = before.report.error !== undefined;
  if (report.error && report.errors.length === 0) {
    const isAsBefore = before.report.error?.message === report.error.message;
    return isAsBefore ? [] : { why: `the build then stops: ${firstLine(report.error.message)}` };
  }
  const hasNotRun = hasFailed && before.report.errors.length === 0;
  const fresh = (hasNotRun && isCertain ? [] : report.errors).find(
    (it) => hasNotRun || !hasFailed || (fileOf(it) === undefined && !isKnown(it, before)),
  );
  if (fresh) return { why: `the build then fails: ${firstLine(fresh.message)}` };
  if (hasNotRun) return [];

  const difference = compareBuilds(snapshotOf([before]), snapshotOf([after]));
  const modules = difference.modules.flatMap(({ file, change }) =>
    change === 'layout' ? [] : { file, change },
  );
  const lostAssets = difference.assets.flatMap(({ change, old, follows }) =>
    old && !follows && (change === 'removed' || change === 'renamed') && old.from === undefined
      ? old.name
      : [],
  );
  if (lostAssets.length > 0) return { why: `the build then lacks ${listedBriefly(lostAssets)}` };
  const [first] = keepsCode ? modules : [];
  if (first) return { why: `${withoutRoot(first.file, root)} then comes out differently` };
  const [old, now] = [new ModuleTraces(before), new ModuleTraces(after)];
  const effects: OtherFile[] = [];
  for (const { file, change } of modules.filter((it) => !judged.includes(it.file))) {
    const effectOnFile =
      change === 'removed' || change === 'added' || change === 'fails'
        ? effectOfPresence(file, change, after, hasFailed)
        : effectOnRecorded(old.of(file), now.of(file), change, loaderForAll);
    if (typeof effectOnFile === 'string') effects.push({ file, effect: effectOnFile });
    else if (effectOnFile) {
      return { ...effectOnFile, why: `${withoutRoot(file, root)} ${effectOnFile.why}` };
    }
  }
  return effects;
}

function isKnown({ message }: Problem, { report }: RecordedBuild): boolean {
  return report.errors.some((it) => firstLine(it.message) === firstLine(message));
}

function effectOfPresence(
  file: string,
  change: 'added' | 'removed' | 'fails',
  { report, record }: RecordedBuild,
  hasFailed: boolean,
): Objection | undefined {
  if (change === 'removed') {
    // A file may leave the module graph if a compiler now reads it as a part of another file.
    const isRead = () =>
      [...record.modules.values()].some(({ steps }) =>
        steps.some((it) => it.dependencies.includes(file)),
      );
    return isInstalled(file) || isRead() ? undefined : { why: 'is then no longer in the build' };
  }
  // Missing exports of a module that used to fail do not count, since they could not be seen
  // before.
  const error = report.errors.find((it) => fileOf(it) === file && !(hasFailed && it.exportName));
  return change === 'fails' && error
    ? { why: `then fails: ${firstLine(error.message)}` }
    : undefined;
}

function effectOnRecorded(
  before: Trace | undefined,
  after: Trace | undefined,
  change: 'mended' | 'output',
  loaderForAll: string | undefined,
): Objection | OtherFile['effect'] {
  const plain = change === 'mended' ? 'mended' : 'changed';
  const effect = before && after ? effectOn(before, after, loaderForAll) : plain;
  return effect === 'same' ? plain : effect;
}

/** The trace of any module of a record, with its findings. */
class ModuleTraces {
  private readonly trees: RecordTrees;
  private readonly byFile;
  private readonly errors: Map<string | undefined, Problem>;
  private readonly disk: ProjectDisk;

  constructor(private readonly build: SeenBuild) {
    const { record, report, overlays } = build;
    this.trees = new RecordTrees(record, report);
    this.byFile = new Map(this.trees.imported.toReversed().map((it) => [it.file, it]));
    this.errors = new Map(
      report.errors.filter((it) => !it.exportName).map((it) => [fileOf(it), it]),
    );
    this.disk = new ProjectDisk(report.setup?.root ?? '.', overlays);
  }

  of(file: string): Trace | undefined {
    const { stored, importers } = this.byFile.get(file) ?? {};
    if (!stored || !importers) return undefined;
    const { engine, setup } = this.build.report;
    const recorded = { ...this.trees.traceOf(stored), engine, setup };
    const [error] = [...this.trees.modulesBelow(stored)].flatMap(
      (it) => this.errors.get(it.file) ?? [],
    );
    if (error) return { ...recorded, error: { kind: 'loader', message: error.message } };
    const examined = examineRecorded(recorded, importers, this.disk).map(({ trace }) => trace);
    const [first = recorded] = examined;
    const findings = examined.flatMap((it) => it.findings);
    const { linkage, location } = first;
    return withoutSilenced({ ...first, linkage, location, findings }, file);
  }
}
