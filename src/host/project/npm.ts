import os from 'node:os';
import path from 'node:path';
import { asRecord, asString, isRecord } from '../../model/guards';
import type { ShellLine } from '../../model/launch';
import { ancestorsOf, isFile, readText } from '../../source/files';
import { packageManagerOf, readManifest, type Manifest } from '../../source/manifest';
import type { Variables } from './command';

export function scriptsOf(manifest: Manifest | undefined): Record<string, string | undefined> {
  const scripts = Object.entries(asRecord(manifest?.fields.scripts));
  const texts = scripts.map(([name, text]) => [name, asString(text)] as const);
  return Object.setPrototypeOf(Object.fromEntries(texts), null) as Record<string, string>;
}

/** `yarn` is Yarn 1, `berry` is any later Yarn, and `node` is `node --run`. */
export type Manager = 'npm' | 'yarn' | 'berry' | 'pnpm' | 'bun' | 'node';

/** One `npm run` or its like. */
export interface ScriptCall {
  manager: Manager;
  manifest: Manifest;
  /** The variables that its flags set. */
  settings?: Record<string, string>;
}

/** The package manager that a program's name stands for in this folder, or else the folder's own. */
export function managerIn(folder: string, program: string = packageManagerOf(folder)): Manager {
  const isBerry = (it: string) =>
    isFile(path.join(it, '.yarnrc.yml')) ||
    /^yarn@(?!1\.)/.test(asString(readManifest(it)?.fields.packageManager) ?? '');
  return program === 'yarn' && ancestorsOf(folder).some(isBerry) ? 'berry' : (program as Manager);
}

/** The folder, variables and shell that a script gets. `inherited` are those of the calling script. */
export function scriptContext(
  { manager, manifest, settings }: ScriptCall,
  script: string | undefined,
  inherited: Variables,
): Pick<ShellLine, 'variables' | 'shell'> & { folder: string } {
  const folder = path.dirname(manifest.path);
  const environment = { ...process.env, ...inherited };
  // A flag wins over the environment, and that wins over `.npmrc`.
  const fromFile = Object.entries(settingsIn(folder)).filter(([name]) => !environment[name]);
  const own = { ...Object.fromEntries(fromFile), ...settings };
  const all = { ...settingsIn(os.homedir()), ...environment, ...own };
  const omitsDev = all.npm_config_production === 'true' || all.npm_config_omit === 'dev';
  const variables = {
    INIT_CWD: folder,
    ...own,
    ...packageVariables(manager, manifest),
    ...flatten('npm_lifecycle', { event: script, script: scriptsOf(manifest)[script ?? ''] }),
    ...(own.npm_config_node_options && { NODE_OPTIONS: own.npm_config_node_options }),
    ...(manager === 'npm' && omitsDev && { NODE_ENV: 'production' }),
  };
  return { folder, variables, shell: all.npm_config_script_shell };
}

/** The scripts that one call runs, in order. */
export function withHooks(call: ScriptCall, script: string, inherited: Variables): string[] {
  const { variables } = scriptContext(call, script, inherited);
  const isIgnoring = { ...inherited, ...variables }.npm_config_ignore_scripts === 'true';
  const isAlone = isIgnoring || call.manager === 'berry' || call.manager === 'node';
  return isAlone ? [script] : [`pre${script}`, script, `post${script}`];
}

function packageVariables(manager: Manager, { fields, path: json }: Manifest) {
  const { name, version, config, engines, bin } = fields;
  if (manager !== 'yarn' && manager !== 'pnpm') {
    const basics = { name, version, json };
    return flatten(
      'npm_package',
      manager === 'berry' ? basics : { ...basics, config, engines, bin },
    );
  }
  // These two give every field, and Yarn first takes an author's "Name <email> (url)" apart.
  const person = /^(?<name>[^<(]*?) *(<(?<email>.*)>)? *(\((?<url>.*)\))?$/;
  const parts =
    manager === 'yarn' ? person.exec(asString(fields.author) ?? '\n')?.groups : undefined;
  const all = {
    ...fields,
    author: parts ?? fields.author,
    readme: undefined,
    contributes: undefined,
  };
  return Object.fromEntries(
    Object.entries(flatten('npm_package', all, 'false')).map(([key, value]) => [
      key.replace(/\W/g, '_'),
      value.includes('\n') ? JSON.stringify(value) : value,
    ]),
  );
}

export function settingVariable(name: string): string {
  return `npm_config_${name.replaceAll('-', '_').toLowerCase()}`;
}

/** Credentials start with `_` or `//`, and npm does not pass them on. */
function settingsIn(folder: string): Record<string, string> {
  const lines = readText(path.join(folder, '.npmrc'))?.matchAll(
    /^\s*([a-z][\w-]*)\s*=\s*(['"]?)(.*?)\2\s*$/gim,
  );
  return Object.fromEntries(
    [...(lines ?? [])].map(([, key = '', , value = '']) => [settingVariable(key), value]),
  );
}

function flatten(prefix: string, value: unknown, falseAs = ''): Record<string, string> {
  if (typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean') {
    return { [prefix]: value === false ? falseAs : String(value) };
  }
  const members = isRecord(value) || Array.isArray(value) ? Object.entries(value) : [];
  return Object.fromEntries(
    members.flatMap(([key, it]) => Object.entries(flatten(`${prefix}_${key}`, it, falseAs))),
  );
}
