import picomatch from 'picomatch';
import type { Matching } from '../rules/explain';

/** Whether a rule or the `package.json` allows the module to be skipped when nothing of it is used. */
export function isFreeOfSideEffects({ match, subject }: Matching): boolean {
  const rule = match.matched.findLast(({ written }) => written.sideEffects !== undefined);
  const flag = rule ? rule.written.sideEffects : subject.descriptionData?.sideEffects;
  if (typeof flag !== 'string' && !Array.isArray(flag)) return flag === false;
  const file = (subject.descriptionRelativePath ?? '').replace(/^\.\//, '');
  // A pattern without a slash is for a file of that name in any folder.
  return ![flag].flat().some((pattern) => {
    const glob = String(pattern);
    return picomatch(glob.includes('/') ? glob : `**/${glob}`, { dot: true })(file);
  });
}
