import {
  emptyBuildResult,
  type BuildResult,
  type BuiltModule,
  type Problem,
  type Progress,
} from '../../model/build-report';
import { asList, asRecord, isFunction } from '../../model/guards';
import { isBuiltin } from '../../model/request';
import { FIRST, LAST, type Stats } from '../core/api';
import { ModuleList } from '../core/module-list';
import { assetsOf, reportProgress } from '../core/output';
import { problemsOf } from '../core/problems';
import { keyOf } from '../core/record-modules';
import type { ModuleRecorder } from '../recorder/module-recorder';
import type { RunnerContext } from '../recorder/watch-calls';
import { RuleCoverage } from '../rules/coverage';
import type { Rule } from '../rules/rule';
import type { Compilation, Compiler, Factory, Rspack } from './api';
import { isUnresolved, plainMessage, positionIn } from './messages';
import { watchRules } from './rules';

export interface BuildWatch {
  moduleBind: string[];
  /** `observe` may return a function, which is called once the loaders have run. */
  clock: { observe(context: RunnerContext, readCallback?: undefined, key?: string): unknown };
  recorder?: ModuleRecorder;
  report: (progress: Progress) => void;
  /** Only for the config that the views name, since rules are numbered within one. */
  rules?: Rule[];
}

const UNTIMED = "Builtin and parallel loaders run outside Rspack's main thread, and are not timed.";

/** Gives a compiler hooks that only look. Returns what makes a result of its stats. */
export function observeCompiler(
  rspack: Rspack,
  compiler: Compiler,
  { moduleBind, clock, recorder, report, rules }: BuildWatch,
): (stats: Stats) => BuildResult {
  const moduleList = new ModuleList(
    {
      importersOf: ({ moduleGraph }: Compilation, module) =>
        moduleGraph
          .getIncomingConnections(module)
          .map(({ originModule, dependency }) => ({ origin: originModule, dependency })),
      modulesOf: ({ chunkGraph }: Compilation, chunk) => chunkGraph.getChunkModulesIterable(chunk),
    },
    undefined,
    recorder,
  );
  const result = emptyBuildResult();
  const counts = { started: 0, built: 0 };
  const loadings: unknown[] = [];
  let hasParallel = false;

  const { hooks, options } = compiler;
  // No rule is tried on a module that comes from the cache.
  const isCached = [options, options.experiments].some(
    ({ cache }) => asRecord(cache).type === 'persistent',
  );
  const coverage = rules && !isCached ? new RuleCoverage(rules) : undefined;
  if (coverage ?? moduleBind.length > 0) {
    watchRules(compiler, moduleBind, (subject) => coverage?.add(subject));
  }
  hooks.thisCompilation.tap(LAST, (compilation) => {
    reportProgress(compilation, counts, report);
    rspack.NormalModule.getCompilationHooks(compilation).loader.tap(LAST, (context, module) => {
      const loaders = asList(context.loaders);
      hasParallel ||= loaders.some((it) => asRecord(it).parallel);
      loadings.push(clock.observe(context, undefined, recorder && keyOf(compilation, module)));
      // Rspack has listed the loaders before it shows anyone the context.
      context.loaders = loaders;
    });
    compilation.hooks.finishModules.tap(LAST, () => {
      for (const end of loadings.splice(0).filter(isFunction)) end();
      moduleList.add(compilation);
      report({ fraction: 0.85, message: 'optimising and writing' });
    });
  });
  hooks.afterEmit.tap(LAST, (compilation) => (result.assets = assetsOf(compilation)));

  return ({ compilation }) => {
    const chunks = moduleList.placeInChunks(compilation, false);
    const modules = moduleList.modules();
    const problems = (kind: 'errors' | 'warnings') =>
      inPlainWords(problemsOf(compilation, kind), modules);
    const isUntimed = hasParallel || modules.some(({ loaders }) => loaders.some(isBuiltin));
    return {
      ...result,
      chunks,
      modules,
      errors: problems('errors'),
      warnings: problems('warnings'),
      notices: isUntimed ? [UNTIMED] : [],
      ...coverage?.resultFor(modules),
    };
  };
}

function inPlainWords(problems: Problem[], modules: BuiltModule[]): Problem[] {
  // Behind another loader, a position is in that loader's output.
  const isTransformed = (file: string) =>
    modules.some(({ resourcePath, loaders }) => resourcePath === file && loaders.length > 1);
  const plain = problems.map(({ message: drawn, location, module }): Problem => {
    const message = plainMessage(drawn);
    const position = location && !isTransformed(location.file) ? positionIn(message) : undefined;
    const isEntry =
      !location && isUnresolved(message) && !/resolve (loader|'[^']*loader')/.test(message);
    return {
      message,
      location: location && { ...position, ...location },
      module,
      isEntry: isEntry || undefined,
    };
  });
  // A module that a loader executes reports its error without a place, and again through that loader.
  const placed = plain.filter(({ location }) => location);
  return plain.filter(
    ({ location, message }) => location ?? !placed.some((it) => it.message.includes(message)),
  );
}

/** Empties the build of a config that the user did not choose. The command still waits for its stats. */
export function buildNothing({ hooks }: Compiler): void {
  hooks.shouldEmit.tap(FIRST, () => false);
  hooks.normalModuleFactory.tap(FIRST, (factory) => {
    (factory as unknown as Factory).hooks.beforeResolve.tap(FIRST, () => false);
  });
}
