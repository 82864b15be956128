import path from 'node:path';
import { asRecord, asString, isRecord } from '../../model/guards';
import type { ScriptGap, ShellLine } from '../../model/launch';
import { ancestorsOf, isFile } from '../../source/files';
import { packageManagerOf, readManifest, type Manifest } from '../../source/manifest';
import { isUnknown, type Variables } from './command';
import { fileSettings, type Manager, type ManagerStart } from './manager-settings';

export function scriptsOf(manifest: Manifest | undefined): Record<string, string | undefined> {
  const scripts = Object.entries(asRecord(manifest?.fields.scripts));
  const texts = scripts.map(([name, text]) => [name, asString(text)] as const);
  return Object.setPrototypeOf(Object.fromEntries(texts), null) as Record<string, string>;
}

/** One call of a script, such as `npm run build`. */
export interface ScriptCall {
  manager: Manager;
  manifest: Manifest;
  /** The variables that its flags set. */
  settings?: Record<string, string>;
  /** Where the manager was started. By default, in the package's own folder. */
  start?: ManagerStart;
}

/**
 * The package manager that a program's name means in this folder. By default, the one that the
 * folder uses.
 */
export function managerIn(folder: string, program: string = packageManagerOf(folder)): Manager {
  const isBerry = (it: string) =>
    isFile(path.join(it, '.yarnrc.yml')) ||
    /^yarn@(?!1\.)/.test(asString(readManifest(it)?.fields.packageManager) ?? '');
  return program === 'yarn' && ancestorsOf(folder).some(isBerry) ? 'berry' : (program as Manager);
}

/** The folder, variables and shell that a script gets. `inherited` are those of the calling script. */
export function scriptContext(
  call: ScriptCall,
  script: string | undefined,
  inherited: Variables,
): Pick<ShellLine, 'variables' | 'shell'> & { folder: string; gaps: ScriptGap[] } {
  const { manager, manifest } = call;
  const folder = path.dirname(manifest.path);
  const { own, all, gaps } = settingsOf(call, inherited);
  const omitsDev = all.npm_config_production === 'true' || all.npm_config_omit === 'dev';
  // Yarn and Bun have no such setting.
  const nodeOptions = manager === 'npm' || manager === 'pnpm' ? all.npm_config_node_options : '';
  const variables = {
    INIT_CWD: folder,
    ...own,
    ...packageVariables(manager, manifest),
    ...flatten('npm_lifecycle', { event: script, script: scriptsOf(manifest)[script ?? ''] }),
    ...(nodeOptions && !isUnknown(nodeOptions) && { NODE_OPTIONS: nodeOptions }),
    ...(manager === 'npm' && omitsDev && { NODE_ENV: 'production' }),
  };
  if (isUnknown(nodeOptions)) gaps.push({ kind: 'shell', text: 'node-options' });
  return { folder, variables, shell: all.npm_config_script_shell, gaps };
}

/** The scripts that one call runs, in order. */
export function withHooks(call: ScriptCall, script: string, inherited: Variables): string[] {
  const { all } = settingsOf(call, inherited);
  const isAlone =
    all.npm_config_ignore_scripts === 'true' ||
    (call.manager === 'pnpm' && all.npm_config_enable_pre_post_scripts === 'false') ||
    call.manager === 'berry' ||
    call.manager === 'node';
  return isAlone ? [script] : [`pre${script}`, script, `post${script}`];
}

/**
 * A call's settings. `own` are those that it sets as variables, and `all` are all that apply to it.
 */
function settingsOf({ manager, manifest, settings, start }: ScriptCall, inherited: Variables) {
  const environment = { ...process.env, ...inherited };
  const from = start ?? { folder: path.dirname(manifest.path) };
  const { user, project, workspace, gaps } = fileSettings(manager, from, environment);
  // A setting is kept even if the calling script already has the same value, since that script's
  // line may be left out.
  const fromFile = Object.entries(project).filter(
    ([name, value]) => !environment[name] || environment[name] === value,
  );
  const own = { ...Object.fromEntries(fromFile), ...workspace, ...settings };
  const all: Variables = { ...user, ...environment, ...own };
  return { own, all, gaps };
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
  // Yarn 1 and pnpm export every field of package.json. Yarn first splits an author's "Name <email>
  // (url)".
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

function flatten(prefix: string, value: unknown, falseAs = ''): Record<string, string> {
  if (typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean') {
    return { [prefix]: value === false ? falseAs : String(value) };
  }
  const members = isRecord(value) || Array.isArray(value) ? Object.entries(value) : [];
  return Object.fromEntries(
    members.flatMap(([key, it]) => Object.entries(flatten(`${prefix}_${key}`, it, falseAs))),
  );
}
