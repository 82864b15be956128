import type { BuildReport } from '../model/build-report';
import { rootOf } from '../model/coverage';
import { formatDuration, formatSize, plural, withoutRoot } from '../model/format';
import { printCoverage, printFailure, printNotices, printProblem } from './print-common';
import { printTimes } from './print-times';
import type { Page } from './terminal';

export function printBuild(page: Page, report: BuildReport): void {
  const root = rootOf(report);

  printCoverage(page, report);
  printNotices(page, report.notices);
  if (report.assets.length > 0) page.line();
  for (const { path, size } of report.assets) {
    page.line(['dim', formatSize(size).padStart(10)], `  ${withoutRoot(path, root)}`);
  }
  for (const it of report.warnings) printProblem(page, 'warning', it, root);
  for (const it of report.errors) printProblem(page, 'error', it, root);
  if (!report.error) printTimes(page, report, root);
  page.line();
  if (report.error) return printFailure(page, report.error, root);
  // Turbopack does not list its modules.
  const from = report.modules.length > 0 ? ` from ${plural(report.modules.length, 'module')}` : '';
  page.line(
    ['green', 'Built '],
    `${plural(report.assets.length, 'file')}${from} in ${formatDuration(report.ms)}.`,
  );
}
