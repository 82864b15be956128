import { asRecord } from '../../model/guards';
import type { Config } from '../engine';
import { allRules, type Rule } from '../rules/rule';

/** The languages that webpack reads without a loader, by extension, with their experiments. */
const EXPERIMENTS = { css: 'css', html: 'html', wasm: 'asyncWebAssembly', ts: 'typescript' };

/** The module types that it gives them. TypeScript counts as JavaScript. */
export const OWN_TYPE_RULES = [
  { test: /\.css$/i, type: 'css/auto' },
  { test: /\.html$/i, type: 'html' },
  { test: /\.wasm$/i, type: 'webassembly/async' },
];

/** The extensions that webpack would read itself. By default, those that no rule is meant for. */
export function ownExtensions({ experiments }: Config, userRules: Rule[]): string[] {
  const claims = (rule: Rule, extension: string) =>
    !rule.written.enforce &&
    allRules([rule]).some(({ written: it }) => it.type ?? it.use ?? it.loader ?? it.loaders) &&
    rule.conditions.some(
      ({ property, text, holds }) =>
        /^(test|resource|include|glob)$/.test(property) &&
        (text.includes(`\\.${extension}`) || (text.startsWith('/') && holds(`/a.${extension}`))),
    );
  return Object.entries(EXPERIMENTS)
    .filter(([extension, experiment]) => {
      const setting = asRecord(experiments)[experiment] ?? 'auto';
      if (setting !== 'auto') return setting !== false;
      return !allRules(userRules).some((it) => claims(it, extension));
    })
    .map(([extension]) => `.${extension}`);
}
