import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { mapConfigs, type Config } from '../../engines/engine';
import { asList, asRecord, asString, isFunction, isRecord } from '../../model/guards';
import type { WebpackFlags } from '../../model/launch';
import type { Project } from '../../model/project';
import { readWebpackFlags } from '../../source/webpack-flags';
import { copiesOf, withOverrides, type Configs } from '../configs';
import { envArgument } from './env';
import { configFailure, loadFailure } from './failure';
import { importFile } from './import-file';
import { overrideFlags } from './overrides';

const MODES = ['development', 'production', 'none'];

/** The fallback: loads a config as webpack-cli would, where there is no command to ask. */
export async function loadConfigFile(project: Project, forBuild: boolean): Promise<Configs> {
  const { root, config: file, overrides } = project;
  const flags = flagsOf(project);
  if (flags.nodeEnv !== undefined) process.env.NODE_ENV = flags.nodeEnv;
  const merged = flags.merge ? flags.configs.slice(1).map((it) => path.resolve(root, it)) : [];
  const files = file === undefined ? [] : [file, ...merged];
  const exported = await evaluate(files, root, flags, forBuild).catch((error: unknown) => {
    throw loadFailure(error, file ?? root);
  });

  const { configNames, outputPath } = flags;
  const isNamed = ({ name }: Config) => configNames.includes(String(name));
  const isNarrowed =
    Array.isArray(exported) && overrides.configName === undefined && exported.some(isNamed);
  const inherited = MODES.find((mode) => mode === process.env.NODE_ENV);
  const given = mapConfigs(isNarrowed ? exported.filter(isNamed) : exported, (config) => {
    const output = outputPath && {
      output: { ...asRecord(config.output), path: path.resolve(outputPath) },
    };
    const mode = flags.mode ?? asString(config.mode) ?? inherited;
    return withOverrides({ ...config, ...output }, { ...overrides, mode });
  });
  return { given, file, files, env: flags.env, copies: copiesOf(given) };
}

function flagsOf({ fallback, overrides }: Project): WebpackFlags {
  const { args = [], command } = fallback?.flags ?? {};
  return { ...readWebpackFlags(overrideFlags(args, overrides, Infinity, true)), command };
}

async function evaluate(
  files: string[],
  root: string,
  { args, mode, nodeEnv, configNames, ...flags }: WebpackFlags,
  forBuild: boolean,
): Promise<Config | Config[]> {
  const [file] = files;
  if (file === undefined) return {};
  const env = envArgument(flags.env, forBuild ? undefined : flags.command);
  const argv = {
    env,
    ...(mode && { mode }),
    ...(nodeEnv && { nodeEnv, configNodeEnv: nodeEnv }),
    ...(configNames.length > 0 && { configName: configNames }),
    config: files,
  };
  process.argv.splice(1, Infinity, path.join(root, 'node_modules/.bin/webpack'), ...args);
  const loader = new FileLoader(root, [env, argv]);
  return files.length === 1 ? loader.load(file, []) : merge(await loader.loadAll(files, []));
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
