import path from 'node:path';
import { emptyBuildResult, type BuildResult, type Progress } from '../../model/build-report';
import { asList, asRecord } from '../../model/guards';
import type { Config, LoadedProject } from '../engine';
import type { BuildClock } from '../recorder/build-clock';
import { RuleCoverage } from '../rules/coverage';
import { LAST, settled, type Compilation, type Compiler, type Stats, type Webpack } from './api';
import { asConfigFailure } from './compiler';
import { watchRuleSet } from './factory';
import { ModuleCensus } from './module-census';
import { interleave } from './plugins';
import { problemsOf } from './problems';
import { RuleBook } from './rule-book';
import type { Version } from './version';

/** The build that webpack-cli would run. Our hooks only look. */
export async function build(
  webpack: Webpack,
  version: Version,
  { project, config: inspected, buildConfig, setup }: LoadedProject,
  clock: BuildClock,
  report: (progress: Progress) => void,
): Promise<BuildResult> {
  const result = emptyBuildResult();
  const census = new ModuleCensus(version);
  // Rules are numbered within one config, so only the one that the views name is followed.
  const book = new RuleBook(inspected);
  const configs = [buildConfig].flat();
  const prepared = configs.map((config) => ({
    ...withCacheDependency(config, setup.config),
    watch: false,
    plugins: interleave(asList(config.plugins), (compiler, plugin) => {
      if (plugin && config === inspected) book.review(compiler, plugin);
    }),
  }));
  const runner = asConfigFailure(() =>
    // An array can carry options of its own, such as `parallelism`.
    webpack(
      Array.isArray(buildConfig) ? Object.assign([], buildConfig, prepared) : (prepared[0] ?? {}),
    ),
  );
  const compilers = 'compilers' in runner ? runner.compilers : [runner];

  let coverage: RuleCoverage | undefined;
  const counts = { started: 0, built: 0 };
  const observe = (compiler: Compiler, isInspected: boolean) => {
    if (isInspected) coverage = new RuleCoverage(book.compile(compiler, version));
    compiler.hooks.normalModuleFactory.tap(LAST, (factory) => {
      watchRuleSet(factory, project.moduleBind, (subject) => isInspected && coverage?.add(subject));
    });
    compiler.hooks.compilation.tap(LAST, (compilation) => {
      const { hooks } = compilation;
      version.beforeLoaders(compilation, (module, context) => {
        if (module.loaders?.length) clock.observe(context);
      });
      hooks.buildModule.tap(LAST, () => counts.started++);
      hooks.succeedModule.tap(LAST, () => {
        const { started } = counts;
        const built = ++counts.built;
        report({
          fraction: (0.8 * built) / (started + 10),
          message: `${built} of ${started} modules`,
        });
      });
      hooks.finishModules.tap(LAST, () => census.count(compilation));
      if (compilation.compiler !== compiler) return;
      hooks.seal.tap(LAST, () => report({ fraction: 0.85, message: 'optimising and writing' }));
    });
    compiler.hooks.afterEmit.tap(LAST, (compilation) => {
      if (compilation.compiler === compiler) result.assets.push(...assetsOf(compilation));
    });
  };
  compilers.forEach((compiler, index) => observe(compiler, configs[index] === inspected));

  const stats = await settled<Stats | { stats: Stats[] }>((done) => runner.run(done));
  for (const { compilation } of 'stats' in stats ? stats.stats : [stats]) {
    result.chunks.push(...census.placeInChunks(compilation, compilers.length > 1));
    result.errors.push(...problemsOf(compilation, 'errors'));
    result.warnings.push(...problemsOf(compilation, 'warnings'));
  }
  // Closing is what stores a filesystem cache.
  await settled((done) => (runner.close ? runner.close(done) : done()));
  return { ...result, modules: census.modules(), unusedRules: coverage?.unused() ?? [] };
}

/** As under webpack-cli, a change to the config file must invalidate a filesystem cache. */
function withCacheDependency(config: Config, file: string | undefined): Config {
  const cache = asRecord(config.cache);
  if (cache.type !== 'filesystem' || file === undefined) return config;
  const own = asRecord(cache.buildDependencies);
  const buildDependencies = { ...own, defaultConfig: [...asList(own.defaultConfig), file] };
  return { ...config, cache: { ...cache, buildDependencies } };
}

function assetsOf(compilation: Compilation): BuildResult['assets'] {
  const folder = compilation.getPath(compilation.compiler.outputPath, {});
  return Object.entries(compilation.assets).map(([name, source]) => ({
    name,
    path: path.join(folder, name.replace(/[?#].*/, '')),
    size: source.size(),
  }));
}
