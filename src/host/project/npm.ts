import os from 'node:os';
import path from 'node:path';
import { asRecord, asString, isRecord } from '../../model/guards';
import type { ShellLine } from '../../model/launch';
import { readText } from '../../source/files';
import type { Manifest } from '../../source/manifest';

export function scriptsOf(manifest: Manifest | undefined): Record<string, string | undefined> {
  const scripts = Object.entries(asRecord(manifest?.fields.scripts));
  const texts = scripts.map(([name, text]) => [name, asString(text)] as const);
  return Object.setPrototypeOf(Object.fromEntries(texts), null) as Record<string, string>;
}

/** The folder, variables and shell that npm gives a script. */
export function npmContext(
  manifest: Manifest,
  script: string | undefined,
): Pick<ShellLine, 'variables' | 'shell'> & { folder: string } {
  const folder = path.dirname(manifest.path);
  const { name, version, config, engines, bin } = manifest.fields;
  const own = settingsIn(folder);
  const nodeOptions = own.npm_config_node_options;
  const variables = {
    ...own,
    ...flatten('npm_package', { name, version, config, engines, bin, json: manifest.path }),
    ...flatten('npm_lifecycle', { event: script, script: scriptsOf(manifest)[script ?? ''] }),
    ...(nodeOptions && { NODE_OPTIONS: nodeOptions }),
  };
  const { npm_config_script_shell: shell } = {
    ...settingsIn(os.homedir()),
    ...own,
    ...process.env,
  };
  return { folder, variables, shell };
}

export function settingVariable(name: string): string {
  return `npm_config_${name.replaceAll('-', '_')}`;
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

function flatten(prefix: string, value: unknown): Record<string, string> {
  if (typeof value === 'string' || typeof value === 'number' || typeof value === 'boolean') {
    return { [prefix]: value === false ? '' : String(value) };
  }
  const members = isRecord(value) || Array.isArray(value) ? Object.entries(value) : [];
  return Object.fromEntries(
    members.flatMap(([key, it]) => Object.entries(flatten(`${prefix}_${key}`, it))),
  );
}
