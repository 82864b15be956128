import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import type { Config, LoadedProject } from '../../engines/engine';
import { asList, asString, isFunction, isRecord } from '../../model/guards';
import type { Project } from '../../model/project';
import { envArgument } from './env';
import { configFailure, loadFailure } from './failure';
import { reactScriptsConfig, vueCliConfig } from './hidden';
import { importFile } from './import-file';

const MODES = ['development', 'production', 'none'];

/** Loads the project's config as webpack-cli would. */
export async function loadProject(project: Project, forBuild: boolean): Promise<LoadedProject> {
  if (project.nodeEnv !== undefined) process.env.NODE_ENV = project.nodeEnv;
  const file = project.config?.path;
  const exported = await loadConfigs(project, forBuild).catch(async (error: unknown) => {
    throw await loadFailure(error, file ?? project.root);
  });

  const flagMode = project.config?.kind === 'file' || !project.config ? project.mode : undefined;
  const configs = [exported].flat().map((config) => withMode(config, flagMode));
  const names = configs.map((config, index) => asString(config.name) ?? String(index));
  const index = project.configName === undefined ? 0 : names.indexOf(project.configName);
  const config = configs[index];
  if (!config) {
    const message = `There is no config named "${project.configName ?? ''}".`;
    throw configFailure(message, file, `The names are: ${names.join(', ') || 'none'}.`);
  }

  const isArray = Array.isArray(exported);
  const buildsAll = isArray && project.configName === undefined;
  return {
    project,
    config,
    buildConfig: buildsAll ? Object.assign([], exported, configs) : config,
    setup: {
      root: project.root,
      config: file,
      configName: isArray && !(buildsAll && forBuild) ? names[index] : undefined,
      configNames: isArray ? names : undefined,
      mode: asString(config.mode) ?? 'production',
      env: project.env,
      nodeEnv: process.env.NODE_ENV,
    },
  };
}

function withMode(config: Config, flag: string | undefined): Config {
  const inherited = MODES.find((mode) => mode === process.env.NODE_ENV);
  const mode = flag ?? config.mode ?? inherited;
  return mode === undefined ? config : { ...config, mode };
}

async function loadConfigs(project: Project, forBuild: boolean): Promise<Config | Config[]> {
  if (!project.config) return {};
  const { kind, path: file } = project.config;
  if (kind === 'react-scripts') return asConfig(reactScriptsConfig(file, project), file);
  if (kind === 'vue-cli') return asConfig(await vueCliConfig(file, project), file);

  const env = envArgument(project.env, forBuild ? undefined : project.command);
  const argv = {
    env,
    ...(project.mode && { mode: project.mode }),
    ...(project.nodeEnv && { nodeEnv: project.nodeEnv, configNodeEnv: project.nodeEnv }),
    ...(project.configName && { configName: [project.configName] }),
    config: [file, ...(project.mergeWith ?? [])],
  };
  process.argv.splice(
    1,
    Infinity,
    path.join(project.root, 'node_modules/.bin/webpack'),
    ...(project.args ?? flagsOf(project)),
  );
  const loader = new FileLoader(project.root, [env, argv]);
  if (!project.mergeWith) return loader.load(file, []);
  return merge(await loader.loadAll(argv.config, []));
}

function flagsOf({ mode, env, configName }: Project): string[] {
  const flags = [
    ['--mode', mode],
    ['--config-name', configName],
    ...env.map((pair) => ['--env', pair]),
  ];
  return flags.flatMap(([flag = '', value]) => (value === undefined ? [] : [flag, value]));
}

class FileLoader {
  constructor(
    private readonly root: string,
    private readonly functionArguments: unknown[],
  ) {}

  /** `chain` lists the files that led here through `extends`. */
  async load(file: string, chain: string[]): Promise<Config | Config[]> {
    if (chain.includes(file)) {
      const cycle = [...chain, file].map((it) => path.basename(it)).join(' → ');
      throw configFailure(`The config extends itself: ${cycle}.`, file, 'Remove one "extends".');
    }
    const value = await this.settle((await importFile(file)).exported);
    const finish = async (each: unknown) =>
      this.extend(asConfig(await this.settle(each), file), [...chain, file]);
    if (!Array.isArray(value)) return finish(value);
    return Object.assign([], value, await Promise.all(value.map(finish))) as Config[];
  }

  async loadAll(files: string[], chain: string[]): Promise<Config[]> {
    return (await Promise.all(files.map((file) => this.load(file, chain)))).flat();
  }

  private async settle(exported: unknown): Promise<unknown> {
    const value = await exported;
    return isFunction(value) ? value(...this.functionArguments) : value;
  }

  private async extend({ extends: bases, ...own }: Config, chain: string[]): Promise<Config> {
    if (!bases) return own;
    const from = chain.at(-1) ?? this.root;
    const files = asList(bases).map((base) => {
      // webpack-cli reads a relative path from the working folder, not from the config's.
      const inRoot = path.resolve(this.root, String(base));
      return fs.existsSync(inRoot) ? inRoot : createRequire(from).resolve(String(base));
    });
    return merge([...(await this.loadAll(files, chain)), own]);
  }
}

async function merge(configs: Config[]): Promise<Config> {
  return (await import('webpack-merge')).merge(configs);
}

function asConfig(value: unknown, file: string): Config {
  if (isRecord(value)) return value;
  throw configFailure(
    `The config gives ${value === null ? 'null' : typeof value}, not a configuration object.`,
    file,
    'Export an object, an array of objects, or a function that returns one.',
  );
}
