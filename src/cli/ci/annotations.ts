// A check's report as a flat list, which each format for CI writes in its own syntax.
import path from 'node:path';
import type { Problem } from '../../model/build-report';
import { checkHeadline, type CheckReport, type SharedFinding } from '../../model/check-report';
import { rootOf } from '../../model/coverage';
import type { SourceLocation } from '../../model/failure';
import type { Edit, FindingCode } from '../../model/finding';
import { describeLocation, describeSilenced, withoutRoot } from '../../model/format';

export interface Annotation {
  level: 'error' | 'warning' | 'notice';
  /** Absent where it is about the check itself, and not about the project. */
  rule?: FindingCode | 'build-error' | 'build-warning';
  message: string;
  location?: SourceLocation;
  /** Another place that has a part in it. */
  related?: { location: SourceLocation; role: string };
}

/** Paths in messages start from `root`. The last annotation is the closing line. */
export function annotationsOf(report: CheckReport, root: string): Annotation[] {
  const byCause = [
    ...report.findings.map((it) => ofFinding(it, root)),
    ...report.errors.map((it) => [ofProblem(it, 'error', root)]),
    ...report.warnings.map((it) => [ofProblem(it, 'warning', root)]),
  ];
  // GitHub shows only the first few, so one cause with many files must not crowd out the others.
  const found = [
    ...byCause.flatMap((it) => it.slice(0, 1)),
    ...byCause.flatMap((it) => it.slice(1)),
  ];
  const notices = [
    ...report.notices,
    ...describeSilenced(report.silenced),
    ...(report.applied ?? []).map((it) => `Fixed: ${describeEdit(it)}`),
  ].map((message): Annotation => ({ level: 'notice', message }));

  const absolute = (location: SourceLocation) => ({
    ...location,
    file: path.resolve(rootOf(report) ?? root, location.file),
  });
  return [...found, ...notices, closingLine(report, found)].map((it) => ({
    ...it,
    message: withoutRoot(it.message, root).trim() || 'It failed without a message.',
    location: it.location && absolute(it.location),
    related: it.related && { ...it.related, location: absolute(it.related.location) },
  }));
}

/** Whether every build was checked to its end, with or without errors. */
export function hasFinished({ error, covered = [] }: CheckReport): boolean {
  return !error || (error.kind === 'build' && !covered.some((it) => it.error));
}

/** One for each file that has it. */
function ofFinding(finding: SharedFinding, root: string): Annotation[] {
  const { severity, code, problem, evidence, fix, location, trial, app } = finding;
  const message = lines(
    problem,
    ...evidence.map((it) => `· ${it}`),
    `Advice: ${fix}`,
    location && `At ${describeLocation(location, root)}`,
    app !== undefined && `In the app ${app}`,
    trial?.outcome === 'works' && `Tried, and --fix applies it: ${describeEdit(trial.edit)}`,
  );
  const files = [...new Set(finding.modules.map(({ file }) => file))];
  const [first] = files;
  if (first === undefined) return [{ level: severity, rule: code, message, location }];
  return files.map((file) => ({
    level: severity,
    rule: code,
    // The finding's own words are about its first file.
    message: file === first ? message : `The same cause as in ${first}: ${message}`,
    ...(location?.file === file
      ? { location }
      : { location: { file }, related: location && { location, role: 'Where to make the fix' } }),
  }));
}

function ofProblem(problem: Problem, level: 'error' | 'warning', root: string): Annotation {
  const { message, module, importer, app } = problem;
  const location = problem.location ?? (module === undefined ? undefined : { file: module });
  return {
    level,
    rule: `build-${level}`,
    message: lines(
      message,
      module !== undefined && module !== location?.file && `In the module ${module}`,
      importer && `Imported at ${describeLocation(importer, root)}`,
      app !== undefined && `In the app ${app}`,
    ),
    location,
    related: importer && { location: importer, role: 'Imported here' },
  };
}

/** It is an error too, unless it only counts the errors that are listed before it. */
function closingLine(report: CheckReport, found: Annotation[]): Annotation {
  const { error } = report;
  const isCount = hasFinished(report) && found.some(({ level }) => level === 'error');
  return {
    level: error && !isCount ? 'error' : 'notice',
    message: lines(checkHeadline(report), error?.hint),
    location: error?.location,
  };
}

function describeEdit({ title, files }: Edit): string {
  return lines(`${title}.`, ...files.flatMap(({ file, diff }) => [file, ...diff]));
}

function lines(...texts: (string | false | undefined)[]): string {
  return texts.filter(Boolean).join('\n');
}
