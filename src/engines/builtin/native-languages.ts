import { asRecord } from '../../model/guards';
import type { Config } from '../engine';
import { allRules, type Rule } from '../rules/rule';

/** The languages that webpack can read without a loader, and the experiment that controls each. */
const EXPERIMENT_BY_EXTENSION = {
  css: 'css',
  html: 'html',
  wasm: 'asyncWebAssembly',
  ts: 'typescript',
};

/** The module types that webpack gives those languages. TypeScript counts as JavaScript. */
export const NATIVE_TYPE_RULES = [
  { test: /\.css$/i, type: 'css/auto' },
  { test: /\.html$/i, type: 'html' },
  { test: /\.wasm$/i, type: 'webassembly/async' },
];

/** The extensions that webpack would read without a loader: by default, those that no rule handles. */
export function nativeExtensionsOf({ experiments }: Config, userRules: Rule[]): string[] {
  const handlesExtension = (rule: Rule, extension: string) =>
    !rule.written.enforce &&
    allRules([rule]).some(({ written: it }) => it.type ?? it.use ?? it.loader ?? it.loaders) &&
    rule.conditions.some(
      ({ property, text, holds }) =>
        /^(test|resource|include|glob)$/.test(property) &&
        (text.includes(`\\.${extension}`) || (text.startsWith('/') && holds(`/a.${extension}`))),
    );
  return Object.entries(EXPERIMENT_BY_EXTENSION)
    .filter(([extension, experiment]) => {
      const setting = asRecord(experiments)[experiment] ?? 'auto';
      if (setting !== 'auto') return setting !== false;
      return !allRules(userRules).some((it) => handlesExtension(it, extension));
    })
    .map(([extension]) => `.${extension}`);
}
