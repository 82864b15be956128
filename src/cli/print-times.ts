import { describeChange, describeLoss, lossOf } from '../host/present/time-changes';
import type { TimeChange } from '../model/check-report';
import { withApp } from '../model/coverage';
import { formatDuration, plural, withoutRoot } from '../model/format';
import {
  OUTSIDE_LOADERS,
  OWN_FILES,
  timeByPackage,
  totalOf,
  type BuildTimes,
} from '../model/loader-times';
import { printHeading } from './print-common';
import type { Page } from './terminal';

const MOST_LOADERS = 5;
const MOST_PARTS = 3;
const BAR_WIDTH = 12;
/** A loader with less than this is not opened into its files. */
const LEAST_MS_OPENED = 100;

/** The slowest loaders, and the rest of the build. Each bar is a share of the whole. */
export function printTimes(
  page: Page,
  { loaderTimes = [], outsideLoadersMs = 0 }: BuildTimes,
  root: string | undefined,
): void {
  const [slowest] = loaderTimes;
  if (!slowest) return;
  const whole = totalOf(loaderTimes) + outsideLoadersMs;
  const printRow = (ms: number, name: string, remark: string) => {
    const share = ms / (whole || 1);
    page.line(
      formatDuration(ms).padStart(9),
      `${Math.round(100 * share)}%`.padStart(5),
      ['cyan', ` ${'█'.repeat(Math.round(BAR_WIDTH * share)).padEnd(BAR_WIDTH)} `],
      name,
      ['dim', `  ${remark}`.trimEnd()],
    );
  };
  printHeading(page, 'Loader time', [
    `${formatDuration(totalOf(loaderTimes))} of the build's ${formatDuration(whole)}`,
  ]);
  for (const time of loaderTimes.slice(0, MOST_LOADERS)) {
    const { name, ms, slowest: files } = time;
    printRow(ms, withApp(name, time), plural(files.length, 'file'));
    if (ms < Math.max(LEAST_MS_OPENED, slowest.ms / 4)) continue;
    const printParts = (title: string, parts: { name: string; ms: number }[]) => {
      const texts = parts.slice(0, MOST_PARTS).map((it) => `${it.name} ${formatDuration(it.ms)}`);
      page.line(['dim', `${' '.repeat(BAR_WIDTH + 18)}${title}: ${texts.join(', ')}`]);
    };
    const packages = timeByPackage(time);
    if (packages.some((it) => it.name !== OWN_FILES)) printParts('spent on', packages);
    printParts(
      'slowest',
      files.map((it) => ({ ...it, name: withoutRoot(it.file, root) })),
    );
  }
  const others = loaderTimes.slice(MOST_LOADERS);
  if (others.length > 0) printRow(totalOf(others), plural(others.length, 'more loader'), '');
  printRow(outsideLoadersMs, OUTSIDE_LOADERS.name, OUTSIDE_LOADERS.about);
}

export function printTimeChanges(
  page: Page,
  changes: TimeChange[],
  root: string | undefined,
): void {
  printHeading(page, 'Since the saved check');
  if (changes.length === 0) page.line("No loader's time has changed by more than noise.");
  for (const change of changes) {
    const isSlower = lossOf(change) > 0;
    page.line(
      [isSlower ? 'yellow' : 'green', describeLoss(change).padStart(9)],
      `  ${change.name}`,
      ['dim', `  ${describeChange(change)}`],
    );
    for (const it of isSlower ? change.files.slice(0, MOST_LOADERS) : []) {
      page.line([
        'dim',
        `${describeLoss(it).padStart(9)}    ${withoutRoot(it.file, root)}  ${describeChange(it)}`,
      ]);
    }
  }
}
