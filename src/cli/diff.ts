import fs from 'node:fs';
import { diffProject, saveBuild, type OtherBuild } from '../host/commands/diff';
import { readSavedBuild } from '../host/commands/saved-build';
import type { Dispatcher } from '../host/workers/dispatcher';
import type { RunOptions } from '../host/workers/orders';
import { rootOf } from '../model/coverage';
import {
  diffHeadline,
  emptyDiffReport,
  type DiffCause,
  type DiffReport,
} from '../model/diff-report';
import { messageOf } from '../model/failure';
import { describeLocation, listed, listedBriefly, plural, withoutRoot } from '../model/format';
import type { Choices, Discovery } from '../model/project';
import { isFile } from '../source/files';
import { modeOf, usageError, type Arguments } from './arguments';
import { printCoverage, printFailure, printNotices } from './print-common';
import type { Page } from './terminal';

export async function runDiff(
  { request, save }: Arguments,
  dispatcher: Dispatcher,
  find: (choices?: Choices) => Discovery,
  options: RunOptions,
): Promise<{ report: DiffReport; print: (page: Page) => void }> {
  if (save === undefined) {
    const report = await diffProject(dispatcher, find, otherBuild(request || 'HEAD'), options);
    return { report, print: (page) => printDiff(page, report) };
  }
  const saved = await saveBuild(dispatcher, find(), options);
  try {
    fs.writeFileSync(save, JSON.stringify(saved));
  } catch (error) {
    throw usageError(
      `The build could not be saved: ${messageOf(error)}`,
      'Name a file in a folder that you can write to.',
    );
  }
  const done = `Saved ${plural(saved.files.length, 'module')} and ${plural(saved.assets.length, 'asset')}.`;
  return {
    report: { ...emptyDiffReport(), with: save, moduleCount: saved.files.length },
    print: (page) => page.line(`${done} After the change, run: loader-chain diff ${save}`),
  };
}

function otherBuild(name: string): OtherBuild {
  const [, key, value = ''] = /^(mode|build)=(.*)$/s.exec(name) ?? [];
  const unchosen = { script: undefined, build: undefined, mode: undefined };
  if (key === 'build') {
    return { name: `the build "${value}"`, choices: { ...unchosen, build: value } };
  }
  if (key === 'mode') {
    return { name: `the mode ${value}`, choices: { ...unchosen, mode: modeOf(value) } };
  }
  return isFile(name) ? { name, saved: readSavedBuild(name) } : { name, revision: name };
}

function printDiff(page: Page, report: DiffReport): void {
  const { entries, causes, packages, error } = report;
  const root = rootOf(report);
  const printLines = (diff: string[]) => {
    for (const line of diff) {
      page.line([line.startsWith('+') ? 'green' : 'red', withoutRoot(line, root)]);
    }
  };
  const printed = new Set<DiffCause>();
  const printCause = (cause: DiffCause) => {
    const commit = cause.commit
      ? `commit ${cause.commit.id}, "${cause.commit.subject}"`
      : 'not committed';
    page.line(
      ['cyan', 'cause '],
      ['bold', describeLocation(cause, root)],
      ['dim', ` (${printed.has(cause) ? 'as above' : commit})`],
    );
    if (!printed.has(cause)) page.indented(() => printLines(cause.diff));
    printed.add(cause);
  };
  const versionsOf = (names: string[]) =>
    packages
      .filter(({ name }) => names.includes(name))
      .map(({ name, was = 'none', is = 'none' }) => `${name} ${was} → ${is}`);

  printCoverage(page, report);
  printNotices(page, report.notices);
  for (const { summary, files, diff, causes: own, packages: related = [] } of entries) {
    page.line();
    page.line(['bold', summary]);
    page.indented(() => {
      page.line(listedBriefly(files.map((it) => withoutRoot(it, root))));
      printLines(diff);
      for (const cause of own.flatMap((it) => causes[it] ?? [])) printCause(cause);
      if (related.length > 0) page.line(['cyan', 'changed '], listed(versionsOf(related)));
    });
  }
  page.line();
  if (packages.length > 0) {
    page.line(
      `Packages that have changed: ${listedBriefly(versionsOf(packages.map(({ name }) => name)), 20)}.`,
    );
  }
  if (!error) return page.line(diffHeadline(report));
  printFailure(page, error, root);
  causes.forEach(printCause);
}
