import path from 'node:path';
import { checkOf } from '../host/checks';
import { checkHeadline, groupProblems, type CheckReport } from '../model/check-report';
import { rootOf } from '../model/coverage';
import { describeTrial, type Edit, type Finding } from '../model/finding';
import {
  describeLocation,
  describeNoUse,
  describeSilenced,
  describeWay,
  elideRoot,
  plural,
  withoutRoot,
} from '../model/format';
import { parseRequest } from '../model/request';
import { allTraces, isHypothetical, type Trace } from '../model/trace';
import { printCoverage, printFailure, printNotices, printProblem } from './print-common';
import { printTimeChanges, printTimes } from './print-times';
import { Page } from './terminal';

const MAX_FILES_NAMED = 5;

export function printFinding(page: Page, finding: Finding, root: string | undefined): void {
  const { severity, code, problem, evidence, fix, location, docs } = finding;
  page.line();
  page.line(
    [severity === 'error' ? 'red' : 'yellow', `${severity} ${code}: `],
    ['bold', elideRoot(problem, root)],
  );
  page.indented(() => {
    for (const line of evidence) page.line(['dim', `· ${elideRoot(line, root)}`]);
    printWay(page, finding, root);
    page.line(['cyan', 'advice '], withoutRoot(fix, root));
    if (location) page.line(['dim', `at ${describeLocation(location, root)}`]);
    page.line(['dim', `see ${path.join(__dirname, '..', docs)}`]);
  });
}

function printWay(page: Page, { way }: Finding, root: string | undefined): void {
  for (const line of describeWay(way, root)) page.line(['dim', '→ '], line);
}

function printEdit(
  page: Page,
  verb: string,
  { title, files }: Edit,
  root: string | undefined,
): void {
  page.line();
  page.line(['green', `${verb} `], ['bold', `${title}.`]);
  page.indented(() => {
    for (const { file, diff } of files) {
      page.line(['dim', withoutRoot(file, root)]);
      for (const line of diff) page.line([line.startsWith('+') ? 'green' : 'red', line]);
    }
  });
}

/** For each finding whose fix was tried: the edit if it worked, or else why not. */
export function printTrials(
  page: Page,
  { findings, setup, errorIfImported }: Trace,
  canApply = true,
): void {
  for (const finding of errorIfImported ? [] : findings) {
    printTrial(page, finding, setup?.root, canApply);
  }
}

function printTrial(
  page: Page,
  { code, trial }: Finding,
  root: string | undefined,
  canApply = true,
): void {
  if (trial?.outcome === 'works') {
    printEdit(page, 'fix', trial.edit, root);
    page.indented(() =>
      page.line(`Tried. ${trial.result}${canApply ? ' Add --fix to apply it.' : ''}`),
    );
  } else if (trial) {
    page.line();
    page.line(['dim', `${code}: `], withoutRoot(describeTrial(trial), root));
  }
}

/** What the search for fixes has added to a trace that is printed already. */
export function printSearch(page: Page, printed: Trace, tried: Trace): void {
  for (const [index, finding] of tried.findings.entries()) {
    const hasNews = finding.message !== printed.findings[index]?.message || finding.way;
    if (hasNews) printFinding(page, finding, tried.setup?.root);
  }
  printNotices(page, tried.notices.slice(printed.notices.length));
  printTrials(page, tried);
}

/** For `--fix` and `--fix-dry-run`: what was changed, and what is wrong, without the steps. */
export function printOutcome(page: Page, trace: Trace): void {
  const { applied = [], findings, error, setup, notices } = trace;
  for (const edit of applied) printEdit(page, 'fixed', edit, setup?.root);
  for (const finding of findings) printFinding(page, finding, setup?.root);
  printTrials(page, trace);
  if (findings.length > 0) return printNotices(page, applied.length > 0 ? notices : []);
  page.line();
  const warnings = allTraces(trace).flatMap(({ steps }) => steps.flatMap((it) => it.warnings));
  for (const message of new Set(warnings)) printProblem(page, 'warning', { message }, setup?.root);
  if (error) {
    printFailure(page, error, setup?.root);
    return printNotices(page, notices);
  }
  if (applied.length > 0) page.line('The chain now succeeds, with no finding.');
  else {
    page.line(
      isHypothetical(trace) ? describeNoUse(trace) : "This file's chain succeeds, with no finding.",
    );
  }
  // One file says nothing about the rest of the project.
  page.line('To look at the whole build, run: loader-chain check');
}

export function printCheck(page: Page, report: CheckReport, cwd: string): void {
  const root = rootOf(report);
  const printFiles = (files: string[]) => {
    const rest = files.length - MAX_FILES_NAMED;
    const named = files.slice(0, MAX_FILES_NAMED).map((it) => withoutRoot(it, root));
    page.line(
      `in ${plural(files.length, 'file')}: ${named.join(', ')}${rest > 0 ? ` and ${rest} more` : ''}`,
    );
  };
  printCoverage(page, report);
  printNotices(page, [...report.notices, ...describeSilenced(report.silenced)]);
  for (const edit of report.applied ?? []) printEdit(page, 'fixed', edit, root);
  for (const finding of report.findings) {
    printFinding(page, finding, root);
    const [first] = finding.modules;
    const issuer =
      first?.issuer === undefined
        ? ''
        : ` --issuer ${shellQuote(path.relative(cwd, first.issuer))}`;
    const request =
      issuer && first && !path.isAbsolute(parseRequest(first.request).resource.text)
        ? shellQuote(first.request) + issuer
        : shellQuote(path.relative(cwd, first?.file ?? ''));
    page.indented(() => {
      if (finding.app !== undefined) page.line(['dim', `in the app ${finding.app}`]);
      printFiles(finding.modules.map(({ file }) => file));
      if (!finding.trial && checkOf(finding)) {
        page.line(['dim', `to try a fix: loader-chain inspect ${request} --fix-dry-run`]);
      }
    });
    printTrial(page, finding, root);
  }
  for (const [level, problems] of [
    ['warning', report.warnings],
    ['error', report.errors],
  ] as const) {
    for (const group of groupProblems(problems)) {
      printProblem(page, level, group[0], root);
      if (group.length > 1) {
        page.indented(() => printFiles(group.flatMap(({ module }) => module ?? [])));
      }
    }
  }
  if (!report.error) printTimes(page, report, root);
  if (report.comparison) printTimeChanges(page, report.comparison, root);
  page.line();
  if (report.error) printFailure(page, { ...report.error, message: checkHeadline(report) }, root);
  else page.line(checkHeadline(report));
}

function shellQuote(word: string): string {
  if (/^[\w@./\\-]+$/.test(word)) return word;
  return process.platform === 'win32' ? `"${word}"` : `'${word.replaceAll("'", "'\\''")}'`;
}
