import { createHash } from 'node:crypto';
import { createRequire } from 'node:module';
import path from 'node:path';
import type { Config, Engine, LoadedProject } from '../engines/engine';
import { displayOptions } from '../engines/recorder/options';
import { hasLoaderChainString } from '../engines/rules/use';
import { writtenRules } from '../engines/rules/written';
import { webpackEngine } from '../engines/webpack';
import type { Webpack } from '../engines/webpack/api';
import { FailureError } from '../model/failure';
import { asRecord } from '../model/guards';
import type { Project, Setup } from '../model/project';
import type { WrittenRule } from '../model/trace';
import { dependsOn, packageManagerOf, readManifest } from '../source/manifest';
import { loadProject } from './launch/load';

interface InstalledWebpack {
  major: number;
  minor: number;
  load(): Webpack;
}

export async function openProject(
  project: Project,
  forBuild: boolean,
): Promise<{ engine: Engine; setup: Setup; notices: string[]; rules: WrittenRule[] }> {
  const loaded = await loadProject(project, forBuild);
  // Before the engine starts, since plugins change rules in place.
  const rules = writtenRules(loaded.config).map(({ path, written }) => ({
    path,
    written: asRecord(
      displayOptions({ ...written, rules: written.rules && [], oneOf: written.oneOf && [] }),
    ),
  }));
  const engine = await chooseEngine(loaded);
  const notices = [...(engine.notices ?? [])];
  if (project.ignoredFlags?.length) {
    notices.push(`These parts of the script are not applied: ${project.ignoredFlags.join(' ')}.`);
  }
  if (forBuild && project.config && project.config.kind !== 'file') {
    notices.push(
      `This is webpack's part of the build; ${project.config.kind} may do more, such as copying public/.`,
    );
  }
  return { engine, setup: loaded.setup, notices, rules };
}

async function chooseEngine(loaded: LoadedProject): Promise<Engine> {
  const { project } = loaded;
  const builtin = async (reason: string) =>
    (await import('../engines/builtin')).builtinEngine(loaded, reason);
  if (project.engine === 'builtin') return builtin('it was asked for');

  const installed = findWebpack(project);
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
  if (installed.major < 4) {
    if (project.engine === 'auto') return builtin(`webpack ${installed.major} is too old to drive`);
    throw new FailureError({
      kind: 'unsupported',
      message: `webpack ${installed.major} is too old to drive.`,
      hint: 'Use webpack 4 or 5, or the built-in engine.',
    });
  }
  const classic = project.engine === 'auto' && classicForm(loaded.config, installed.major);
  if (classic) {
    return builtin(`the config uses ${classic}, which webpack ${installed.major} rejects`);
  }
  return webpackEngine(installed.load(), loaded, 'the project has it installed');
}

function classicForm(config: Config, major: number): string | undefined {
  const { rules, loaders } = asRecord(config.module);
  if (loaders !== undefined) return 'the classic module.loaders';
  return major >= 5 && hasLoaderChainString(rules) ? 'the classic loader: "a!b"' : undefined;
}

function findWebpack({ root, config }: Project): InstalledWebpack | undefined {
  const inRoot = path.join(root, 'package.json');
  // A tool with a hidden config brings its own webpack.
  const starts = !config
    ? [inRoot]
    : config.kind === 'file'
      ? [inRoot, config.path]
      : [config.path];
  for (const start of starts) {
    const load = createRequire(start);
    try {
      const { version } = asRecord(load('webpack/package.json'));
      const [major = 0, minor = 0] = String(version).split('.').map(Number);
      return { major, minor, load: () => load('webpack') as Webpack };
    } catch {
      continue;
    }
  }
  return undefined;
}

/** Before 5.61, webpack and the loaders of its day hash with MD4, which OpenSSL 3 hides. */
export function missingNodeFlags(project: Project): string[] {
  const flag = '--openssl-legacy-provider';
  const installed = project.engine === 'builtin' ? undefined : findWebpack(project);
  const isOld =
    installed && (installed.major < 5 || (installed.major === 5 && installed.minor < 61));
  if (!isOld || process.execArgv.includes(flag)) return [];
  try {
    createHash('md4');
    return [];
  } catch {
    return [flag];
  }
}
