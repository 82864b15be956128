import type { BuildReport, Importer, Problem } from '../../model/build-report';
import type { CauseView } from '../../model/bundle-view';
import { groupProblems, type CheckReport, type SharedFinding } from '../../model/check-report';
import type { SourceLocation } from '../../model/failure';
import { firstFix, type Edit } from '../../model/finding';
import { describeLocation, withoutRoot } from '../../model/format';
import { groupBy } from '../../model/lists';
import { importerOfFile } from './rows';
import { findingView } from './result-view';

const MOST_FILES_SHOWN = 8;
const LONGEST_MESSAGE = 600;

/** A row of the list of problems, and what its links and its button lead to. */
export interface Cause {
  view: CauseView;
  importers: Importer[];
  location?: SourceLocation;
  edit?: Edit;
}

/** The findings, and the bundler's errors and warnings in groups. Errors come first. */
export function causesOf(report: BuildReport | CheckReport): Cause[] {
  const { root, config } = report.setup ?? {};
  const filesOf = (all: { file: string; importer: Importer }[]) => {
    const distinct = groupBy(all, ({ file }) => file).map(([, [first]]) => first);
    const shown = distinct.slice(0, MOST_FILES_SHOWN);
    return {
      files: shown.map(({ file }) => withoutRoot(file, root)),
      fileCount: distinct.length,
      importers: shown.map(({ importer }) => importer),
    };
  };

  const fromFindings = (findings: [SharedFinding, ...SharedFinding[]]): Cause => {
    const { severity, problem, place, fix, edit, trialNote } = findingView(findings[0], root);
    const { importers, ...files } = filesOf(
      findings.flatMap(({ modules }) =>
        modules.map(({ file, ...importer }) => ({ file, importer })),
      ),
    );
    return {
      view: { severity, problem, place, remedy: { fix, edit, trialNote }, ...files },
      importers,
      location: findings[0].location,
      edit: firstFix(findings),
    };
  };
  const fromProblems = (severity: CauseView['severity'], problems: Problem[]) =>
    groupProblems(problems).map((group): Cause => {
      const [{ message, location }] = group;
      const { importers, ...files } = filesOf(
        group
          .flatMap((it) => it.module ?? it.location?.file ?? [])
          .filter((file) => file !== config)
          .map((file) => ({ file, importer: importerOfFile(file) })),
      );
      const problem = withoutRoot(message, root).replace(/\s+/g, ' ').slice(0, LONGEST_MESSAGE);
      const place = location && describeLocation(location, root);
      return { view: { severity, problem, place, ...files }, importers, location };
    });

  // Findings that one edit cures have one cause.
  const findings = groupBy('findings' in report ? report.findings : [], (it) =>
    JSON.stringify(firstFix([it])?.files ?? [it.message, it.location]),
  );
  return [
    ...findings.map(([, group]) => fromFindings(group)),
    ...fromProblems('error', report.errors),
    ...fromProblems('warning', report.warnings),
  ].sort((a, b) => a.view.severity.localeCompare(b.view.severity));
}
