import { createRequire } from 'node:module';
import { textOf } from '../../model/content';
import { asRecord, isFunction } from '../../model/guards';
import { compilerOf, PRINTING } from '../../model/pipeline';
import { inputOf, type Step, type Trace } from '../../model/trace';
import { cleanMessage, toContent } from '../recorder/capture';
import { Recording } from '../recorder/recording';
import type { Call, RunnerContext } from '../recorder/watch-calls';
import { openBabel } from './babel';
import type { Opener, Plugins, Rerun } from './compiler';
import { openPostcss } from './postcss';

const OPENERS = { Babel: openBabel, PostCSS: openPostcss };
/** What a loader reads of its `this`. Rspack's is gone once its compilation has ended. */
const FACTS = [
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
const SILENCED = [
  'cacheable',
  'addDependency',
  'addBuildDependency',
  'addContextDependency',
  'addMissingDependency',
  'emitFile',
  'emitWarning',
  'emitError',
];

/** Keeps the calls that can be opened, and opens them once the real run is over. */
export class StepOpener {
  private readonly kept: { trace: Trace; loaderIndex: number; open: Opener; call: Rerun }[] = [];

  keep(
    trace: Trace,
    { phase, loaderIndex, loader, args }: Call,
    own: unknown,
    context: RunnerContext,
  ): void {
    const known = trace.loaders[loaderIndex];
    const compiler = phase === 'normal' && known && compilerOf(known);
    if (!compiler || !isFunction(own)) return;
    const { getOptions } = context;
    const facts = Object.fromEntries(
      FACTS.filter((name) => name in context).map((name) => [name, context[name]]),
    );
    const call: Rerun = {
      file: trace.resourcePath,
      options: asRecord(isFunction(getOptions) ? getOptions.call(context) : loader.options),
      require: createRequire(loader.path),
      run: (options) => runAgain(own, facts, options, args.slice(0, 2)),
    };
    this.kept.push({ trace, loaderIndex, open: OPENERS[compiler], call });
  }

  /** Only those of the file itself: a sheet may import a hundred others. */
  async openAll({ started, root, send }: Recording): Promise<void> {
    for (const { trace, loaderIndex, open, call } of this.kept) {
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
        const inside = await split(plugins, input, textOf(step.output), () =>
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

/** Runs with one more plugin each time. One that cannot run without those after it is counted with them. */
async function split(
  plugins: Plugins,
  input: string,
  real: string,
  onRun: () => void,
): Promise<Step['inside']> {
  const inside: NonNullable<Step['inside']> = [];
  let last = input.replace(/^\ufeff/, '');
  let waiting: string[] = [];
  for (const [count, { name, isIdle }] of [
    { name: PRINTING, isIdle: false },
    ...plugins.all,
  ].entries()) {
    onRun();
    const text = isIdle ? last : await plugins.runFirst(count).catch(() => undefined);
    if (text === undefined) waiting.push(name);
    else if (text !== last) {
      inside.push({ name: [...waiting, name].join(' + '), output: toContent(text) });
      [last, waiting] = [text, []];
    } else if (count > 0) inside.push({ name });
  }
  if (last !== real) {
    throw new Error('Run again with all its plugins, it gave another output than the real step.');
  }
  return [...inside, ...waiting.map((name) => ({ name }))];
}

function runAgain(
  loader: (...args: unknown[]) => unknown,
  facts: object,
  options: object,
  args: unknown[],
): Promise<string> {
  return new Promise((resolve, reject) => {
    const callback = (error: unknown, text: unknown) =>
      error ? reject(new Error(cleanMessage(error))) : resolve(String(text));
    const nothing = () => undefined;
    const context = {
      ...facts,
      ...Object.fromEntries(SILENCED.map((name) => [name, nothing])),
      ...{ query: options, getOptions: () => options, callback, async: () => callback },
      getLogger: () => new Proxy({}, { get: () => nothing }),
    };
    Promise.resolve(loader.apply(context, args)).catch(reject);
  });
}
