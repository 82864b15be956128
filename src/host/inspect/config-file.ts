import type { Discovery } from '../../model/project';
import { readText } from '../../source/files';
import { importerOfFile } from '../../source/importer';
import { withLocalImports } from '../../source/local-imports';
import { findRuleLiterals } from '../../source/rule-positions';
import type { Dispatcher } from '../workers/dispatcher';
import { inspect } from './inspect';

/**
 * Whether a file is a build's config, or a file with rules that a config imports. This runs no
 * code.
 */
export function isConfigFile({ listed, chosen }: Discovery, file: string): boolean {
  const configs = [...chosen, ...listed].flatMap(({ project }) => project.config ?? []);
  // A config also imports loaders, plugins and package.json, which a user may well want to inspect.
  const hasRules = () => findRuleLiterals(file, readText(file) ?? '').length > 0;
  return configs.some((it) => it === file || (withLocalImports(it).has(file) && hasRules()));
}

/** True only where the build's text was searched, and nothing imports the file. */
export async function isUnimported(
  dispatcher: Dispatcher,
  discovery: Discovery,
  file: string,
): Promise<boolean> {
  const { uses, error } = await inspect(dispatcher, discovery, 'resolve', importerOfFile(file));
  return !error && uses?.length === 0;
}
