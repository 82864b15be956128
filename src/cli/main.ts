#!/usr/bin/env node
import path from 'node:path';
import { stripVTControlCharacters } from 'node:util';
import { version } from '../../package.json';
import { buildBundle } from '../host/jobs/build';
import { inspect } from '../host/jobs/inspect';
import { discover } from '../host/project/discover';
import { ownNode } from '../host/project/node';
import { Dispatcher } from '../host/workers/dispatcher';
import { emptyBuildResult } from '../model/build-report';
import { toFailure, type Failure } from '../model/failure';
import { emptyTrace, NO_ENGINE } from '../model/trace';
import { canonicalPath } from '../source/paths';
import { parseArguments, USAGE, type Arguments } from './arguments';
import { printBuild } from './print-build';
import { printFailure } from './print-common';
import { TracePrinter } from './print-trace';
import { entryFor, targetOf } from './target';
import { neutralise, Page, toSafeJson, wantsColour } from './terminal';

const UNUSABLE: Failure['kind'][] = ['usage', 'config', 'unsupported', 'limit'];

interface Output {
  value: { error?: Failure };
  print(page: Page): void;
}

async function run(args: Arguments, command: 'inspect' | 'resolve' | 'build'): Promise<Output> {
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
    if (command === 'build') {
      const report = await buildBundle(dispatcher, discovery, args);
      return { value: report, print: (page) => printBuild(page, report) };
    }
    const trace = await inspect(dispatcher, discovery, command, job, args);
    return { value: trace, print: (page) => new TracePrinter(page, trace).print(command) };
  } finally {
    await dispatcher.dispose();
  }
}

/** Even a refusal has the shape that the command's JSON promises. */
function refusal(error: Failure, argv: string[]): Output {
  const shape =
    argv.find(
      (it, at) =>
        /^(inspect|resolve|build)$/.test(it) && !/^--(script|build)$/.test(argv[at - 1] ?? ''),
    ) === 'build'
      ? { formatVersion: 1, engine: NO_ENGINE, ms: 0, ...emptyBuildResult() }
      : emptyTrace('');
  return { value: { ...shape, error }, print: (page) => printFailure(page, error) };
}

async function main(argv: string[]): Promise<number> {
  let output: Output;
  try {
    const args = parseArguments(argv);
    if (args.command === 'help' || args.command === 'version') {
      const text = args.command === 'help' ? USAGE.trimEnd() : version;
      process.stdout.write(`${argv.includes('--json') ? JSON.stringify(text) : text}\n`);
      return 0;
    }
    output = await run(args, args.command);
  } catch (error) {
    output = refusal(toFailure(error), argv);
  }

  const { error } = output.value;
  const exitCode = !error ? 0 : UNUSABLE.includes(error.kind) ? 2 : 1;
  if (argv.includes('--json')) {
    process.stdout.write(`${toSafeJson(output.value)}\n`);
  } else {
    const stream = exitCode === 2 ? process.stderr : process.stdout;
    const page = new Page(wantsColour(stream));
    output.print(page);
    stream.write(page.toString().replace(/^\n+/, ''));
  }
  return exitCode;
}

// A reader such as `head` may close the pipe early.
process.stdout.on('error', () => process.exit());
void main(process.argv.slice(2)).then((code) => (process.exitCode = code));
