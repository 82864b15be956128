import type { InspectJob } from '../../model/job';
import type { ChainRecord } from '../../recorder/chain-record';
import { cleanMessage } from '../../recorder/capture';
import { FailureError } from '../../model/failure';
import type { Engine, LoadedProject } from '../engine';
import { InputFiles } from '../input-files';
import { LAST, settled, type Webpack } from './api';
import { build } from './build';
import { asConfigFailure, createInspectionCompiler } from './compiler';
import { watchFactory } from './factory';
import { Inspection } from './inspection';
import type { Version } from './version';
import { version4 } from './version4';
import { version5 } from './version5';

type Inspect = (job: InspectJob, record: ChainRecord, runsLoaders: boolean) => Promise<void>;

export function webpackEngine(webpack: Webpack, loaded: LoadedProject, reason: string): Engine {
  const version = webpack.version.startsWith('4.') ? version4(webpack) : version5(webpack);
  let inspect: Inspect | undefined;
  const inspector = () => (inspect ??= createInspector(webpack, version, loaded));
  return {
    info: { name: 'webpack', version: webpack.version, reason },
    prepare: () => void inspector(),
    resolve: (job, record) => inspector()(job, record, false),
    inspect: (job, record) => inspector()(job, record, true),
    build: (clock, report) => build(webpack, version, loaded, clock, report),
  };
}

/** One compiler serves every inspection, so that loaders keep what they have warmed up. */
function createInspector(webpack: Webpack, version: Version, loaded: LoadedProject): Inspect {
  const setup = createInspectionCompiler(webpack, version, loaded.config);
  const { compiler, idlePlugins } = setup;
  const { hooks } = compiler;
  const files = new InputFiles(compiler.inputFileSystem);
  let current: Inspection | undefined;

  // A child compiler copies these two hooks, so its modules are seen as well.
  hooks.normalModuleFactory.tap(LAST, (factory) => {
    const inspection = current;
    if (!inspection) return;
    inspection.onFactory(factory);
    watchFactory(factory, loaded.project.moduleBind, (creation) => inspection.onCreation(creation));
  });
  hooks.compilation.tap(LAST, (compilation) => current?.onCompilation(compilation));

  /** The start of a build, with only those `run` and `make` taps left that loaders rely on. */
  async function startCompilation() {
    await settled((done) => hooks.beforeRun.callAsync(compiler, done));
    await settled((done) => hooks.run.callAsync(compiler, done));
    const params = asConfigFailure(() => compiler.newCompilationParams());
    await settled((done) => hooks.beforeCompile.callAsync(params, done));
    hooks.compile.call(params);
    const compilation = compiler.newCompilation(params);
    await settled((done) => hooks.make.callAsync(compilation, done));
    return { compilation, factory: params.normalModuleFactory };
  }

  return async (job, record, runsLoaders) => {
    files.startJob(job);
    current = new Inspection(setup, version, files, job, record, runsLoaders);
    const { compilation, factory } = await startCompilation().catch((error: unknown) => {
      if (error instanceof FailureError) throw error;
      throw new FailureError({
        kind: 'config',
        message: `A plugin failed: ${cleanMessage(error)}`,
      });
    });
    await current.run(compilation, factory);
    current = undefined;

    if (record.trace.error && idlePlugins.length > 0) {
      record.notice(
        `An inspection skips the run and make hooks of ${idlePlugins.join(', ')}. ` +
          'If this chain needs that work, only Build Bundle shows its true result.',
      );
    }
  };
}
