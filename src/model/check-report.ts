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
    loaderTimes: [],
    rules: [],
  };
}

/** An app's problems that differ only in their files and positions, together. */
export function groupProblems(problems: Problem[]): [Problem, ...Problem[]][] {
  return groupBy(problems, (it) => `${it.app ?? ''} ${gistOf(it)}`).map(([, group]) => group);
}

export function gistOf({ message, module = '' }: Problem): string {
  const lines = message.split('\n').filter((it) => it.trim() !== '');
  const isHeading = /^Module (build failed|Error|Warning)\b.*:$/.test(lines[0] ?? '');
  const gist = lines
    .slice(0, isHeading ? 2 : 1)
    .join(' ')
    .replace(/ in '[^']*'|\d+/g, '');
  return module === '' ? gist : gist.replaceAll(module.replace(/\d+/g, ''), '');
}

export function checkHeadline({ error, findings, warnings, moduleCount, ms }: CheckReport): string {
  const count = findings.length + groupProblems(warnings).length;
  return (
    error?.message ??
    `Found ${count > 0 ? plural(count, 'warning') : 'nothing'} in ${plural(moduleCount, 'module')}, in ${formatDuration(ms)}.`
  );
}
