// The settings that a package manager reads from files, as `npm_config_*` variables.
import os from 'node:os';
import path from 'node:path';
import { parse as parseIni } from 'ini';
import { asString } from '../../model/guards';
import type { ScriptGap } from '../../model/launch';
import { ancestorsOf, isFile, readText } from '../../source/files';
import { readManifest } from '../../source/manifest';
import type { Variables } from './command';
import { pnpmWorkspaceIn, rootOfMember } from './workspaces';

/** `yarn` is Yarn 1, `berry` is any later Yarn, and `node` is `node --run`. */
export type Manager = 'npm' | 'yarn' | 'berry' | 'pnpm' | 'bun' | 'node';

/** The folder in which a package manager looks for its settings first. */
export interface ManagerStart {
  folder: string;
  /** The folder came from npm's `--prefix`, so npm looks for no workspace around it. */
  isPrefix?: boolean;
}

type Settings = Record<string, string>;

export interface FileSettings {
  /** From the `.npmrc` in the user's home. All others override these. */
  user: Settings;
  /** From the project's `.npmrc` files. The environment overrides these. */
  project: Settings;
  /** From `pnpm-workspace.yaml`. Only a flag overrides these. */
  workspace: Settings;
  gaps: ScriptGap[];
}

/** The settings of `pnpm-workspace.yaml` that change how a script runs. */
const PNPM_SETTINGS = {
  nodeOptions: 'node-options',
  scriptShell: 'script-shell',
  enablePrePostScripts: 'enable-pre-post-scripts',
  includeWorkspaceRoot: 'include-workspace-root',
};

export function settingVariable(name: string): string {
  return `npm_config_${name.replaceAll('-', '_').toLowerCase()}`;
}

export function fileSettings(manager: Manager, start: ManagerStart, env: Variables): FileSettings {
  const { folder, isPrefix } = start;
  const npmrcIn = (...folders: string[]) =>
    Object.fromEntries(folders.flatMap((it) => readNpmrc(it, manager, env)));
  const none: FileSettings = { user: {}, project: {}, workspace: {}, gaps: [] };
  if (manager === 'node') return none;
  if (manager === 'berry') return { ...none, gaps: injectedByYarn(folder) };

  const user = npmrcIn(os.homedir());
  if (manager === 'npm') {
    // npm does not read the `.npmrc` of a workspace's package.
    return { ...none, user, project: npmrcIn(isPrefix ? folder : rootOfMember(folder)) };
  }
  if (manager !== 'pnpm') return { ...none, user, project: npmrcIn(rootOfMember(folder), folder) };

  const root = ancestorsOf(folder).find((it) => pnpmWorkspaceIn(it)) ?? folder;
  const version = pnpmVersionAt(root);
  // pnpm reads settings from its YAML file since 10.5, and from 11 on only from there.
  const readsYaml = !version || version.major > 10 || (version.major === 10 && version.minor >= 5);
  const yaml = readsYaml ? pnpmWorkspaceIn(root) : undefined;
  const workspace = Object.fromEntries(
    Object.entries(PNPM_SETTINGS).flatMap(([key, name]) =>
      asSetting(name, yaml?.[key], manager, env),
    ),
  );
  if (version && version.major > 10) return { ...none, workspace };
  const project = npmrcIn(root, folder);
  const isInDoubt =
    !version && project.npm_config_node_options && !workspace.npm_config_node_options;
  const gaps: ScriptGap[] = isInDoubt ? [{ kind: 'version', text: 'node-options' }] : [];
  return { user, project, workspace, gaps };
}

/** Credentials start with `_` or `//`, and npm does not pass them on. */
function readNpmrc(folder: string, manager: Manager, env: Variables): [string, string][] {
  return Object.entries(parseIni(readText(path.join(folder, '.npmrc')) ?? ''))
    .filter(([key]) => /^[a-z][\w-]*$/i.test(key))
    .flatMap(([key, value]) => asSetting(key, value, manager, env));
}

function asSetting(
  name: string,
  value: unknown,
  manager: Manager,
  env: Variables,
): [string, string][] {
  if (typeof value !== 'string' && typeof value !== 'boolean') return [];
  // Every package manager expands `${A}`. npm also has `${A?}`, and pnpm has `${A-default}` and
  // `${A:-default}`.
  const expand = (written: string, variable: string, operator?: string, otherwise = '') => {
    if (operator === undefined) return env[variable] ?? written;
    if (operator !== '?' && manager !== 'pnpm') return written;
    return operator === ':-' && !env[variable] ? otherwise : (env[variable] ?? otherwise);
  };
  const text = String(value).replace(/\$\{(\w+)(?:(\?|:?-)([^}]*))?\}/g, expand);
  return [[settingVariable(name), text]];
}

/** The version that the project asks for, or else the one that has installed its packages. */
function pnpmVersionAt(root: string): { major: number; minor: number } | undefined {
  const asked = asString(readManifest(root)?.fields.packageManager) ?? '';
  const installed = () => readText(path.join(root, 'node_modules/.modules.yaml')) ?? '';
  const [, major, minor] =
    /^pnpm@(\d+)\.(\d+)/.exec(asked) ??
    /packageManager"?: "?pnpm@(\d+)\.(\d+)/.exec(installed()) ??
    [];
  return major === undefined ? undefined : { major: Number(major), minor: Number(minor) };
}

/** Yarn gives each script the variables of `.env.yarn`, or of the files that a setting names. */
function injectedByYarn(folder: string): ScriptGap[] {
  return ancestorsOf(folder).flatMap((it): ScriptGap[] => {
    if (readText(path.join(it, '.yarnrc.yml'))?.match(/^injectEnvironmentFiles:/m)) {
      return [{ kind: 'variables', text: 'injectEnvironmentFiles' }];
    }
    return isFile(path.join(it, '.env.yarn')) ? [{ kind: 'variables', text: '.env.yarn' }] : [];
  });
}
