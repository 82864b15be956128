import { emptyBuildResult, type BuildResult, type Progress } from '../../model/build-report';
import { FailureError } from '../../model/failure';
import type { InspectJob } from '../../model/job';
import { LAST, settled, type Compilation, type Compiler, type Factory } from '../core/api';
import { emitFiles } from '../core/emit';
import { ModuleList } from '../core/module-list';
import { describeMuted } from '../core/muted-plugins';
import { nameHooks } from '../core/open-taps';
import { outputFilesOf, reportProgress, skipMinimizers } from '../core/output';
import { callTap, callUntilIdle, isSetupTap, ownerOf, withTaps } from '../core/plugin-taps';
import { noteSkippedPlugins } from '../core/plugins';
import { problemsOf } from '../core/problems';
import { keyOf, recordModules } from '../core/record-modules';
import type { Explorer, LoaderObserver, Reached } from '../explorer';
import { InputFiles } from '../input-files';
import { cleanMessage } from '../recorder/capture';
import type { ChainRecord } from '../recorder/chain-record';
import { throwIfOwnFault } from '../recorder/own-fault';
import { blameOnPlugin } from '../recorder/plugin-blame';
import type { Rule } from '../rules/rule';
import type { Webpack } from './api';
import { asConfigFailure, traitsOfCompiler, type InspectionCompiler } from './compiler';
import { Exploration, factoryRequestOf } from './exploration';
import { watchFactory, watchRuleSet, type Creation } from './factory';
import { Inspection } from './inspection';
import { probe } from './private-api';
import { noteRebuilds } from './rebuilds';
import { EntryCollector } from './roots';
import { checkInThread, runsInThreads } from './threads';
import type { Version } from './version';

interface Started {
  compilation: Compilation;
  factory: Factory;
}

/** The inspection, search or check that the compiler is running for. */
interface Observer {
  onFactory?(factory: Factory): void;
  onCompilation(compilation: Compilation, factory: Factory): void;
  onCreation?(creation: Creation): Promise<void>;
}

/** One compiler serves every inspection, so that loaders keep what they have warmed up. */
export class Inspector {
  private readonly files: InputFiles;
  private readonly entryCollector = new EntryCollector();
  private current?: Observer;
  private next?: Promise<Started>;
  private hasCalledSkippedTaps = false;
  /** Starting a thread takes a second, and what a chain can do there does not depend on the text. */
  private readonly workingInThreads = new Set<string>();

  constructor(
    webpack: Webpack,
    private readonly setup: InspectionCompiler,
    private readonly version: Version,
    private readonly moduleBind: string[],
  ) {
    const { hooks, inputFileSystem } = setup.compiler;
    this.files = new InputFiles(inputFileSystem);
    nameHooks(setup.compiler);
    // A child compiler copies these two hooks, so its modules are seen as well.
    hooks.normalModuleFactory.tap(LAST, (factory) => {
      probe(webpack, { NormalModuleFactory: factory });
      nameHooks(factory);
      this.watch(factory);
    });
    hooks.compilation.tap(LAST, (compilation, { normalModuleFactory }) => {
      probe(webpack, { Compilation: compilation });
      nameHooks(compilation);
      this.entryCollector.watch(compilation, compilation.compiler !== setup.compiler);
      this.current?.onCompilation(compilation, normalModuleFactory);
    });
  }

  get rules(): Rule[] {
    return this.setup.rules;
  }

  /** Starts the next job's compilation ahead of it, unless a plugin would read files too early. */
  prepare(): void {
    const { beforeRun, run, beforeCompile, make } = this.setup.compiler.hooks;
    if (
      this.setup.readsAtStart !== false ||
      [beforeRun, run, beforeCompile].some(({ taps }) => taps.length > 0) ||
      !make.taps.every(isSetupTap)
    ) {
      return;
    }
    this.current = undefined;
    this.next ??= this.start(this.setup.compiler);
    // The job reports a failure when it takes the compilation.
    this.next.then(({ factory }) => factory.getParser('javascript/auto')).catch(() => undefined);
  }

  async explore(observer: LoaderObserver): Promise<Explorer> {
    const started = await this.begin(this.setup.compiler);
    reportRulesTried(started.factory, observer);
    return this.observe(
      started,
      new Exploration(this.setup, this.version, started.compilation, this.entryCollector, {
        recorder: observer.recorder,
        observeLoaders: (...made) => this.observeLoaders(...made, observer),
        start: async (child) => (await this.start(child)).compilation,
      }),
    );
  }

  async run(
    job: InspectJob,
    record: ChainRecord,
    runsLoaders: boolean,
    use?: Reached,
  ): Promise<void> {
    const { setup, version, files } = this;
    const origin = use && factoryRequestOf(use);
    const compiler = origin?.compilation.compiler ?? setup.compiler;
    const started = await this.begin(compiler);
    const inspection = new Inspection(
      setup,
      version,
      files,
      job,
      record,
      runsLoaders,
      origin?.data,
    );
    await this.observe(started, inspection).run(started.compilation, started.factory);
    this.current = undefined;

    if (runsLoaders) await noteRebuilds(started.compilation, inspection.shownModules);
    for (const shown of [...inspection.shownModules.values()].filter(runsInThreads)) {
      const { request } = shown.record.trace;
      if (record.recording.hasFailed || this.workingInThreads.has(request)) continue;
      const { compilation } = await this.begin(compiler);
      if (await checkInThread(compilation, version, shown)) this.workingInThreads.add(request);
    }
    noteSkippedPlugins(record, [...setup.skippedTaps.run, ...setup.skippedTaps.make].map(ownerOf));
  }

  /** A whole compilation, as `run` would make it, less the hooks in which its files are written. */
  async check(
    observer: LoaderObserver,
    report: (progress: Progress) => void,
    minimizes: boolean,
  ): Promise<BuildResult> {
    const { setup, version } = this;
    const { compiler } = setup;
    const { recorder } = observer;
    const moduleList = new ModuleList(version, (...asked) => version.moduleOf(...asked), recorder);
    const counts = { started: 0, built: 0 };
    this.current = {
      onFactory: (factory) => reportRulesTried(factory, observer),
      onCompilation: (compilation, factory) => {
        this.observeLoaders(compilation, factory, observer);
        if (!minimizes) skipMinimizers(compilation);
        reportProgress(compilation, counts, report);
        compilation.hooks.finishModules.tap(LAST, () => moduleList.add(compilation));
      },
    };
    await this.callRunTaps();
    const problems = await this.compileAll().then(
      (it) => {
        recorder?.addAssets(outputFilesOf(it));
        const chunks = moduleList.placeInChunks(it, false);
        return { chunks, errors: problemsOf(it, 'errors'), warnings: problemsOf(it, 'warnings') };
      },
      (error: unknown) => {
        throwIfOwnFault(error);
        // Where webpack gives up on the chunks, the cause may still be found among the modules.
        if (moduleList.modules().length === 0 || blameOnPlugin(error)) throw error;
        return { errors: [{ message: cleanMessage(error) }] };
      },
    );
    this.current = undefined;
    const modules = moduleList.modules();
    return { ...emptyBuildResult(), modules, ...problems, ...describeMuted(compiler) };
  }

  async buildForSiblings(): Promise<() => Promise<void>> {
    this.current = { onCompilation: () => undefined };
    this.files.startJob();
    await this.callRunTaps();
    const compilation = await this.compileAll();
    return () => emitFiles(compilation);
  }

  async wakePlugins(): Promise<void> {
    const { compiler, skippedTaps } = this.setup;
    if (this.hasCalledSkippedTaps) return;
    this.hasCalledSkippedTaps = true;
    for (const tap of skippedTaps.run.filter(ownerOf)) await callUntilIdle(tap, compiler);
    if (skippedTaps.make.some(ownerOf)) {
      await (await this.explore({ observe: () => undefined })).roots('plugin');
    }
  }

  private observeLoaders(
    compilation: Compilation,
    factory: Factory,
    observer: LoaderObserver,
  ): void {
    const { setup, version, moduleBind } = this;
    const { recorder } = observer;
    version.beforeLoaders(compilation, (module, context) => {
      if (module.loaders?.length) {
        observer.observe(context, undefined, recorder && keyOf(compilation, module));
      }
    });
    if (!recorder) return;
    recordModules(compilation, recorder, {
      ...{ rules: setup.rules, compiler: setup.compiler, moduleBind, resolvers: factory },
      traits: traitsOfCompiler(setup.compiler),
      loadersOf: ({ loaders = [] }) => loaders,
    });
  }

  private async callRunTaps(): Promise<void> {
    const { compiler, skippedTaps } = this.setup;
    const { beforeRun, run } = compiler.hooks;
    this.hasCalledSkippedTaps = true;
    for (const tap of [...beforeRun.taps, ...skippedTaps.run, ...run.taps]) {
      await callTap(tap, compiler);
    }
  }

  private compileAll(): Promise<Compilation> {
    const { compiler, skippedTaps } = this.setup;
    return withTaps(compiler.hooks.make, skippedTaps.make, () =>
      settled<Compilation>((done) => asConfigFailure(() => compiler.compile(done))),
    );
  }

  private observe<T extends Observer>({ compilation, factory }: Started, observer: T): T {
    this.current = observer;
    this.watch(factory);
    observer.onCompilation(compilation, factory);
    return observer;
  }

  private watch(factory: Factory): void {
    const observer = this.current;
    if (!observer) return;
    observer.onFactory?.(factory);
    const onCreation = observer.onCreation?.bind(observer);
    if (onCreation) watchFactory(factory, this.moduleBind, onCreation);
    else watchRuleSet(factory, this.moduleBind, () => undefined);
  }

  private async begin(compiler: Compiler): Promise<Started> {
    const prepared = compiler === this.setup.compiler ? this.next : undefined;
    if (prepared) this.next = undefined;
    this.current = undefined;
    this.entryCollector.childEntries = [];
    this.files.startJob();
    return (prepared ?? this.start(compiler)).catch((error: unknown) => {
      if (error instanceof FailureError) throw error;
      throwIfOwnFault(error);
      const message = `A plugin failed: ${cleanMessage(error)}`;
      throw new FailureError({ message, ...blameOnPlugin(error), kind: 'config' });
    });
  }

  /** The start of a build, with only those `run` and `make` taps left that loaders rely on. */
  private async start(compiler: Compiler): Promise<Started> {
    const { hooks } = compiler;
    // All that a child's `make` does is to add its entries.
    const isOwn = compiler === this.setup.compiler;
    if (isOwn) await settled((done) => hooks.beforeRun.callAsync(compiler, done));
    if (isOwn) await settled((done) => hooks.run.callAsync(compiler, done));
    const params = asConfigFailure(() => compiler.newCompilationParams());
    await settled((done) => hooks.beforeCompile.callAsync(params, done));
    hooks.compile.call(params);
    const { reads } = this.files;
    const compilation = compiler.newCompilation(params);
    if (isOwn) this.setup.readsAtStart ||= this.files.reads > reads;
    if (isOwn) await settled((done) => hooks.make.callAsync(compilation, done));
    return { compilation, factory: params.normalModuleFactory };
  }
}

function reportRulesTried(factory: Factory, { onRulesTried }: LoaderObserver): void {
  if (onRulesTried) watchRuleSet(factory, [], onRulesTried);
}
