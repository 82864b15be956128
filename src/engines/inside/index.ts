import { createRequire } from 'node:module';
import { textOf } from '../../model/content';
import { asRecord, isFunction } from '../../model/guards';
import { compilerOf, PRINTING } from '../../model/pipeline';
import { inputOf, type Step, type Trace } from '../../model/trace';
import { cleanMessage, toContent } from '../recorder/capture';
import { Recording } from '../recorder/recording';
import type { Call, RunnerContext } from '../recorder/watch-calls';
import { listBabelPlugins } from './babel';
import type { PluginLister, PluginList, RepeatableCall } from './compiler';
import { listPostcssPlugins } from './postcss';

const PLUGIN_LISTERS = { Babel: listBabelPlugins, PostCSS: listPostcssPlugins };
/** The members of a loader's `this` that are copied, since Rspack's is gone after its compilation. */
const COPIED_MEMBERS = [
  'resource',
  'resourcePath',
  'resourceQuery',
  'context',
  'rootContext',
  'sourceMap',
  'target',
  'mode',
  'version',
  'webpack',
  'utils',
  'fs',
  'environment',
  '_compiler',
  '_compilation',
];
const MUTED_METHODS = [
  'cacheable',
  'addDependency',
  'addBuildDependency',
  'addContextDependency',
  'addMissingDependency',
  'emitFile',
  'emitWarning',
  'emitError',
];

/** Shows what each plugin of a Babel or PostCSS step did, by repeating the call after the real run. */
export class StepOpener {
  private readonly keptCalls: {
    trace: Trace;
    loaderIndex: number;
    open: PluginLister;
    call: RepeatableCall;
  }[] = [];

  /** Call before each loader call. Keeps what is needed to repeat one of Babel or PostCSS. */
  keep(
    trace: Trace,
    { phase, loaderIndex, loader, args }: Call,
    loaderFunction: unknown,
    context: RunnerContext,
  ): void {
    const known = trace.loaders[loaderIndex];
    const compiler = phase === 'normal' && known && compilerOf(known);
    if (!compiler || !isFunction(loaderFunction)) return;
    const { getOptions } = context;
    const members = Object.fromEntries(
      COPIED_MEMBERS.filter((name) => name in context).map((name) => [name, context[name]]),
    );
    const call: RepeatableCall = {
      file: trace.resourcePath,
      options: asRecord(isFunction(getOptions) ? getOptions.call(context) : loader.options),
      require: createRequire(loader.path),
      run: (options) => repeatCall(loaderFunction, members, options, args.slice(0, 2)),
    };
    this.keptCalls.push({ trace, loaderIndex, open: PLUGIN_LISTERS[compiler], call });
  }

  /** Splits the steps of the inspected file only: a style sheet may import a hundred others. */
  async openAll({ started, root, send }: Recording): Promise<void> {
    for (const { trace, loaderIndex, open, call } of this.keptCalls) {
      const { record } =
        started.find(
          ({ chain, record: { step } }) =>
            chain.trace === trace && step.loaderIndex === loaderIndex && step.phase === 'normal',
        ) ?? {};
      if (!record?.step.output || trace.resourcePath !== root.trace.resourcePath) continue;
      const { step } = record;
      const input = textOf(inputOf(trace, trace.steps.indexOf(step)));
      try {
        const plugins = await open(call);
        const inside = await splitByPlugin(plugins, input, textOf(step.output), () =>
          send({ type: 'heartbeat' }),
        );
        Object.assign(step, { inside, targets: plugins.targets });
      } catch (error) {
        step.notSplit = cleanMessage(error).split('\n')[0];
      }
      record.publish();
    }
  }
}

/** Adds one plugin for each run. A plugin that fails without later ones shares a row with them. */
async function splitByPlugin(
  plugins: PluginList,
  input: string,
  realOutput: string,
  onRun: () => void,
): Promise<Step['inside']> {
  const inside: NonNullable<Step['inside']> = [];
  let lastOutput = input.replace(/^\ufeff/, '');
  let failedAlone: string[] = [];
  const rows = [{ name: PRINTING, isIdle: false }, ...plugins.all];
  for (const [count, { name, isIdle }] of rows.entries()) {
    onRun();
    const text = isIdle ? lastOutput : await plugins.runFirst(count).catch(() => undefined);
    if (text === undefined) failedAlone.push(name);
    else if (text !== lastOutput) {
      inside.push({ name: [...failedAlone, name].join(' + '), output: toContent(text) });
      lastOutput = text;
      failedAlone = [];
    } else if (count > 0) inside.push({ name });
  }
  if (lastOutput !== realOutput) {
    throw new Error(
      "When it was run again with all its plugins, its output differed from the real step's.",
    );
  }
  return [...inside, ...failedAlone.map((name) => ({ name }))];
}

function repeatCall(
  loader: (...args: unknown[]) => unknown,
  members: object,
  options: object,
  args: unknown[],
): Promise<string> {
  return new Promise((resolve, reject) => {
    const callback = (error: unknown, text: unknown) =>
      error ? reject(new Error(cleanMessage(error))) : resolve(String(text));
    const noop = () => undefined;
    const context = {
      ...members,
      ...Object.fromEntries(MUTED_METHODS.map((name) => [name, noop])),
      query: options,
      getOptions: () => options,
      callback,
      async: () => callback,
      getLogger: () => new Proxy({}, { get: () => noop }),
    };
    Promise.resolve(loader.apply(context, args)).catch(reject);
  });
}
