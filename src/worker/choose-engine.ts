import { createRequire } from 'node:module';
import path from 'node:path';
import { untestedVersionNotices, type Bundler } from '../engines/bundler';
import type { Config, Engine, LoadedProject } from '../engines/engine';
import { hasLoaderChainString } from '../engines/rules/use';
import { webpackBundler } from '../engines/webpack';
import type { Webpack } from '../engines/webpack/api';
import { refusalOf } from '../engines/webpack/refusal';
import { FailureError } from '../model/failure';
import { asRecord } from '../model/guards';
import type { Project } from '../model/project';
import { dependsOn, packageManagerOf, readManifest } from '../source/manifest';
import type { Configs } from './configs';

interface InstalledWebpack {
  version: string;
  load(): Bundler;
}

/** The project's own bundler if it can build this config, and otherwise the built-in engine. */
export async function chooseEngine({ bundler }: Configs, loaded: LoadedProject): Promise<Engine> {
  const choice = chooseBundler(bundler, loaded);
  if ('whyBuiltin' in choice) {
    return (await import('../engines/builtin')).builtinEngine(loaded, choice.whyBuiltin);
  }
  return { notices: untestedVersionNotices(choice), ...choice.createEngine(loaded) };
}

function chooseBundler(
  started: Bundler | undefined,
  { project, config }: LoadedProject,
): Bundler | { whyBuiltin: string } {
  if (project.engine === 'builtin') return { whyBuiltin: 'it was asked for' };
  if (started && started.info.name !== 'webpack') return started;
  const installed = started
    ? { version: started.info.version, load: () => started }
    : findWebpack(project);
  if (!installed) return notInstalled(project);
  const major = parseInt(installed.version);
  if (major < 4) return tooOld(project, installed.version);
  const classic = project.engine === 'auto' && classicForm(config, major);
  if (!classic) return installed.load();
  const whyBuiltin = `the config uses ${classic}, which webpack ${major} rejects`;
  if (!started) return { whyBuiltin };
  // The project's command fails here, and must be reported so. The config is then loaded by itself.
  const message = `The build cannot start: ${whyBuiltin}.`;
  throw new FailureError({ kind: 'config', message, ...refusalOf(undefined, config, major) });
}

function notInstalled({ root, engine }: Project): { whyBuiltin: string } {
  const reason = `no webpack resolves from ${root}`;
  if (engine !== 'auto') {
    throw new FailureError({
      kind: 'config',
      message: `The webpack engine was asked for, but ${reason}.`,
      hint: 'Install webpack in the project, or use the built-in engine.',
    });
  }
  const advice = `, though package.json lists it: run ${packageManagerOf(root)} install`;
  return { whyBuiltin: dependsOn(readManifest(root), 'webpack') ? reason + advice : reason };
}

function tooOld({ engine }: Project, version: string): { whyBuiltin: string } {
  const reason = `webpack ${parseInt(version)} is too old for Loader Chain`;
  if (engine === 'auto') return { whyBuiltin: reason };
  throw new FailureError({
    kind: 'unsupported',
    message: `${reason}.`,
    hint: 'Use webpack 4 or 5, or the built-in engine.',
  });
}

function classicForm(config: Config, major: number): string | undefined {
  const { rules, loaders } = asRecord(config.module);
  if (loaders !== undefined) return 'the classic module.loaders';
  return major >= 5 && hasLoaderChainString(rules) ? 'the classic loader: "a!b"' : undefined;
}

export function findWebpack({ root, config }: Project): InstalledWebpack | undefined {
  for (const start of [path.join(root, 'package.json'), ...(config ? [config] : [])]) {
    const load = createRequire(start);
    try {
      const { version } = asRecord(load('webpack/package.json'));
      return { version: String(version), load: () => webpackBundler(load('webpack') as Webpack) };
    } catch {
      continue;
    }
  }
  return undefined;
}
