// Finds typos in the keys of a config's text, for a bundler that has no schema to refuse them.
import type { RefusedSetting } from '../../../model/failure';
import { describeKeys } from '../../../model/format';
import type { Places } from '../../../source/edits/locate';
import { settingsInConfig } from '../../../source/edits/settings';
import { nearestNames } from './spelling';

/** The usual keys of each object, by its path without indexes. Other keys may be valid too. */
const KEYS: Record<string, string | undefined> = {
  '': 'context devtool entry experiments externals mode module node optimization output plugins resolve target',
  module: 'generator noParse parser rules',
  'module.rules':
    'enforce exclude generator include issuer loader oneOf options parser resolve resourceQuery rules test type use',
  'module.rules.use': 'loader options',
  resolve: 'alias conditionNames extensions fallback mainFields mainFiles modules',
};
const RENAMED: Record<string, string | undefined> = { query: 'options', loaders: 'use' };

export function misspeltKeysIn(places: Places): RefusedSetting[] {
  return settingsInConfig(places).flatMap(({ path, at: location }) => {
    const [key = '', above] = [path.at(-1), path.slice(0, -1)];
    const owner = above.filter((it) => !/^\d+$/.test(it) && it !== 'oneOf').join('.');
    const known = KEYS[owner]?.split(' ') ?? [];
    const renamed = known.filter((it) => it === RENAMED[key]);
    const meant = known.includes(key) ? [] : [...renamed, ...nearestNames([key], known)];
    if (meant.length === 0) return [];
    const complaint = `is not a key of ${describeKeys(above) || 'a config'}`;
    return { path, location, complaint, guesses: meant.map((it) => ({ key: it })) };
  });
}
