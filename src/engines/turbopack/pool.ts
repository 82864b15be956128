// Turbopack runs loaders and PostCSS in pools of Node processes. This is the part that runs there.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { asRecord, asString, isFunction } from '../../model/guards';
import { splitResource } from '../../model/request';
import { NO_ENGINE, type Trace } from '../../model/trace';
import { cleanMessage } from '../recorder/capture';
import type { ChainRecord } from '../recorder/chain-record';
import { listLoaderFiles } from '../recorder/loader-files';
import { loaderName } from '../recorder/loader-name';
import { displayOptions } from '../recorder/options';
import { Recording } from '../recorder/recording';
import { intercept, type RunnerContext } from '../recorder/watch-calls';
import { isLeftEmpty } from './sheets';

/** Turbopack runs a loader again when a variable that it has read changes, so each run reads this one. */
export const ROUND_VARIABLE = 'LOADER_CHAIN_ROUND';
export const STUB_LOADER = 'stub-loader.js';
export const POSTCSS = 'postcss';
const LEFT_EMPTY = '/* left empty */';
const LACKING = ['emitFile', 'loadModule', 'importModule', 'hot', '_compiler', '_compilation'];

/** A line of the file in which the pools report to the worker. */
export type PoolEvent = { type: 'stubbed' | 'started' | 'new-round' } | { type: 'ran'; run: Trace };

/** The temporary folder is the session's own, where writes are real. */
export const reportFile = () => path.join(os.tmpdir(), 'turbopack-runs');

export interface PoolHost {
  /** The unsaved text of a file, if it has any and `given` is what the disk has. */
  unsavedFor(file: string, given: Buffer): Buffer | undefined;
  afterRun(): void;
}

interface RunOptions {
  resource: string;
  context: RunnerContext;
  loaders: { loader: string; options?: unknown }[];
  readResource: (file: string, done: (error: unknown, data: Buffer) => void) => void;
}

export function report(event: PoolEvent): void {
  fs.appendFileSync(reportFile(), `${JSON.stringify(event)}\n`);
}

export const isNextsOwn = (loader: string) =>
  loader === POSTCSS || /[\\/]next[\\/]dist[\\/]/.test(loader);

/** Has Turbopack do the current run again in the next round. */
function dependOnRound(): void {
  Reflect.get(process.env, ROUND_VARIABLE);
}

/** Gives the record of a new run, and the function that ends it. */
function beginRun(resource: string, loaders: RunOptions['loaders'], host: PoolHost) {
  dependOnRound();
  const { root: record } = new Recording(() => undefined, resource, NO_ENGINE);
  record.update({
    resource,
    resourcePath: splitResource(resource).path,
    loaders: loaders.map(({ loader, options }) => ({
      name: loaderName(loader),
      path: loader,
      options: displayOptions(options),
      origin: 'plugin',
    })),
  });
  report({ type: 'started' });
  const end = (error: unknown) => {
    record.conclude(error);
    listLoaderFiles(record);
    const result = error ? undefined : record.trace.steps.findLast(({ output }) => output)?.output;
    host.afterRun();
    report({ type: 'ran', run: { ...record.trace, result } });
  };
  return { record, end };
}

/** `runner` is the exports of Next's copy of loader-runner. */
export function recordLoaderRuns(runner: Record<string, unknown>, host: PoolHost): void {
  let hasStubbed = false;
  intercept(runner, 'runLoaders', ([given, done], proceed) => {
    const options = given as RunOptions;
    const { resource, context, loaders, readResource } = options;
    if (!isFunction(done) || loaders.some(({ loader }) => loader.endsWith(STUB_LOADER))) {
      if (!hasStubbed) report({ type: 'stubbed' });
      hasStubbed = true;
      return proceed(given, done);
    }
    // A loader of the user's may make a script of a sheet, which then has exports and imports.
    if (
      loaders.every(({ loader }) => isNextsOwn(loader)) &&
      isLeftEmpty(splitResource(resource).path)
    ) {
      dependOnRound();
      return done(null, {
        result: [LEFT_EMPTY],
        fileDependencies: [],
        contextDependencies: [],
        missingDependencies: [],
      });
    }
    const { record, end } = beginRun(resource, loaders, host);
    record.update({ sourceMaps: Boolean(context.sourceMap) });
    noteLacking(context, record);
    record.observe(context);
    options.readResource = (file, answer) =>
      readResource(file, (error, data) => answer(error, host.unsavedFor(file, data) ?? data));
    return proceed(options, (error: unknown, ...rest: unknown[]) => {
      end(error);
      return done(error, ...rest);
    });
  });
}

/** Each stays undefined. A loader that reads one and then fails has likely needed it. */
function noteLacking(context: RunnerContext, record: ChainRecord): void {
  for (const member of LACKING.filter((it) => !(it in context))) {
    const get = () => {
      // The recorder looks for these too, before the first step begins.
      if (!record.steps.at(-1)?.running) return;
      const lacking = new Set([...(record.trace.evidence?.turbopack?.lacking ?? []), member]);
      record.update({ evidence: { turbopack: { lacking: [...lacking] } } });
    };
    const set = (value: unknown) =>
      Object.defineProperty(context, member, { value, writable: true });
    Object.defineProperty(context, member, { get, set, configurable: true });
  }
}

/** PostCSS is bundled into a chunk of the pool's: a list of ids, each before its module's factory. */
export function recordPostcssIn(chunk: unknown[], host: PoolHost): void {
  for (const [index, item] of chunk.entries()) {
    if (Array.isArray(item)) recordPostcssIn(item, host);
    const factory = chunk[index + 1];
    if (!asString(item)?.includes('/postcss/lib/processor.js [') || !isFunction(factory)) continue;
    chunk[index + 1] = function (this: unknown, ...args: unknown[]) {
      factory.apply(this, args);
      const processor = asRecord(args[1]).exports;
      if (isFunction(processor)) recordProcess(asRecord(processor.prototype), host);
    };
  }
}

function recordProcess(prototype: Record<string, unknown>, host: PoolHost): void {
  const { process: own } = prototype;
  let isRunning = false;
  prototype.process = function (this: unknown, css: unknown, options: unknown) {
    if (!isFunction(own)) return undefined;
    const from = asString(asRecord(options).from);
    // A plugin may run PostCSS itself.
    if (isRunning || from === undefined || typeof css !== 'string') {
      return own.call(this, css, options);
    }
    const file = path.resolve(from);
    // In a new round, PostCSS may run again on the old result before Sass has given the new one.
    if (isLeftEmpty(file) || css === LEFT_EMPTY) {
      dependOnRound();
      return own.call(this, '', options);
    }
    isRunning = true;
    const text = host.unsavedFor(file, Buffer.from(css))?.toString() ?? css;
    const { record, end } = beginRun(file, [{ loader: POSTCSS }], host);
    record.update({ source: { text } });
    const step = record.addStep({ loader: { path: POSTCSS }, loaderIndex: 0, phase: 'normal' });
    const finish = (error: unknown, result?: unknown) => {
      isRunning = false;
      const values = [asRecord(result).css];
      step.answer({ how: 'promise', async: true, failed: Boolean(error), error, values });
      end(error && cleanMessage(error));
    };
    const result = own.call(this, text, options);
    Promise.resolve(result).then((it) => finish(undefined, it), finish);
    return result;
  };
}
