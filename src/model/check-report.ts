import type { Importer, Problem } from './build-report';
import type { Coverage, OfApp } from './coverage';
import type { Detail } from './detail';
import type { Failure } from './failure';
import type { Edit, Finding } from './finding';
import { formatDuration, listed, plural } from './format';
import { groupBy } from './lists';
import type { BuildTimes, LoaderTime } from './loader-times';
import type { ListedRule } from './rules-report';
import { NO_ENGINE } from './trace';

/** `loader-chain check --json` prints exactly this. */
export interface CheckReport extends Coverage, BuildTimes {
  formatVersion: 1;
  ms: number;
  moduleCount: number;
  /** One for each cause, errors first. */
  findings: SharedFinding[];
  /** The build's own errors that no finding explains. */
  errors: Problem[];
  warnings: Problem[];
  notices: string[];
  /** The parts of the real build that the check did not cover, each as a noun phrase. */
  notLookedAt: string[];
  /** The slowest first. */
  loaderTimes: LoaderTime[];
  rules: ListedRule[];
  /** The project's other builds, of which this report says nothing. */
  uncheckedBuilds?: UncheckedBuild[];
  /** With `--compare`: how each loader's time has changed, the greatest loss first. */
  comparison?: TimeChange[];
  /** How many findings the project's package.json has silenced, counted by file. */
  silenced?: number;
  /** With `--fix`: the edits that were made before this check. */
  applied?: Edit[];
  details?: Detail[];
  /** Set if there is an error among `findings` or `errors`, or if the check did not finish. */
  error?: Failure;
}

export interface UncheckedBuild {
  /**
   * `package` is a package of the workspace. `command` is a command that may run builds which we
   * could not list.
   */
  kind: 'build' | 'package' | 'command';
  name: string;
  /** Set where no checked build uses this tool. */
  tool?: string;
}

export interface TimeChange {
  name: string;
  before: number;
  after: number;
  /** The files that take longer than they did, or that are new to the loader. */
  files: { file: string; before?: number; after: number }[];
}

export interface SharedFinding extends Finding, OfApp {
  /** All modules that have this finding. The finding's text describes the first of them. */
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

/** Groups the problems of an app whose messages differ only in the file that they name. */
export function groupProblems(problems: Problem[]): [Problem, ...Problem[]][] {
  const keyOf = ({ app = '', message, module }: Problem) =>
    `${app} ${module ? message.replaceAll(module, '') : message}`;
  return groupBy(problems, keyOf).map(([, group]) => group);
}

/** Counts each cause once, however many files have it. */
export function countWarnings({ findings, warnings }: CheckReport): number {
  const found = findings.filter(({ severity }) => severity === 'warning');
  return found.length + groupProblems(warnings).length;
}

/** The result of the check in a sentence, followed by what the check did not cover. */
export function checkHeadline(report: CheckReport): string {
  const verdict = describeVerdict(report);
  const limits =
    report.error?.kind === 'cancelled'
      ? []
      : [...describeUnseen(report), ...describeUnchecked(report)];
  // A failure may end with a tool's own output.
  return [verdict, ...limits].join(/^.*\.$/.test(verdict) ? ' ' : '\n');
}

function describeUnseen({ notLookedAt }: CheckReport): string[] {
  return notLookedAt.length > 0 ? [`Not looked at: ${notLookedAt.join('; ')}.`] : [];
}

const MOST_BUILDS_NAMED = 8;

function describeUnchecked({ uncheckedBuilds = [] }: CheckReport): string[] {
  const names = uncheckedBuilds.slice(0, MOST_BUILDS_NAMED).map(({ kind, name, tool }) => {
    if (kind === 'command') return `whatever else \`${name}\` runs`;
    return kind === 'package' ? name : `the build "${name}"${tool ? ` (${tool})` : ''}`;
  });
  const rest = uncheckedBuilds.length - names.length;
  if (rest > 0) names.push(`${rest} more`);
  return names.length > 0 ? [`Not checked: ${listed(names)}.`] : [];
}

function describeVerdict(report: CheckReport): string {
  const { error, moduleCount, ms } = report;
  const count = countWarnings(report);
  return (
    error?.message ??
    `Found ${count > 0 ? plural(count, 'warning') : 'nothing'} in ${plural(moduleCount, 'module')}, in ${formatDuration(ms)}.`
  );
}
