import type { Reached } from '../../engines/explorer';
import { allRules, type Rule } from '../../engines/rules/rule';
import { isFunction } from '../../model/guards';
import { knownFamily, knownLoader } from '../../model/loaders';
import type { Mention } from '../../model/search';

/** Loaders that leave a module's imports where they are, though they may turn them into `require`. */
const keepsImports = (name: string) => knownFamily(name).keepsImports ?? name.includes('refresh');
const compilesComponents = (name: string) => knownLoader(name).role === 'compiles-component';
const TYPESCRIPT = /\.[cm]?tsx?$/;

/** True if the module's loaders keep its imports, so that its text shows all that it imports. */
function isOnlyTranspiled({ loaders }: Reached): boolean {
  return loaders.length > 0 && loaders.every(keepsImports);
}

/**
 * Whether the imports in a module's text can be trusted without running its loaders, which saves
 * loading its compiler. `goal` is the imported file, if that is the one whose chain is wanted.
 */
export function mayPresume(
  module: Reached,
  mentions: Mention[],
  goal: string | undefined,
  rules: Rule[],
): boolean {
  const { loaders, moduleType, file = '' } = module;
  const isPlain = mentions.length > 0 && mentions.every(({ kind }) => kind === 'static');
  if (!isPlain || !moduleType.startsWith('javascript')) return false;
  if (goal === undefined) {
    return loaders.every((it) => keepsImports(it) || compilesComponents(it));
  }
  if (loaders.length === 0) return true;

  // TypeScript removes an import that is used only for types.
  if (TYPESCRIPT.test(file) && TYPESCRIPT.test(goal)) return false;
  const isByName = mentions.some(({ specifier }) => !/^[./~]|^@\//.test(specifier));
  return !isByName && !allRules(rules).some(tellsImportFromRequire) && isOnlyTranspiled(module);
}

function tellsImportFromRequire({ author, conditions, written }: Rule): boolean {
  const differs = ({ property, holds }: Rule['conditions'][number]) =>
    (property === 'dependency' && holds('esm') !== holds('commonjs')) ||
    /^(with|assert)/.test(property);
  return (
    author !== 'webpack' && (conditions.some(differs) || [written.use].flat().some(isFunction))
  );
}
