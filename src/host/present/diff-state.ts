// What the view of a project shows for a comparison of two builds.
import type { ReportView } from '../../model/bundle-view';
import { describeCoverage, rootOf } from '../../model/coverage';
import {
  diffHeadline,
  differs,
  type DiffCause,
  type DiffEntry,
  type DiffReport,
} from '../../model/diff-report';
import { describeLocation, listed, withoutRoot } from '../../model/format';
import { groupBy } from '../../model/lists';
import type { Cause } from './causes';

const MOST_FILES_SHOWN = 8;

export function diffState(report: DiffReport): ReportView {
  const { error, notices, assets } = report;
  const rows = assets.map(({ name, change, was }) => ({
    name,
    detail: was === undefined ? change : `renamed from ${was}`,
  }));
  return {
    headline: withoutRoot(diffHeadline(report), rootOf(report)),
    failed: error !== undefined,
    differs: differs(report),
    covers: describeCoverage(report),
    notices,
    lists: rows.length > 0 ? { files: rows } : {},
  };
}

/**
 * One entry for each changed line, with the modules that it changes. Differences with no known
 * cause get their own entry.
 */
export function causesOfDiff(report: DiffReport): Cause[] {
  const { entries, causes, error } = report;
  if (error) return causes.map((it) => boxFor([it], [], report));
  const keyOf = (entry: DiffEntry) => entry.causes.join() || `entry ${entries.indexOf(entry)}`;
  return groupBy(entries, keyOf).map(([, group]) =>
    boxFor(
      group[0].causes.flatMap((it) => causes[it] ?? []),
      group,
      report,
    ),
  );
}

function boxFor(causes: DiffCause[], entries: DiffEntry[], report: DiffReport): Cause {
  const short = (text: string) => withoutRoot(text, rootOf(report));
  const modules = entries.flatMap(({ files, importers = [], step }) =>
    importers.map((importer, at) => ({ file: files[at] ?? '', importer, step })),
  );
  const shown = modules.slice(0, MOST_FILES_SHOWN);
  const placeOf = (it: DiffCause) => describeLocation(it, rootOf(report));
  const [first] = causes;
  const fails = report.modules.some(
    ({ file, change }) => change === 'fails' && modules.some((it) => it.file === file),
  );
  const assets = entries.filter(({ importers }) => !importers).flatMap(({ files }) => files);
  return {
    view: {
      severity: fails || report.error ? 'error' : 'warning',
      problem:
        entries.map(({ summary }) => summary).join(' ') +
          (assets.length > 0 ? ` ${listed(assets.slice(0, MOST_FILES_SHOWN))}` : '') ||
        'This change stops the build.',
      place: first && placeOf(first),
      diffs: [
        ...causes.map((it) => ({
          name: `${placeOf(it)}, ${it.commit ? `commit ${it.commit.id}: ${it.commit.subject}` : 'not committed'}`,
          diff: it.diff,
        })),
        ...entries.map(({ files: [file = ''], diff }) => ({
          name: `The output of ${short(file)}`,
          diff: diff.map(short),
        })),
      ],
      apps: [],
      files: shown.map(({ file }) => short(file)),
      fileCount: modules.length,
    },
    openings: shown.map(({ importer, step }) => ({ importer, step })),
    location: first && { file: first.file, line: first.line },
  };
}
