import { emptyBuildResult, type BuildResult, type Progress } from '../../model/build-report';
import { asList, asRecord } from '../../model/guards';
import { mapConfigs, type Config, type LoadedProject } from '../engine';
import type { BuildClock } from '../recorder/build-clock';
import { RuleCoverage } from '../rules/coverage';
import { assetsOf, reportProgress } from '../core/output';
import { LAST, settled, type Compiler, type Runnable, type Stats } from '../core/api';
import type { Webpack } from './api';
import { asConfigFailure } from './compiler';
import { watchRuleSet } from './factory';
import { ModuleList } from '../core/module-list';
import { interleave } from '../core/plugins';
import { problemsOf } from '../core/problems';
import { RuleAuthors } from '../core/rule-authors';
import type { Version } from './version';

type AllStats = Stats | { stats: Stats[] };

/** The build that webpack-cli would run, for a config that no command builds. */
export async function build(
  webpack: Webpack,
  version: Version,
  loaded: LoadedProject,
  clock: BuildClock,
  report: (progress: Progress) => void,
): Promise<BuildResult> {
  const { runner, resultOf } = createObservedCompiler(
    webpack,
    version,
    loaded,
    clock,
    report,
    (config) => withCacheDependency(config, loaded.setup.config),
  );
  const result = resultOf(await settled<AllStats>((done) => runner.run(done)));
  // Closing is what stores a filesystem cache.
  await settled((done) => (runner.close ? runner.close(done) : done()));
  return result;
}

/** A compiler that builds once, with hooks that only look. */
export function createObservedCompiler(
  webpack: Webpack,
  version: Version,
  { project, config: inspected, buildConfig }: LoadedProject,
  clock: BuildClock,
  report: (progress: Progress) => void,
  adjust = (config: Config) => config,
): { runner: Runnable; resultOf: (stats: AllStats) => BuildResult } {
  const assets: BuildResult['assets'] = [];
  const moduleList = new ModuleList(version);
  // Rules are numbered within one config, so only the one that the views name is followed.
  const authors = new RuleAuthors(inspected);
  const configs = [buildConfig].flat();
  const prepared = mapConfigs(buildConfig, (config) => ({
    ...adjust(config),
    watch: false,
    plugins: interleave(asList(config.plugins), (compiler, plugin) => {
      if (plugin && config === inspected) authors.review(compiler, plugin);
    }),
  }));
  const runner = asConfigFailure(() => webpack(prepared));
  const compilers = 'compilers' in runner ? runner.compilers : [runner];

  let coverage: RuleCoverage | undefined;
  let hasThreads = false;
  const counts = { started: 0, built: 0 };
  const observe = (compiler: Compiler, isInspected: boolean) => {
    if (isInspected) coverage = new RuleCoverage(authors.compile(compiler, version.major));
    compiler.hooks.normalModuleFactory.tap(LAST, (factory) => {
      watchRuleSet(factory, project.moduleBind, (subject) => isInspected && coverage?.add(subject));
    });
    compiler.hooks.compilation.tap(LAST, (compilation) => {
      const { hooks } = compilation;
      version.beforeLoaders(compilation, (module, context) => {
        if (module.loaders?.length) clock.observe(context);
        hasThreads ||= module.threads === true;
      });
      reportProgress(compilation, counts, report);
      hooks.finishModules.tap(LAST, () => moduleList.add(compilation));
      if (compilation.compiler !== compiler) return;
      hooks.seal.tap(LAST, () => report({ fraction: 0.85, message: 'optimising and writing' }));
    });
    compiler.hooks.afterEmit.tap(LAST, (compilation) => {
      if (compilation.compiler === compiler) assets.push(...assetsOf(compilation));
    });
  };
  compilers.forEach((compiler, index) => observe(compiler, configs[index] === inspected));

  const resultOf = (stats: AllStats) => {
    const result = { ...emptyBuildResult(), assets: assets.splice(0) };
    if (hasThreads) result.notices.push("Loaders that run in webpack's own threads are not timed.");
    for (const { compilation } of 'stats' in stats ? stats.stats : [stats]) {
      result.chunks.push(...moduleList.placeInChunks(compilation, compilers.length > 1));
      result.errors.push(...problemsOf(compilation, 'errors'));
      result.warnings.push(...problemsOf(compilation, 'warnings'));
    }
    const modules = moduleList.modules();
    return { ...result, modules, ...coverage?.resultFor(modules) };
  };
  return { runner, resultOf };
}

/** As under webpack-cli, a change to the config file must invalidate a filesystem cache. */
function withCacheDependency(config: Config, file: string | undefined): Config {
  const cache = asRecord(config.cache);
  if (cache.type !== 'filesystem' || file === undefined) return config;
  const own = asRecord(cache.buildDependencies);
  const buildDependencies = { ...own, defaultConfig: [...asList(own.defaultConfig), file] };
  return { ...config, cache: { ...cache, buildDependencies } };
}
