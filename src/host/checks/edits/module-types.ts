// Edits for a module type that is misspelt or wrong, or that stands where a loader should.
import type { Suggestion } from '../../../model/suggestion';
import type { Trace } from '../../../model/trace';
import { nearestNames } from '../facts/spelling';
import { renameAt, setInRule } from './changes';

const MODULE_TYPES = [
  ...['asset', 'asset/inline', 'asset/resource', 'asset/source', 'asset/bytes'],
  ...['javascript/auto', 'javascript/dynamic', 'javascript/esm', 'json'],
  ...['css', 'css/auto', 'css/global', 'css/module', 'webassembly/async', 'webassembly/sync'],
];

export function respellType({ rules }: Trace): (Suggestion | undefined)[] {
  return rules.flatMap(({ author, outcome, type, location }) => {
    const isSuspect = author === 'user' && outcome === 'matched' && type !== undefined;
    if (!isSuspect || MODULE_TYPES.includes(type)) return [];
    return nearestNames([type], MODULE_TYPES).map((it) => renameAt(location, type, it));
  });
}

export function restoreJsonType({ resourcePath, evidence }: Trace): (Suggestion | undefined)[] {
  return resourcePath.endsWith('.json') ? [setInRule(evidence?.typeRule, 'type', 'json')] : [];
}

/**
 * Edits a rule that names an asset type as a loader. `css` and `json` are left alone, since they
 * may be short names of loaders.
 */
export function typeForLoader({ rules, evidence }: Trace): Suggestion | undefined {
  const { name = '', rule } = evidence?.missingLoader ?? {};
  const isType = name.startsWith('asset') && MODULE_TYPES.includes(name);
  if (!isType || rule === undefined) return undefined;
  const loaders = rules.find(({ path }) => path === rule)?.loaders ?? [];
  const loader = { rule, name, position: loaders.indexOf(name), count: loaders.length };
  return {
    title: `Write type: '${name}' in ${rule}, in place of the loader`,
    changes: [
      { type: 'set-field', rule, path: ['type'], value: name },
      { type: 'remove-loader', loader },
    ],
  };
}
