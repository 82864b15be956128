import path from 'node:path';
import { checkHeadline, groupProblems, type CheckReport } from '../model/check-report';
import { describeTrial, type Edit, type Finding } from '../model/finding';
import {
  describeLocation,
  describeSilenced,
  elideRoot,
  plural,
  withoutRoot,
} from '../model/format';
import { parseRequest } from '../model/request';
import type { Trace } from '../model/trace';
import { printFailure, printNotices, printProblem, printSetup } from './print-common';
import { Page } from './terminal';

const MAX_FILES_NAMED = 5;

export function printFinding(page: Page, finding: Finding, root: string | undefined): void {
  const { severity, code, problem, evidence, fix, location, docs } = finding;
  page.line();
  page.line(
    [severity === 'error' ? 'red' : 'yellow', `${code} `],
    ['bold', elideRoot(problem, root)],
  );
  page.indented(() => {
    for (const line of evidence) page.line(['dim', `· ${elideRoot(line, root)}`]);
    page.line(['cyan', 'advice '], withoutRoot(fix, root));
    if (location) page.line(['dim', `at ${describeLocation(location, root)}`]);
    page.line(['dim', `see ${path.join(__dirname, '..', docs)}`]);
  });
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
  for (const { code, trial } of errorIfImported ? [] : findings) {
    if (trial?.outcome === 'works') {
      printEdit(page, 'fix', trial.edit, setup?.root);
      page.indented(() =>
        page.line(`Tried. ${trial.result}${canApply ? ' Add --fix to apply it.' : ''}`),
      );
    } else if (trial) {
      page.line();
      page.line(['dim', `${code}: `], withoutRoot(describeTrial(trial), setup?.root));
    }
  }
}

/** For `--fix` and `--fix-dry-run`: what was changed, and what is wrong, without the steps. */
export function printOutcome(page: Page, trace: Trace): void {
  const { applied = [], findings, error, setup } = trace;
  for (const edit of applied) printEdit(page, 'fixed', edit, setup?.root);
  for (const finding of findings) printFinding(page, finding, setup?.root);
  printTrials(page, trace);
  if (findings.length > 0) return;
  page.line();
  if (error) printFailure(page, error, setup?.root);
  else {
    page.line(
      applied.length > 0 ? 'The chain now succeeds, with no finding.' : 'There is nothing to fix.',
    );
  }
}

export function printCheck(page: Page, report: CheckReport, cwd: string): void {
  const root = report.setup?.root;
  const printFiles = (files: string[]) => {
    const rest = files.length - MAX_FILES_NAMED;
    const named = files.slice(0, MAX_FILES_NAMED).map((it) => withoutRoot(it, root));
    page.line(
      `in ${plural(files.length, 'file')}: ${named.join(', ')}${rest > 0 ? ` and ${rest} more` : ''}`,
    );
  };
  printSetup(page, report.engine, report.setup);
  printNotices(page, [...report.notices, ...describeSilenced(report.silenced)]);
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
      printFiles(finding.modules.map(({ file }) => file));
      page.line(['dim', `to try a fix: loader-chain inspect ${request} --fix-dry-run`]);
    });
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
  page.line();
  if (report.error) printFailure(page, report.error, root);
  else page.line(checkHeadline(report));
}

function shellQuote(word: string): string {
  if (/^[\w@./\\-]+$/.test(word)) return word;
  return process.platform === 'win32' ? `"${word}"` : `'${word.replaceAll("'", "'\\''")}'`;
}
