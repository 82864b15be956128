import path from 'node:path';
import { ancestorsOf, namesIn } from '../../source/files';
import type { Tool } from './tools/tool';

const ENDINGS = ['.js', '.mjs', '.cjs', '.ts', '.cts', '.mts', '.babel.js', '.json'];
/** Extensions that only the real webpack-cli can load. */
const MORE_ENDINGS = ['.yaml', '.yml', '.json5', '.toml', '.jsx', '.tsx', '.coffee', ''];

/** The file that a tool takes its config from when no flag names one. */
export function defaultConfigIn(
  folder: string,
  { configs }: Tool,
  launched: boolean,
): string | undefined {
  const endings = launched ? [...ENDINGS, ...MORE_ENDINGS] : ENDINGS;
  for (const stem of configs) {
    for (const from of stem.startsWith('node_modules') ? ancestorsOf(folder) : [folder]) {
      const base = path.join(from, stem);
      const names = namesIn(path.dirname(base));
      const ending = endings.find((it) => names.includes(path.basename(base) + it));
      if (ending !== undefined) return base + ending;
    }
  }
  return undefined;
}

/**
 * Development and production configs that no script names. A `common` or `base` file is left out,
 * since it is only a part of those.
 */
export function unnamedConfigsIn(folder: string): string[] {
  return namesIn(folder)
    .filter((name) => /^webpack\.(config\.)?(dev|prod)\w*(\.config)?\.[cm]?[jt]s$/.test(name))
    .map((name) => path.join(folder, name));
}
