// The forms that webpack 4 took and webpack 5 does not, each with the form that has replaced it.
import type { Guess, RefusedSetting } from '../../model/failure';
import { keysOf } from '../../model/format';
import { asList, asRecord, asString } from '../../model/guards';
import type { WrittenRule } from '../../model/trace';
import { splitChain } from '../../model/use-entry';

const oldForm = (path: string[], guess: Guess): RefusedSetting => ({
  path,
  complaint: 'is written as for webpack 4 or earlier',
  guesses: [{ ...guess, isCertain: true }],
});

export function oldFormsIn(rules: WrittenRule[], node?: unknown): RefusedSetting[] {
  const hasLoaders = rules.some(({ path }) => path.startsWith('module.loaders'));
  return [
    ...(hasLoaders ? [oldForm(['module', 'loaders'], { key: 'rules' })] : []),
    ...rules.flatMap(oldFormsOfRule),
    ...Object.entries(asRecord(node)).flatMap(([name, value]) => oldFormOfNode(name, value)),
  ];
}

function oldFormsOfRule({ path, written }: WrittenRule): RefusedSetting[] {
  const keys = keysOf(path);
  const asUse = (key: string) => {
    const chain = asString(written[key]);
    const value = chain?.includes('!') ? splitChain(chain) : undefined;
    const isOld = key === 'loaders' || value !== undefined || Array.isArray(written[key]);
    // A list under `use` is today's form.
    if (written[key] === undefined || !isOld || (key === 'use' && !value)) return [];
    return oldForm([...keys, key], { key: key === 'use' ? undefined : 'use', value });
  };
  const entries = asList(written.use).map((entry, index) => ({
    entry: asRecord(entry),
    at: [...keys, 'use', ...(Array.isArray(written.use) ? [String(index)] : [])],
  }));
  return [
    ...['loader', 'loaders', 'use'].flatMap(asUse),
    ...[{ entry: written, at: keys }, ...entries]
      .filter(({ entry }) => entry.query !== undefined)
      .map(({ at }) => oldForm([...at, 'query'], { key: 'options' })),
  ];
}

/** `node` once set the stand-in of each of Node's modules. */
function oldFormOfNode(name: string, value: unknown): RefusedSetting[] {
  if (/^(global|__dirname|__filename)$/.test(name)) return [];
  const path = ['node', name];
  if (value === 'empty') {
    return [oldForm(path, { movedTo: ['resolve', 'fallback', name], value: false })];
  }
  // To add nothing is the default now.
  return value === false ? [oldForm(path, {})] : [];
}
