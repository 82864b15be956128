import fs from 'node:fs';
import { aliasesOf, pluginName } from '../engines/core/plugins';
import type { Engine, LoadedProject } from '../engines/engine';
import { oldFormsIn } from '../engines/rules/old-forms';
import { asList, asRecord, asString } from '../model/guards';
import type { Project } from '../model/project';
import type { EvaluatedConfig, Opened } from '../model/protocol';
import type { Configs } from './configs';
import { configFailure } from './launch/failure';

export function nameOfPart({ given }: Pick<Configs, 'given'>, index: number): string {
  return asString([given].flat()[index]?.name) ?? String(index);
}

/** `part` names one config. Without it, an inspection takes the first and a build takes them all. */
export function selectPart(
  { given, file, env }: Configs,
  project: Project,
  part: string | undefined,
  forBuild: boolean,
): LoadedProject {
  const wanted = part ?? project.overrides.configName;
  const configs = [given].flat();
  const names = configs.map((_, index) => nameOfPart({ given }, index));
  const index = wanted === undefined ? 0 : names.indexOf(wanted);
  const config = configs[index];
  if (!config) {
    const message = `There is no config named "${wanted ?? ''}".`;
    throw configFailure(message, file, `The names are: ${names.join(', ') || 'none'}.`);
  }

  const realRoot = fs.realpathSync(project.root);
  const isArray = Array.isArray(given);
  const buildsAll = isArray && wanted === undefined;
  return {
    project,
    config,
    index,
    buildConfig: buildsAll ? given : config,
    setup: {
      root: project.root,
      realRoot: realRoot === project.root ? undefined : realRoot,
      config: file,
      configName:
        (isArray || wanted !== undefined) && !(buildsAll && forBuild) ? names[index] : undefined,
      configNames: isArray ? names : undefined,
      mode: asString(config.mode) ?? 'production',
      env,
      nodeEnv: process.env.NODE_ENV,
    },
  };
}

export function describeOpened(
  { files, copies, bundler, mayCallAgain, notices: own = [] }: Configs,
  { project, setup, index, config }: LoadedProject,
  engine: Pick<Engine, 'info' | 'notices'>,
): Opened {
  const unread = bundler ? [] : (project.fallback?.flags.unread ?? []);
  const { alias, extensions, modules } = asRecord(config.resolve);
  const notices = [
    ...own,
    ...(engine.notices ?? []),
    ...(unread.length > 0
      ? [`These parts of the script are not applied: ${unread.join(' ')}.`]
      : []),
  ];
  return {
    engine: engine.info,
    setup,
    notices,
    rules: copies[index]?.rules ?? [],
    configFiles: files,
    plugins: asList(config.plugins).filter(Boolean).map(pluginName),
    resolve: {
      aliases: aliasesOf({ alias }),
      extensions: Array.isArray(extensions) ? extensions.map(String) : undefined,
      modules: Array.isArray(modules) ? modules.map(String) : undefined,
    },
    hasLastingCache: /filesystem|persistent/.test(String(asRecord(config.cache).type)),
    mayCallAgain,
    ignored: engine.info.name === 'rspack' ? oldFormsIn(copies[index]?.rules ?? []) : undefined,
  };
}

export function describeEvaluated(configs: Configs): EvaluatedConfig[] {
  return configs.copies.map(({ rules, settings }, index) => {
    const module = { ...asRecord(settings.module), rules: rules.map(({ written }) => written) };
    return { name: nameOfPart(configs, index), settings: { ...settings, module } };
  });
}
