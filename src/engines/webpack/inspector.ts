import { FailureError } from '../../model/failure';
import type { InspectJob } from '../../model/job';
import { InputFiles } from '../input-files';
import { cleanMessage } from '../recorder/capture';
import type { ChainRecord } from '../recorder/chain-record';
import { installedPackageOf } from '../recorder/loader-name';
import { LAST, settled, type Compilation, type Factory } from './api';
import { asConfigFailure, type InspectionCompiler } from './compiler';
import { watchFactory } from './factory';
import { Inspection } from './inspection';
import type { Version } from './version';

interface Started {
  compilation: Compilation;
  factory: Factory;
}

/** One compiler serves every inspection, so that loaders keep what they have warmed up. */
export class Inspector {
  private readonly files: InputFiles;
  private current?: Inspection;
  private next?: Promise<Started>;

  constructor(
    private readonly setup: InspectionCompiler,
    private readonly version: Version,
    private readonly moduleBind: string[],
  ) {
    const { hooks, inputFileSystem } = this.setup.compiler;
    this.files = new InputFiles(inputFileSystem);
    // A child compiler copies these two hooks, so its modules are seen as well.
    hooks.normalModuleFactory.tap(LAST, (factory) => this.watch(factory));
    hooks.compilation.tap(LAST, (compilation) => this.current?.onCompilation(compilation));
  }

  /** Starts the next job's compilation ahead of it, unless a plugin would read files too early. */
  prepare(): void {
    const { beforeRun, run, beforeCompile, make } = this.setup.compiler.hooks;
    if ([beforeRun, run, beforeCompile, make].some(({ taps }) => taps.length > 0)) return;
    this.next = this.start();
    // The job reports a failure when it takes the compilation.
    this.next.then(({ factory }) => factory.getParser('javascript/auto')).catch(() => undefined);
  }

  async run(job: InspectJob, record: ChainRecord, runsLoaders: boolean): Promise<void> {
    const { setup, version, files, next } = this;
    this.next = undefined;
    files.startJob();
    const { compilation, factory } = await (next ?? this.start()).catch((error: unknown) => {
      if (error instanceof FailureError) throw error;
      throw new FailureError({
        kind: 'config',
        message: `A plugin failed: ${cleanMessage(error)}`,
      });
    });
    const inspection = (this.current = new Inspection(
      setup,
      version,
      files,
      job,
      record,
      runsLoaders,
    ));
    this.watch(factory);
    inspection.onCompilation(compilation);
    await inspection.run(compilation, factory);
    this.current = undefined;

    // A project's own plugin may well feed its own loader, and without it that need not fail.
    const { error, loaders } = record.trace;
    const hasOwnLoader = loaders.some(({ path }) => !installedPackageOf(path));
    const suspects = setup.idlePlugins.filter(({ isOwn }) => error ?? (isOwn && hasOwnLoader));
    if (suspects.length > 0) {
      record.notice(
        `An inspection skips the run and make hooks of ${suspects.map(({ name }) => name).join(', ')}. ` +
          'If this chain needs that work, only Build Bundle shows its true result.',
      );
    }
  }

  private watch(factory: Factory): void {
    const inspection = this.current;
    if (!inspection) return;
    inspection.onFactory(factory);
    watchFactory(factory, this.moduleBind, (creation) => inspection.onCreation(creation));
  }

  /** The start of a build, with only those `run` and `make` taps left that loaders rely on. */
  private async start(): Promise<Started> {
    const { compiler } = this.setup;
    const { hooks } = compiler;
    await settled((done) => hooks.beforeRun.callAsync(compiler, done));
    await settled((done) => hooks.run.callAsync(compiler, done));
    const params = asConfigFailure(() => compiler.newCompilationParams());
    await settled((done) => hooks.beforeCompile.callAsync(params, done));
    hooks.compile.call(params);
    const compilation = compiler.newCompilation(params);
    await settled((done) => hooks.make.callAsync(compilation, done));
    return { compilation, factory: params.normalModuleFactory };
  }
}
