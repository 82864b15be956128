import path from 'node:path';
import { fixFile, fixProject } from '../host/commands/apply-fixes';
import { buildBundle } from '../host/commands/build';
import { checkProject } from '../host/commands/check';
import { listRules } from '../host/commands/rules';
import { tryFixes } from '../host/fix';
import { inspect } from '../host/inspect/inspect';
import { compareRuns, comparisonAsJson } from '../host/present/comparison';
import { compareTimes, readKeptTimes } from '../host/present/time-changes';
import { discover } from '../host/project/discover';
import { ownNode } from '../host/project/node';
import { Dispatcher } from '../host/workers/dispatcher';
import type { RunOptions } from '../host/workers/orders';
import type { Detail } from '../model/detail';
import { FailureError, type Failure, type FailureKind } from '../model/failure';
import type { Choices } from '../model/project';
import type { Trace } from '../model/trace';
import { canonicalPath } from '../source/paths';
import { modeOf, usageError, type Arguments } from './arguments';
import { isFile } from '../source/files';
import { tooManyWarnings } from './ci/max-warnings';
import { printBuild } from './print-build';
import { printCheck, printOutcome, printSearch, printTrials } from './print-findings';
import { printRules } from './print-rules';
import { writeStep } from './print-steps';
import { printResolved, printTrace } from './print-trace';
import { showProgress } from './progress';
import { entryFor, targetOf } from './target';
import type { Page } from './terminal';

export interface Result {
  error?: Failure;
  notices?: string[];
  details?: Detail[];
  /** Of a diff: what differs. */
  entries?: unknown[];
  /** Of a search: where the text is from. */
  places?: unknown[];
}

/** With these, nothing could be run. */
export const UNUSABLE: FailureKind[] = ['usage', 'config', 'unsupported', 'limit', 'internal'];

const WHOLE_BUILDS: Arguments['command'][] = ['build', 'check', 'diff', 'find'];

/** Prints a part of a result, unless JSON is wanted. */
export type Show = (result: Result, print: (page: Page) => void) => void;

/** Gives what `--json` prints. */
export async function runCommand(args: Arguments, show: Show): Promise<Result> {
  if (args.command === 'show') {
    const trace = await savedTrace(args.request);
    const other = args.compare === undefined ? undefined : await savedTrace(args.compare);
    const shown = present(trace, other, args, show);
    if (args.step === undefined && !other) show(trace, (page) => printTrials(page, trace, false));
    return shown;
  }

  const cwd = canonicalPath(process.cwd());
  // The text to find is no request.
  const { job, folder } = targetOf(args.command === 'find' ? { ...args, request: '' } : args, cwd);
  const entries = args.choices.entries?.map((it) => entryFor(it, cwd));
  const find = (more?: Choices) =>
    discover({ folder, roots: [cwd], rootsFirst: true }, { ...args.choices, entries, ...more });
  const discovery = find();
  if (args.fix === 'apply') finishWritesOnSignals();
  const dispatcher = new Dispatcher({
    script: path.join(__dirname, 'worker.js'),
    keepWarm: false,
    findNode: () => Promise.resolve(ownNode('command line')),
  });
  const withProgress = <Report>(work: (options: RunOptions) => Promise<Report>) => {
    const { onProgress, end } = showProgress(WHOLE_BUILDS.includes(args.command) || args.files);
    return work({ ...args, onProgress }).finally(end);
  };
  try {
    if (args.command === 'build') {
      const report = await withProgress((options) => buildBundle(dispatcher, discovery, options));
      show(report, (page) => printBuild(page, report));
      return report;
    }
    if (args.command === 'rules') {
      const tried = args.request === '' ? undefined : path.resolve(cwd, args.request);
      const report = await withProgress((options) =>
        listRules(dispatcher, discovery, { ...options, files: args.files, tried }),
      );
      show(report, (page) => printRules(page, report, args.verbose));
      return report;
    }
    if (args.command === 'check') {
      const kept = args.compare === undefined ? undefined : readKeptTimes(args.compare);
      const report = await withProgress((options) =>
        args.fix === 'apply'
          ? fixProject(dispatcher, discovery, options)
          : checkProject(dispatcher, discovery, { ...options, tries: 'each' }),
      );
      report.error ??= tooManyWarnings(report, args.maxWarnings);
      report.comparison = kept && compareTimes(report, kept);
      show(report, (page) => printCheck(page, report, cwd));
      return report;
    }
    if (args.command === 'diff') {
      const { runDiff } = await import('./diff');
      const { report, print } = await withProgress((options) =>
        runDiff(args, dispatcher, find, options),
      );
      show(report, print);
      return report;
    }
    if (args.command === 'find') {
      const { printFound, runFind } = await import('./find');
      const report = await withProgress((options) =>
        runFind(args.request, { cwd, isJson: args.json }, dispatcher, discovery, options),
      );
      show(report, (page) => printFound(page, report));
      return report;
    }
    if (args.command === 'resolve') {
      const trace = await inspect(dispatcher, discovery, 'resolve', job, args);
      show(trace, (page) => printResolved(page, trace));
      return trace;
    }

    const [, key, value = ''] = /^(mode|build|use)=(.*)$/s.exec(args.compare ?? '') ?? [];
    // A name that looks like a file's is taken for one, so that the error says what is missing.
    const isSaved = isFile(args.compare ?? '') || args.compare?.endsWith('.json');
    const saved =
      args.compare !== undefined && !key && isSaved ? await savedTrace(args.compare) : undefined;
    const trace = await withProgress((options) =>
      inspect(dispatcher, discovery, 'inspect', job, options),
    );
    const inspected = { discovery, job, trace };
    if (args.fix === 'apply') {
      const fixed = await withProgress((options) => fixFile(dispatcher, inspected, options));
      show(fixed, (page) => printOutcome(page, fixed));
      return fixed;
    }
    if (args.compare !== undefined || args.step !== undefined) {
      const { choices, use } = otherRun(key, value);
      const options = { ...args, use, like: trace.uses?.[0] };
      const atRevision = async (name: string) => {
        const { inspectAtRevision } = await import('../host/commands/inspect-revision');
        return inspectAtRevision(dispatcher, find, inspected, name, options);
      };
      const other = key
        ? await inspect(dispatcher, find(choices), 'inspect', job, options)
        : (saved ?? (args.compare === undefined ? undefined : await atRevision(args.compare)));
      if (other?.error && UNUSABLE.includes(other.error.kind) && key) {
        throw new FailureError(other.error);
      }
      return present(trace, other, args, show);
    }
    if (!args.fix) present(trace, undefined, args, show);
    const tried = await withProgress((options) => tryFixes(dispatcher, inspected, options));
    show(tried, (page) => (args.fix ? printOutcome(page, tried) : printSearch(page, trace, tried)));
    return tried;
  } finally {
    await dispatcher.dispose();
  }
}

/** With a handler, a signal waits for the code that is running, such as the writes of one fix. */
function finishWritesOnSignals(): void {
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
    process.once(signal, () => process.kill(process.pid, signal));
  }
}

async function savedTrace(file: string): Promise<Trace> {
  return (await import('../host/present/saved-trace')).readSavedTrace(file);
}

/** What `--compare KEY=VALUE` changes. A mode finds its own script. */
function otherRun(key: string | undefined, value: string): { choices?: Choices; use?: number } {
  if (key === 'build') return { choices: { build: value, script: undefined, mode: undefined } };
  if (key === 'mode') {
    return { choices: { mode: modeOf(value), script: undefined, build: undefined } };
  }
  if (key === 'use' && !/^[1-9]\d*$/.test(value)) {
    throw usageError('--compare use= takes the number of a use.');
  }
  return { use: key === 'use' ? Number(value) : undefined };
}

function present(trace: Trace, other: Trace | undefined, args: Arguments, show: Show): Result {
  if (args.step !== undefined) {
    writeStep(trace, args.step);
    return trace;
  }
  const comparison = other && compareRuns(trace, other, labelOf(args.compare ?? ''));
  show(trace, (page) => printTrace(page, trace, { comparison, isSummary: args.summary }));
  return comparison ? Object.assign({ comparison: comparisonAsJson(comparison) }, trace) : trace;
}

const labelOf = (other: string) =>
  other.replace(/^(mode|use)=/, '$1 ').replace(/^build=/, 'the build ');
