// "Who put this here?": searches the record of a project's build for a text, or from a place in its output.
import path from 'node:path';
import { CANCELLED, FailureError, type Failure } from '../../model/failure';
import { emptyFindReport, type FindReport, type WrittenPlace } from '../../model/find-report';
import { isInstalled, listed, plural } from '../../model/format';
import { LIMITS } from '../../model/limits';
import { groupBy } from '../../model/lists';
import type { Discovery } from '../../model/project';
import { ProjectDisk } from '../checks/disk';
import { appAt } from '../commands/apps';
import { asUnusable, ProjectRecord } from '../commands/record-project';
import type { Dispatcher } from '../workers/dispatcher';
import type { RunOptions } from '../workers/orders';
import { ConfigIndex } from './config-index';
import { TextPattern } from './text-pattern';
import { searchText, type Hit } from './text-search';
import { findFromPlace, newerSourceThan, readWrittenPlace } from './written-place';

export type Query = string | WrittenPlace;

/** Throws if the query cannot be answered, so that the user does not wait for a build first. */
export function checkQuery(query: Query): void {
  if (typeof query !== 'string') return void readWrittenPlace(query);
  if (query.trim() === '') {
    throw new FailureError({ kind: 'usage', message: 'The text to find is empty.' });
  }
  if (query.length <= LIMITS.foundText) return;
  throw new FailureError({
    kind: 'limit',
    message: `The text has ${query.length} characters, and the limit is ${LIMITS.foundText}.`,
    hint: 'Look for a part of it.',
  });
}

/**
 * The record of one build, which serves any number of searches. Call `clear` when done, to free its
 * temporary files.
 */
export class OutputSearch {
  private readonly indexes: ConfigIndex[];

  private constructor(
    private readonly record: ProjectRecord,
    private readonly workspaceRoot: string | undefined,
    { overlays }: Dispatcher,
    /** Why there is nothing to search. */
    readonly error: Failure | undefined,
  ) {
    this.indexes = (error ? [] : record.configs).map(
      (it) => new ConfigIndex(it, new ProjectDisk(it.buildConfig.build.project.root, overlays)),
    );
  }

  static async build(
    dispatcher: Dispatcher,
    discovery: Discovery,
    options: RunOptions,
  ): Promise<OutputSearch> {
    const record = await ProjectRecord.make(dispatcher, discovery, options);
    const error = options.signal?.aborted ? CANCELLED : whyUnsearchable(record);
    return new OutputSearch(record, discovery.workspaceRoot, dispatcher, error);
  }

  /** Lists at most `most` places, since it is slow to work out the line of each. */
  find(query: Query, startedAt: number, most = Infinity): FindReport {
    const { record, error, workspaceRoot } = this;
    const reports = record.configs.map(({ report }) => report);
    const errorCount = reports.reduce((sum, { errors }) => sum + errors.length, 0);
    const found = error
      ? {}
      : typeof query === 'string'
        ? this.findText(query.trim(), most)
        : this.findPlace(query);
    return {
      ...emptyFindReport(),
      ...(reports[0] && { engine: reports[0].engine, setup: reports[0].setup }),
      ...{ workspaceRoot, error, ...found },
      covered: record.configs.map(({ buildConfig: { build }, report: { engine, setup } }) => {
        const { root } = build.project;
        return { root, engine, setup, app: appAt({ workspaceRoot }, root) };
      }),
      moduleCount: reports.reduce((sum, { modules }) => sum + modules.length, 0),
      notices: [
        ...new Set([...record.notices, ...reports.flatMap(({ notices }) => notices)]),
        ...(errorCount > 0
          ? [
              `The build has ${plural(errorCount, 'error')}, so its output may lack the text. A check explains them.`,
            ]
          : []),
      ],
      notLookedAt: [...new Set(reports.flatMap((it) => it.notLookedAt ?? [])), ...this.cutAssets()],
      ms: Date.now() - startedAt,
    };
  }

  clear(): void {
    this.record.clear();
  }

  private findText(text: string, most: number): Partial<FindReport> {
    const pattern = new TextPattern(text);
    const hits = mergedByFile(this.indexes.flatMap((it) => searchText(it, pattern)));
    const shipping = hits.filter(({ droppedBy }) => droppedBy === undefined);
    const dropped = hits.flatMap(({ droppedBy, ...hit }) => (droppedBy ? { hit, droppedBy } : []));
    return {
      text,
      places: shipping.slice(0, most).map((it) => ({ ...it.place(), assets: it.assets })),
      dropped: dropped.slice(0, most).map(({ hit, droppedBy }) => ({ ...hit.place(), droppedBy })),
      unlisted: shipping.length > most ? shipping.length - most : undefined,
    };
  }

  private findPlace(start: WrittenPlace): Partial<FindReport> {
    if (this.indexes.some((it) => it.hasModule(start.file))) {
      const message = `${path.basename(start.file)} is a source of the build, and not a file that it writes.`;
      return {
        error: { kind: 'usage', message, hint: 'Inspect it, or search for some of its text.' },
      };
    }
    const { isEstimate, ...found } = findFromPlace(this.indexes, start, readWrittenPlace(start));
    const { programs, sources } = this.record.files;
    const own = [...programs, ...sources].filter((it) => !isInstalled(it));
    return {
      ...found,
      start: { ...start, isEstimate, newerSource: newerSourceThan(start.file, own) },
    };
  }

  private cutAssets(): string[] {
    const names = this.record.configs.flatMap(({ record }) =>
      record.assets.filter(({ name, content }) => !name.endsWith('.map') && record.isCut(content)),
    );
    const size = `${LIMITS.content / 2 ** 20} MB`;
    return names.length > 0 ? [`all past ${size} of ${listed(names.map(({ name }) => name))}`] : [];
  }
}

function whyUnsearchable({ stop, configs }: ProjectRecord): Failure | undefined {
  if (stop) return asUnusable(stop, 'The build does not finish, so there is nothing to search.');
  if (!configs.some(({ report }) => report.engine.name === 'turbopack')) return undefined;
  return {
    kind: 'unsupported',
    message: 'Turbopack gives no record of a whole build to search.',
    hint: "Inspect one file, or search webpack's build of the app with --build.",
  };
}

/**
 * Merges the hits of each file, which may be in several chains and configs. The text counts as
 * shipping if any of them ships it.
 */
function mergedByFile(hits: Hit[]): Hit[] {
  const ranked = hits.sort(
    (a, b) => Number(!b.droppedBy) - Number(!a.droppedBy) || b.rank - a.rank,
  );
  return groupBy(ranked, ({ file }) => file).map(([, all]) => ({
    ...all[0],
    assets: [...new Set(all.flatMap(({ assets }) => assets))],
  }));
}
