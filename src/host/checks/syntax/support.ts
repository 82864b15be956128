// Which syntax a browser lacks. `scripts/syntax-support.mjs` copies the table from MDN's browser-compat-data.
import { FEATURE_IDS, featureOf, type FeatureId } from './features';
import table from './support.json';

/** For each feature and each of `table.browsers`, the first version that has it. Null where none does. */
const SINCE: Record<FeatureId, (number | null)[]> = table.since;

/** `browser` is as Browserslist writes one: `safari 12`, `ios_saf 15.2-15.3`. */
export function lacks(browser: string, id: FeatureId): boolean {
  const [name = '', written = ''] = browser.split(' ');
  const column = table.browsers.indexOf(name);
  const [version, since] = [parseFloat(written), SINCE[id][column]];
  // A browser that is not in the table, or a version that is newer than the table, is assumed to
  // have the feature.
  if (since === undefined) return false;
  return since === null ? version <= (table.newest[column] ?? 0) : version < since;
}

/** The features that any of these browsers lacks. */
export function lackedBy(browsers: string[]): FeatureId[] {
  return FEATURE_IDS.filter((id) => browsers.some((it) => lacks(it, id)));
}

/** The first version of the same browser that has a feature. */
export function firstWith(browser: string, id: FeatureId): string | undefined {
  const [name = ''] = browser.split(' ');
  const since = SINCE[id][table.browsers.indexOf(name)];
  return typeof since === 'number' ? `${name} ${since}` : undefined;
}

/** The newest edition that a compiler may target for these browsers: `es2018`, or `es5`. */
export function editionFor(browsers: string[]): string {
  const tooNew = Math.min(2023, ...lackedBy(browsers).flatMap((id) => featureOf(id).year ?? []));
  return tooNew === 2015 ? 'es5' : `es${tooNew - 1}`;
}
