import { FailureError } from '../../model/failure';
import { isBuiltin } from '../../model/request';
import { traitsOf, type LoaderItem, type Traits } from '../chain';
import { LAST, settled } from '../core/api';
import { nameHooks } from '../core/open-taps';
import { callTap, withTaps, type SkippedTaps } from '../core/plugin-taps';
import { pluginTraitsOf } from '../core/plugins';
import { InputFiles } from '../input-files';
import { throwIfOwnFault } from '../recorder/own-fault';
import { blameOnPlugin } from '../recorder/plugin-blame';
import type { Rule, Subject } from '../rules/rule';
import type { Compilation, Compiler, Entries, Factory, Rspack } from './api';
import { cloneWithOptions } from './clone-compiler';
import { removeBuildTaps, rulesInUse, type CaughtCompiler } from './compiler';
import { plainMessage, stackIn } from './messages';
import { Pass, type PassHandler, type Start } from './pass';
import { watchRules } from './rules';
import { excerptLoader, importOf, standInRequest, type ImportSite } from './stand-in';

/** Runs passes (compilations of a few modules), one at a time, in the compiler that serves every job. */
export class Driver {
  /** For one job, an experiment may put a clone in the place of the project's own. */
  compiler: Compiler;
  readonly rules: Rule[];
  readonly files: InputFiles;
  readonly skippedTaps: SkippedTaps;
  onRulesTried?: (subject: Subject) => void;
  /** The name of a pass's entry, which its CSS file takes. */
  private entryName = 'main';
  private pass?: Pass;
  private entries: Entries = {};

  constructor(
    rspack: Rspack,
    private readonly caught: CaughtCompiler,
    readonly moduleBind: string[],
  ) {
    const compiler = (this.compiler = caught.compiler);
    nameHooks(compiler);
    this.rules = rulesInUse(caught);
    this.files = new InputFiles(compiler.inputFileSystem);
    this.skippedTaps = removeBuildTaps(caught);
    watchRules(compiler, moduleBind, (subject) => {
      this.pass?.onSubject(subject);
      this.onRulesTried?.(subject);
    });
    rspack.EntryOptionPlugin.applyEntryOption(compiler, compiler.context, () =>
      Promise.resolve(this.entries),
    );
    compiler.hooks.compilation.tap(LAST, (given, { normalModuleFactory }) => {
      const { pass } = this;
      const compilation = given as Compilation;
      for (const owner of [compilation, normalModuleFactory]) nameHooks(owner);
      pass?.onCompilation(compilation, normalModuleFactory as unknown as Factory);
      // A compilation is told of its children's loaders too.
      if (compilation.compiler.isChild()) return;
      rspack.NormalModule.getCompilationHooks(compilation).loader.tap(LAST, (context, module) =>
        pass?.onLoaders(context, module),
      );
    });
  }

  get traits(): Traits {
    const { compiler, caught } = this;
    return {
      ...traitsOf(compiler.options.target, caught.skipsUnused),
      ...pluginTraitsOf(compiler),
      noParse: compiler.options.module.noParse,
    };
  }

  async startJob(entryName = 'main'): Promise<void> {
    this.entryName = entryName;
    this.onRulesTried = undefined;
    const { compiler } = this.caught;
    this.use(compiler);
    this.files.startJob();
    await settled((done) => compiler.hooks.beforeRun.callAsync(compiler, done));
    await settled((done) => compiler.hooks.run.callAsync(compiler, done));
  }

  /** Lets requests name these loaders' options by their idents, until the job ends. */
  declare(items: LoaderItem[]): void {
    const { compiler } = this.caught;
    const { references } = compiler.__internal__ruleSet;
    const edited = items.filter(({ ident, options }) => ident && references.get(ident) !== options);
    if (edited.some(({ loader }) => isBuiltin(loader))) {
      return this.use(cloneWithOptions(compiler, edited));
    }
    for (const { ident = '', options } of edited) references.set(ident, options);
  }

  async ownEntries(): Promise<Entries> {
    const { entry } = this.compiler.options;
    return typeof entry === 'function' ? entry() : entry;
  }

  /** A compilation of the config's own entries, in which no request is held up. */
  async compileAll(): Promise<Compilation> {
    const { compiler, skippedTaps } = this;
    for (const tap of skippedTaps.run) await callTap(tap, compiler);
    this.entries = await this.ownEntries();
    return withTaps(compiler.hooks.make, skippedTaps.make, () =>
      settled<Compilation>((done) => compiler.compile(done)),
    ).catch((error: unknown) => {
      throw blameOnPlugin(error) ? error : configFailureOf(error);
    });
  }

  /** Makes one request, as the build would. */
  request(origin: ImportSite, handler: PassHandler): Promise<Pass> {
    const { request, context, issuer, layer, dependency = 'esm' } = origin;
    if (!issuer && dependency === 'esm') {
      return this.enter({ entry: request, context, isStandIn: false }, layer, handler);
    }
    const { type, code } = importOf(origin);
    const entry = this.standIn(issuer ?? `${context}/(entry)`, type, code);
    return this.enter({ entry, context, isStandIn: true, request }, layer, handler);
  }

  /** Makes the requests that a file would make if this were its code. */
  parse(
    file: string,
    layer: string | undefined,
    code: string,
    handler: PassHandler,
  ): Promise<Pass> {
    const entry = this.standIn(file, 'javascript/auto', code);
    return this.enter({ entry, context: this.compiler.context, isStandIn: true }, layer, handler);
  }

  excerpt(code: string): LoaderItem {
    return excerptLoader(this.compiler, code);
  }

  async compile(entries: Entries, pass: Pass): Promise<Pass> {
    Object.assign(this, { entries, pass });
    try {
      const compilation = await settled<Compilation>((done) => this.compiler.compile(done));
      const errors = [compilation, ...compilation.children]
        .flatMap((it) => [...it.errors])
        .map((error) => ({
          name: error.name ?? '',
          message: plainMessage(error),
          stack: stackIn(error),
          module: error.module?.identifier() ?? error.moduleIdentifier,
        }));
      return pass.finish(errors);
    } catch (error) {
      throw configFailureOf(error);
    } finally {
      this.pass = undefined;
    }
  }

  private use(compiler: Compiler): void {
    if (this.compiler !== this.caught.compiler) this.compiler.close?.(() => undefined);
    this.compiler = compiler;
  }

  private standIn(file: string, type: string, code: string): string {
    return standInRequest(file, type, this.excerpt(code), this.rules);
  }

  private enter(start: Start, layer: string | undefined, handler: PassHandler): Promise<Pass> {
    // Before 1.6, even a `null` is refused without `experiments.layers`.
    return this.compile(
      { [this.entryName]: { import: [start.entry], layer: layer ?? undefined } },
      new Pass(handler, start),
    );
  }
}

/** Rspack reads most of a config only as it starts to compile. */
function configFailureOf(error: unknown): FailureError {
  throwIfOwnFault(error);
  const { cause } = error as Error;
  const message = [error, cause].filter(Boolean).map(plainMessage).join(' ');
  return new FailureError({ message, ...blameOnPlugin(error), kind: 'config' });
}
