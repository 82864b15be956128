import type { BuildReport, Problem } from '../model/build-report';
import { describeLocation, formatDuration, formatSize, plural, withoutRoot } from '../model/format';
import { printFailure, printNotices, printSetup } from './print-common';
import type { Page, Style } from './terminal';

export function printBuild(page: Page, report: BuildReport): void {
  const root = report.setup?.root;
  const printProblems = (problems: Problem[], style: Style, label: string) => {
    for (const { message, location } of problems) {
      page.line();
      page.line([style, `${label} `], ['bold', location ? describeLocation(location, root) : '']);
      page.indented(() => page.line(withoutRoot(message, root)));
    }
  };

  printSetup(page, report.engine, report.setup);
  printNotices(page, report.notices);
  if (report.assets.length > 0) page.line();
  for (const { path, size } of report.assets) {
    page.line(['dim', formatSize(size).padStart(10)], `  ${withoutRoot(path, root)}`);
  }
  printProblems(report.warnings, 'yellow', 'warning');
  printProblems(report.errors, 'red', 'error');
  page.line();
  if (report.error) return printFailure(page, report.error, root);
  const made = `${plural(report.assets.length, 'file')} from ${plural(report.modules.length, 'module')}`;
  page.line(['green', 'Built '], `${made} in ${formatDuration(report.ms)}.`);
}
