import type { Progress } from '../../model/build-report';
import type { EngineInfo } from '../../model/trace';
import { mapConfigs, type Config, type Engine, type LoadedProject } from '../engine';
import type { BuildClock } from '../recorder/build-clock';
import type { Runnable } from '../core/api';
import type { Webpack } from './api';
import { build, createObservedCompiler } from './build';
import { asConfigFailure, holdCompiler, type HeldCompiler } from './compiler';
import { Inspector } from './inspector';
import { version4 } from './version4';
import { version5 } from './version5';

const versionOf = (webpack: Webpack) =>
  webpack.version.startsWith('4.') ? version4(webpack) : version5(webpack);

const infoOf = ({ version }: Webpack): EngineInfo => ({
  name: 'webpack',
  version,
  reason: 'the project has it installed',
});

/** `held` is the compiler for this config, if the project's command has already asked for one. */
export function webpackEngine(
  webpack: Webpack,
  loaded: LoadedProject,
  held?: HeldCompiler,
): Engine {
  const version = versionOf(webpack);
  const take = () => {
    const own = held ?? holdCompiler(version, loaded.config);
    if (!held) asConfigFailure(() => webpack(own.config));
    return own.take();
  };
  let made: Inspector | undefined;
  const inspector = () => (made ??= new Inspector(take(), version, loaded.project.moduleBind));
  return {
    info: infoOf(webpack),
    prepare: () => inspector().prepare(),
    explore: (observer) => inspector().explore(observer),
    check: (observer, report) => inspector().check(observer, report),
    resolve: (job, record, use) => inspector().run(job, record, false, use),
    inspect: (job, record, use) => inspector().run(job, record, true, use),
    wakePlugins: () => inspector().wakePlugins(),
    build: (clock, report) => build(webpack, version, loaded, clock, report),
  };
}

/** Makes what a command asks webpack for, fit for inspections. */
export function holdCompilers(
  webpack: Webpack,
  given: Config | Config[],
): { runner: Runnable; compilers: HeldCompiler[] } {
  const compilers = [given].flat().map((config) => holdCompiler(versionOf(webpack), config));
  const configs = mapConfigs(given, (config, index) => compilers[index]?.config ?? config);
  return { runner: asConfigFailure(() => webpack(configs)), compilers };
}

/** Makes what a command asks webpack for, with hooks that only look. */
export function observeBuild(
  webpack: Webpack,
  loaded: LoadedProject,
  clock: BuildClock,
  report: (progress: Progress) => void,
) {
  return {
    info: infoOf(webpack),
    ...createObservedCompiler(webpack, versionOf(webpack), loaded, clock, report),
  };
}
