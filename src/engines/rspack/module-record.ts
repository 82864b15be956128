import { asList, asRecord, isFunction } from '../../model/guards';
import { isBuiltin } from '../../model/request';
import { describeChain, type ResolvedChain } from '../chain';
import { toContent } from '../recorder/capture';
import type { ChainRecord } from '../recorder/chain-record';
import type { RunnerContext } from '../recorder/watch-calls';
import { explainType } from '../rules/explain';
import { failOnImport } from '../unresolved';
import type { Module } from './api';
import { BuiltinSteps } from './builtin-steps';
import type { Driver } from './driver';
import { loadersOf } from './loaders';
import { causeIn, isLinkingError, isUnresolved, positionIn } from './messages';
import type { Pass } from './pass';

/** Tells a record what Rspack does with one module, from its chain to its parsing. */
export class ModuleRecord {
  /** The name by which Rspack gives this module as the issuer of its requests. */
  readonly name?: string;
  isBuilt = false;
  private readonly builtins: BuiltinSteps;
  private context?: RunnerContext;

  constructor(
    readonly record: ChainRecord,
    module: Module,
    chain: ResolvedChain,
    driver: Driver,
  ) {
    this.name = module.nameForCondition?.() ?? undefined;
    this.builtins = new BuiltinSteps(record, loadersOf(module, driver.compiler), driver);
    describeChain(record, chain, driver.traits);
    const { matching, moduleType } = chain;
    // Version 1 keeps a rule's type where webpack's `!!` drops it.
    if (matching?.prefix === '!!' && moduleType !== 'javascript/auto') {
      const { reason } = explainType({ ...matching, prefix: '' }, moduleType);
      record.update({ moduleTypeReason: reason });
    }
    record.update({
      sourceMaps: Boolean(module.useSourceMap),
      // There is nothing to load, and a loader without `raw` is taken to be still loading.
      loaders: record.trace.loaders.map((it) => (isBuiltin(it.path) ? { ...it, raw: false } : it)),
    });
  }

  running(context: RunnerContext): void {
    this.context = context;
    const loaders = asList(context.loaders).map(asRecord);
    for (const loader of loaders.filter(({ parallel }) => parallel)) {
      loader.parallel = false;
      this.record.notice('Its parallel loaders ran in-process, so that each can be shown.');
    }
    this.record.observe(context, undefined, ({ phase, loaderIndex, args: [content, map] }) => {
      if (phase === 'normal') this.builtins.arrivedAt(loaderIndex, content, map);
    });
    // Rspack has listed the loaders before it shows anyone the context.
    context.loaders = loaders;
  }

  built(module: Module): void {
    const { record } = this;
    const source = module.originalSource?.();
    this.isBuilt = true;
    if (!source) return;
    const content = source.source();
    const { map } = asRecord(source);
    const isMapped = record.trace.sourceMaps && isFunction(map);
    this.builtins.arrivedAt(-1, content, isMapped ? map.call(source) : undefined);
    const result = toContent(content);
    record.update({ result, ...(record.trace.steps.length === 0 && { source: result }) });
  }

  /** `errors` are the module's own. Rspack tells them only when its compilation has ended. */
  async conclude(errors: Pass['errors'], toldToLoader?: string): Promise<void> {
    const { record, builtins } = this;
    // A module that only ran for a loader is in no graph, so Rspack 2.2 never gives its code.
    const last = record.trace.steps.at(-1);
    const isWhole = this.isBuilt && errors.length === 0 && !toldToLoader && last?.loaderIndex === 0;
    if (!record.trace.result && isWhole && last.output) record.update({ result: last.output });
    await builtins.complete();
    if (!record.trace.result) {
      const unloaded = this.unloadedIndex();
      const isExplained = record.steps.some(({ step }) => step.status === 'error' || step.fault);
      if (!isExplained && unloaded < 0) await builtins.blame();
      const message = errors[0]?.message ?? toldToLoader ?? 'Rspack could not build it.';
      return record.conclude({ message: causeIn(message), stack: errors[0]?.stack }, unloaded);
    }
    record.conclude();
    // `NameCheck` knows which of those rest on a module that was built in full.
    const problem = errors.find((it) => !isLinkingError(it));
    if (!problem) return;
    const { name, message } = problem;
    if (isUnresolved(message)) {
      const [headline = ''] = message.replace('Module not found: ', '').split('\n');
      return failOnImport(record, /resolve '(.+?)' in '/.exec(headline)?.[1], headline);
    }
    const { resourcePath: file, steps } = record.trace;
    record.fail({
      kind: /parse/i.test(name + message.slice(0, 40)) ? 'parse' : 'loader',
      message,
      // A position in the loaders' output means nothing in the file.
      location: { file, ...(steps.length === 0 && positionIn(message)) },
    });
  }

  /** The loader that the runner stopped at without getting its functions, or -1. */
  private unloadedIndex(): number {
    const { loaders, loaderIndex } = this.context ?? {};
    const { path, normal, pitch } = asRecord(asList(loaders)[Number(loaderIndex)]);
    const isUnloaded = typeof path === 'string' && !isBuiltin(path) && !normal && !pitch;
    return isUnloaded ? Number(loaderIndex) : -1;
  }
}
