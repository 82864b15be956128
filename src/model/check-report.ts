import type { Importer, Problem } from './build-report';
import type { Coverage, OfApp } from './coverage';
import type { Detail } from './detail';
import type { Failure } from './failure';
import type { Edit, Finding } from './finding';
import { formatDuration, plural } from './format';
import { groupBy } from './lists';
import type { LoaderTime } from './loader-times';
import type { ListedRule } from './rules-report';
import { NO_ENGINE } from './trace';

/** `loader-chain check --json` prints exactly this. */
export interface CheckReport extends Coverage {
  formatVersion: 1;
  ms: number;
  moduleCount: number;
  /** One for each cause, errors first. */
  findings: SharedFinding[];
  /** The build's own, where no finding explains them. */
  errors: Problem[];
  warnings: Problem[];
  notices: string[];
  /** What of the real build the check has not seen, each as a noun phrase. */
  notLookedAt: string[];
  /** The slowest first. */
  loaderTimes: LoaderTime[];
  rules: ListedRule[];
  /** With `--compare`: how each loader's time has changed, the greatest loss first. */
  comparison?: TimeChange[];
  /** How many findings the project's package.json has silenced, counted by file. */
  silenced?: number;
  /** With `--fix`: the edits that were made before this check. */
  applied?: Edit[];
  details?: Detail[];
  /** Set whenever there is an error of either kind, or the check did not end. */
  error?: Failure;
}

export interface TimeChange {
  name: string;
  before: number;
  after: number;
  /** The files that take longer than they did, or that are new to the loader. */
  files: { file: string; before?: number; after: number }[];
}

export interface SharedFinding extends Finding, OfApp {
  /** All that have it. The finding's own words are about the first. */
  modules: (Importer & { file: string })[];
}

export function emptyCheckReport(): CheckReport {
  return {
    formatVersion: 1,
    engine: NO_ENGINE,
    ms: 0,
    moduleCount: 0,
    findings: [],
    errors: [],
    warnings: [],
    notices: [],
    notLookedAt: [],
    loaderTimes: [],
    rules: [],
  };
}

/** An app's problems that say the very same of different files, together. */
export function groupProblems(problems: Problem[]): [Problem, ...Problem[]][] {
  const keyOf = ({ app = '', message, module }: Problem) =>
    `${app} ${module ? message.replaceAll(module, '') : message}`;
  return groupBy(problems, keyOf).map(([, group]) => group);
}

/** One for each cause, however many files have it. */
export function countWarnings({ findings, warnings }: CheckReport): number {
  const found = findings.filter(({ severity }) => severity === 'warning');
  return found.length + groupProblems(warnings).length;
}

export function checkHeadline(report: CheckReport): string {
  const { error, moduleCount, ms } = report;
  const count = countWarnings(report);
  return (
    error?.message ??
    `Found ${count > 0 ? plural(count, 'warning') : 'nothing'} in ${plural(moduleCount, 'module')}, in ${formatDuration(ms)}.`
  );
}
