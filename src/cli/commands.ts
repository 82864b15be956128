import path from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { buildBundle } from '../host/jobs/build';
import { checkProject } from '../host/jobs/check';
import { inspect } from '../host/jobs/inspect';
import { jobAfter, tryFixes, type Inspected } from '../host/jobs/try-fixes';
import { discover } from '../host/project/discover';
import { ownNode } from '../host/project/node';
import { Dispatcher } from '../host/workers/dispatcher';
import type { Failure } from '../model/failure';
import type { Edit } from '../model/finding';
import type { Trace } from '../model/trace';
import { writeEdit } from '../source/edits/apply';
import { canonicalPath } from '../source/paths';
import type { Arguments } from './arguments';
import { printBuild } from './print-build';
import { printCheck, printOutcome, printTrials } from './print-findings';
import { TracePrinter } from './print-trace';
import { entryFor, targetOf } from './target';
import { neutralise, Page } from './terminal';

/** Prints a part of a result, unless JSON is wanted. */
export type Show = (result: { error?: Failure }, print: (page: Page) => void) => void;

/** One fix may uncover the next mistake. */
const MOST_FIXES = 5;

/** Gives what `--json` prints. */
export async function runCommand(args: Arguments, show: Show): Promise<{ error?: Failure }> {
  const cwd = canonicalPath(process.cwd());
  const { job, folder } = targetOf(args, cwd);
  const entries = args.choices.entries?.map((it) => entryFor(it, cwd));
  const discovery = discover(
    { folder, roots: [cwd], rootsFirst: true },
    { ...args.choices, entries },
  );
  const dispatcher = new Dispatcher({
    script: path.join(__dirname, 'worker.js'),
    keepWarm: false,
    findNode: () => Promise.resolve(ownNode('command line')),
    onOutput: (text) => process.stderr.write(neutralise(stripVTControlCharacters(text))),
  });
  try {
    if (args.command === 'build') {
      const report = await buildBundle(dispatcher, discovery, args);
      show(report, (page) => printBuild(page, report));
      return report;
    }
    if (args.command === 'check') {
      const report = await checkProject(dispatcher, discovery, args);
      show(report, (page) => printCheck(page, report, cwd));
      return report;
    }
    const command = args.command === 'resolve' ? 'resolve' : 'inspect';
    const trace = await inspect(dispatcher, discovery, command, job, args);
    const inspected = { discovery, job, trace };
    if (args.fix === 'apply') return await fix(dispatcher, inspected, args, show);
    if (!args.fix) show(trace, (page) => new TracePrinter(page, trace).print(command));
    if (command === 'resolve') return trace;
    const tried = { ...trace, findings: await tryFixes(dispatcher, inspected, args) };
    show(tried, (page) => (args.fix ? printOutcome(page, tried) : printTrials(page, tried)));
    return tried;
  } finally {
    await dispatcher.dispose();
  }
}

/** Applies one tried fix after another. The trace is that of the files as they then are. */
async function fix(
  dispatcher: Dispatcher,
  first: Inspected,
  args: Arguments,
  show: Show,
): Promise<Trace> {
  const applied: Edit[] = [];
  for (let { job, trace } = first; ;) {
    const { discovery } = first;
    const findings = await tryFixes(dispatcher, { discovery, job, trace }, args);
    const [edit] = findings.flatMap(({ trial }) => (trial?.outcome === 'works' ? trial.edit : []));
    if (!edit || applied.length === MOST_FIXES) {
      const last = { ...trace, findings, applied };
      show(last, (page) => printOutcome(page, last));
      return last;
    }
    writeEdit(edit);
    applied.push(edit);
    job = jobAfter(job, trace, edit);
    const next = job;
    trace = await dispatcher.aside(undefined, (aside) =>
      inspect(aside, discovery, 'inspect', next, { ...args, memory: {} }),
    );
  }
}
