import type { Progress } from '../../model/build-report';
import type { Bundler } from '../bundler';
import type { Runnable } from '../core/api';
import { mapConfigs, type Config, type Engine, type LoadedProject } from '../engine';
import type { BuildClock } from '../recorder/build-clock';
import type { Webpack } from './api';
import { build, createObservedCompiler } from './build';
import { asConfigFailure, holdCompiler, type HeldCompiler } from './compiler';
import { Inspector } from './inspector';
import { infoOf, majorOf, probe } from './private-api';
import { refusalOf } from './refusal';
import type { Version } from './version';
import { version4 } from './version4';
import { version5 } from './version5';

function versionOf(webpack: Webpack): Version {
  probe(webpack, { webpack });
  return majorOf(webpack) === 4 ? version4(webpack) : version5(webpack);
}

/** `held` has a compiler for each config, if the project's command has already asked for them. */
export function webpackBundler(webpack: Webpack, held?: HeldCompiler[]): Bundler {
  return {
    info: infoOf(webpack),
    newestTested: '5.114',
    createEngine: (loaded) => createEngine(webpack, loaded, held?.[loaded.index]),
  };
}

function createEngine(webpack: Webpack, loaded: LoadedProject, held?: HeldCompiler): Engine {
  const version = versionOf(webpack);
  const take = () => {
    const own = held ?? holdCompiler(version, loaded.config);
    if (!held) {
      asConfigFailure(
        () => webpack(own.config),
        (error) => refusalOf(error, loaded.config, version.major),
      );
    }
    const setup = own.take();
    probe(webpack, { Compiler: setup.compiler });
    return setup;
  };
  let made: Inspector | undefined;
  const inspector = () =>
    (made ??= new Inspector(webpack, take(), version, loaded.project.moduleBind));
  return {
    info: infoOf(webpack),
    prepare: () => inspector().prepare(),
    rules: () => inspector().rules,
    explore: (observer) => inspector().explore(observer),
    check: (...all) => inspector().check(...all),
    resolve: (job, record, use) => inspector().run(job, record, false, use),
    inspect: (job, record, use) => inspector().run(job, record, true, use),
    buildForSiblings: () => inspector().buildForSiblings(),
    wakePlugins: () => inspector().wakePlugins(),
    build: (clock, report) => build(webpack, version, loaded, clock, report),
  };
}

/** Makes the compilers that a command asks webpack for, set up for inspections. */
export function holdCompilers(
  webpack: Webpack,
  { given, file }: { given: Config | Config[]; file?: string },
): { runner: Runnable; compilers: HeldCompiler[] } {
  const compilers = [given].flat().map((config) => holdCompiler(versionOf(webpack), config));
  const configs = mapConfigs(given, (config, index) => compilers[index]?.config ?? config);
  const refusalBy = (error: unknown) => ({
    ...refusalOf(error, given, majorOf(webpack)),
    configFile: file,
  });
  return { runner: asConfigFailure(() => webpack(configs), refusalBy), compilers };
}

/** Makes the compilers that a command asks webpack for, with hooks that only observe. */
export function observeBuild(
  webpack: Webpack,
  loaded: LoadedProject,
  clock: BuildClock,
  report: (progress: Progress) => void,
) {
  return createObservedCompiler(webpack, versionOf(webpack), loaded, clock, report);
}
