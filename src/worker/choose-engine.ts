import { createRequire } from 'node:module';
import path from 'node:path';
import type { Config, Engine, LoadedProject } from '../engines/engine';
import { rspackEngine } from '../engines/rspack';
import { hasLoaderChainString } from '../engines/rules/use';
import { webpackEngine } from '../engines/webpack';
import type { Webpack } from '../engines/webpack/api';
import { FailureError } from '../model/failure';
import { asRecord } from '../model/guards';
import type { Project } from '../model/project';
import { dependsOn, packageManagerOf, readManifest } from '../source/manifest';
import type { Configs } from './configs';

interface InstalledWebpack {
  version: string;
  load(): Webpack;
}

export async function chooseEngine(
  { webpack, compilers, rspack }: Configs,
  loaded: LoadedProject,
): Promise<Engine> {
  const { project } = loaded;
  const builtin = async (reason: string) =>
    (await import('../engines/builtin')).builtinEngine(loaded, reason);
  if (project.engine === 'builtin') return builtin('it was asked for');
  const caught = rspack?.compilers[loaded.index];
  if (rspack && caught) return rspackEngine(rspack.api, loaded, caught);

  const installed = webpack
    ? { version: webpack.version, load: () => webpack }
    : findWebpack(project);
  const install = `${packageManagerOf(project.root)} install`;
  if (!installed) {
    const reason = `no webpack resolves from ${project.root}`;
    const isDeclared = dependsOn(readManifest(project.root), 'webpack');
    if (project.engine === 'auto') {
      return builtin(
        isDeclared ? `${reason}, though package.json lists it: run ${install}` : reason,
      );
    }
    throw new FailureError({
      kind: 'config',
      message: `The webpack engine was asked for, but ${reason}.`,
      hint: 'Install webpack in the project, or use the built-in engine.',
    });
  }
  const major = parseInt(installed.version);
  if (major < 4) {
    if (project.engine === 'auto') return builtin(`webpack ${major} is too old to drive`);
    throw new FailureError({
      kind: 'unsupported',
      message: `webpack ${major} is too old to drive.`,
      hint: 'Use webpack 4 or 5, or the built-in engine.',
    });
  }
  const classic = project.engine === 'auto' && !compilers && classicForm(loaded.config, major);
  if (classic) {
    return builtin(`the config uses ${classic}, which webpack ${major} rejects`);
  }
  return webpackEngine(installed.load(), loaded, compilers?.[loaded.index]);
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
      return { version: String(version), load: () => load('webpack') as Webpack };
    } catch {
      continue;
    }
  }
  return undefined;
}
