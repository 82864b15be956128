import { describeChange, describeLoss, lossOf } from '../host/present/time-changes';
import type { TimeChange } from '../model/check-report';
import { withApp } from '../model/coverage';
import { formatDuration, plural, withoutRoot } from '../model/format';
import { OWN_FILES, timeByPackage, totalOf, type LoaderTime } from '../model/loader-times';
import { printHeading } from './print-common';
import type { Page } from './terminal';

const MOST_LOADERS = 5;
const MOST_PARTS = 3;
const BAR_WIDTH = 12;
/** A loader with less than this is not opened into its files. */
const LEAST_MS_OPENED = 100;

/** The top of the table of loader times. */
export function printTimes(page: Page, times: LoaderTime[], root: string | undefined): void {
  const shown = times.slice(0, MOST_LOADERS);
  const [slowest] = shown;
  if (!slowest) return;
  printHeading(page, 'Loader time', [formatDuration(totalOf(times))]);
  for (const time of shown) {
    const { name, ms, slowest: files } = time;
    const bar = '█'.repeat(Math.round((BAR_WIDTH * ms) / (slowest.ms || 1))).padEnd(BAR_WIDTH);
    page.line(formatDuration(ms).padStart(9), ['cyan', ` ${bar} `], withApp(name, time), [
      'dim',
      `  ${plural(files.length, 'file')}`,
    ]);
    if (ms < Math.max(LEAST_MS_OPENED, slowest.ms / 4)) continue;
    const printParts = (title: string, parts: { name: string; ms: number }[]) => {
      const texts = parts.slice(0, MOST_PARTS).map((it) => `${it.name} ${formatDuration(it.ms)}`);
      page.line(['dim', `${' '.repeat(BAR_WIDTH + 13)}${title}: ${texts.join(', ')}`]);
    };
    const packages = timeByPackage(time);
    if (packages.some((it) => it.name !== OWN_FILES)) printParts('spent on', packages);
    printParts(
      'slowest',
      files.map((it) => ({ ...it, name: withoutRoot(it.file, root) })),
    );
  }
}

export function printTimeChanges(
  page: Page,
  changes: TimeChange[],
  root: string | undefined,
): void {
  printHeading(page, 'Since the kept check');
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
