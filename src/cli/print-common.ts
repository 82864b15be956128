import type { Problem } from '../model/build-report';
import { describeCoverage, type Coverage } from '../model/coverage';
import type { Detail } from '../model/detail';
import type { Failure } from '../model/failure';
import { describeEngine, describeLocation, describeSetup, withoutRoot } from '../model/format';
import type { Setup } from '../model/project';
import type { EngineInfo } from '../model/trace';
import type { Page } from './terminal';

export function printSetup(page: Page, engine: EngineInfo, setup: Setup | undefined): void {
  if (!setup || engine.version === '') return;
  page.line(['dim', [describeEngine(engine), ...describeSetup(setup)].join(' · ')]);
  const others = setup.builds?.filter((it) => it !== setup.build) ?? [];
  if (others.length > 0) page.line(['dim', `Other builds, for --build: ${others.join(', ')}`]);
  if (engine.name === 'builtin') {
    page.line(['dim', `The built-in engine ran because ${engine.reason ?? ''}.`]);
  }
}

/** For a report on a whole project: each app that it covers, or else its one setup. */
export function printCoverage(page: Page, report: Coverage): void {
  if (report.workspaceRoot === undefined) return printSetup(page, report.engine, report.setup);
  for (const line of describeCoverage(report)) page.line(['dim', line]);
  page.line(['dim', `Builds, for --build: ${report.setup?.builds?.join(', ') ?? ''}`]);
}

export function printNotices(page: Page, notices: string[]): void {
  for (const notice of notices) page.line(['cyan', 'note '], notice);
}

export function printDetails(page: Page, details: Detail[], isOpen: boolean): void {
  for (const { summary, text } of details) {
    if (!isOpen) {
      page.line(['dim', `${summary}: add --verbose to see.`]);
      continue;
    }
    printHeading(page, summary);
    page.indented(() => page.line(text));
  }
}

export function printFailure(
  page: Page,
  { message, hint, location }: Failure,
  root?: string,
): void {
  page.line(['red', 'error '], withoutRoot(message, root).trim() || 'It failed without a message.');
  page.indented(() => {
    if (location) page.line(['dim', `at ${describeLocation(location, root)}`]);
    if (hint) page.line(hint);
  });
}

export function printProblem(
  page: Page,
  level: 'error' | 'warning',
  { message, location, importer, app }: Problem,
  root?: string,
): void {
  const style = level === 'error' ? 'red' : 'yellow';
  const text = withoutRoot(message, root);
  page.line();
  page.line([style, `${level} `], location ? ['bold', describeLocation(location, root)] : text);
  page.indented(() => {
    if (location) page.line(text);
    if (app !== undefined) page.line(['dim', `in the app ${app}`]);
    if (importer) page.line(['dim', `imported at ${describeLocation(importer, root)}`]);
  });
}

export function printHeading(
  page: Page,
  title: string,
  facts: (string | false | undefined)[] = [],
): void {
  page.line();
  page.line(['bold', title], ['dim', `  ${facts.filter(Boolean).join(' · ')}`.trimEnd()]);
}
