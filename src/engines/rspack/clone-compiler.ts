import { asRecord } from '../../model/guards';
import type { LoaderItem } from '../chain';
import type { Config } from '../engine';
import type { TapEntry } from '../core/api';
import type { Compiler } from './api';

const SHARED = [
  ...['name', 'outputPath', 'platform', 'target', 'infrastructureLogger'],
  ...['inputFileSystem', 'outputFileSystem', 'intermediateFileSystem'],
];

/**
 * Native code learns the options behind each ident once, as a compiler first builds. So a builtin
 * with other options needs another compiler: one with the same plugins, none of them applied again.
 */
export function cloneWithOptions(compiler: Compiler, items: LoaderItem[]): Compiler {
  const { context, options } = compiler;
  const defaultRules = [...(options.module.defaultRules ?? []), { test: /^$/, use: items }];
  const Made = compiler.constructor as new (context: string, options: Config) => Compiler;
  const clone = new Made(context, { ...options, module: { ...options.module, defaultRules } });
  // Plugins leave members on a compiler for their loaders to find.
  const added = Object.keys(compiler).filter((key) => !(key in clone));
  for (const key of [...SHARED, ...added]) asRecord(clone)[key] = asRecord(compiler)[key];

  // What a compiler's constructor adds is tied to that compiler.
  const inherit = <T extends { name: string }>(own: T[], others: T[]) => [
    ...own,
    ...others.filter(({ name }) => !own.some((it) => it.name === name)),
  ];
  const natives = clone.__internal__builtinPlugins;
  natives.splice(0, Infinity, ...inherit(natives, compiler.__internal__builtinPlugins));
  const hooksOf = ({ hooks }: Compiler) => hooks as unknown as Record<string, { taps: TapEntry[] }>;
  for (const [name, hook] of Object.entries(hooksOf(clone))) {
    hook.taps = inherit(hook.taps, hooksOf(compiler)[name]?.taps ?? []);
  }
  // These would close what the first compiler still uses.
  asRecord(hooksOf(clone).shutdown).taps = [];
  const { references } = clone.__internal__ruleSet;
  for (const [ident, known] of compiler.__internal__ruleSet.references) {
    references.set(ident, known);
  }
  return clone;
}
