import type { BuildReport, Importer, Problem } from '../../model/build-report';
import type { CauseView, Opening } from '../../model/bundle-view';
import { groupProblems, type CheckReport, type SharedFinding } from '../../model/check-report';
import { rootOf, type OfApp } from '../../model/coverage';
import type { SourceLocation } from '../../model/failure';
import { firstFix, fixesOf, type Edit } from '../../model/finding';
import { describeLocation, withoutRoot } from '../../model/format';
import { groupBy } from '../../model/lists';
import { importerOfFile } from '../../source/importer';
import { findingView } from './result-view';

const MOST_FILES_SHOWN = 8;
const LONGEST_MESSAGE = 600;

/** A row of the list of problems, and what its links and its button lead to. */
export interface Cause {
  view: CauseView;
  /** What a click opens, for each file in the view's row. */
  openings: Opening[];
  location?: SourceLocation;
  /** The edit behind each fix in the view's row. */
  edits?: Edit[];
}

/** The findings, and the bundler's errors and warnings in groups. Errors come first. */
export function causesOf(report: BuildReport | CheckReport): Cause[] {
  const root = rootOf(report);
  const configs = new Set(report.covered?.map(({ setup }) => setup?.config));
  const filesOf = (all: { file: string; importer: Importer; app?: string }[]) => {
    const distinct = groupBy(all, ({ file }) => file).map(([, [first]]) => first);
    const shown = distinct.slice(0, MOST_FILES_SHOWN);
    return {
      files: shown.map(({ file }) => withoutRoot(file, root)),
      fileCount: distinct.length,
      openings: shown.map(({ importer, app }) => ({ importer, app })),
    };
  };

  const fromFindings = (findings: [SharedFinding, ...SharedFinding[]]): Cause => {
    const { severity, problem, place, fix, way, fixes, trialNote } = findingView(findings[0], root);
    const { openings, ...files } = filesOf(
      findings.flatMap(({ modules, app }) =>
        modules.map(({ file, ...importer }) => ({ file, importer, app })),
      ),
    );
    return {
      view: {
        severity,
        problem,
        place,
        advice: { fix, way, fixes, trialNote },
        apps: appsOf(findings),
        ...files,
      },
      openings,
      location: findings[0].location,
      edits: fixesOf(findings[0]).map(({ edit }) => edit),
    };
  };
  const fromProblems = (severity: CauseView['severity'], problems: Problem[]) =>
    groupProblems(problems).map((group): Cause => {
      const [{ message, location, app }] = group;
      const { openings, ...files } = filesOf(
        group
          .flatMap((it) => it.module ?? it.location?.file ?? [])
          .filter((file) => !configs.has(file))
          .map((file) => ({ file, importer: importerOfFile(file), app })),
      );
      const problem = withoutRoot(message, root)
        .replace(/\n\s*\n/g, '\n')
        .slice(0, LONGEST_MESSAGE);
      const place = location && describeLocation(location, root);
      return {
        view: { severity, problem, place, apps: appsOf(group), ...files },
        openings,
        location,
      };
    });

  // Findings that the same edit fixes are shown as one cause.
  const findings = groupBy('findings' in report ? report.findings : [], (it) =>
    JSON.stringify(firstFix([it])?.files ?? [it.message, it.location]),
  );
  return [
    ...findings.map(([, group]) => fromFindings(group)),
    ...fromProblems('error', report.errors),
    ...fromProblems('warning', report.warnings),
  ].sort((a, b) => a.view.severity.localeCompare(b.view.severity));
}

function appsOf(all: OfApp[]): string[] {
  return [...new Set(all.flatMap(({ app }) => app ?? []))];
}
