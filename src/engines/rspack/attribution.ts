import { splitResource } from '../../model/request';
import type { LoaderItem } from '../chain';
import { loaderName } from '../recorder/loader-name';
import { matchedUses, matchRules } from '../rules/match';
import type { Subject } from '../rules/rule';
import { boundUses } from '../rules/use';
import { attribute, linkLoaders, type Attribution } from '../core/attribution';
import type { Driver } from './driver';
import type { Attempt } from './pass';

/** Rspack does not say what its rules chose, so our reading stands in, and `linkItems` checks it. */
export function attributeAttempt(
  { request, rewritten = request }: Attempt,
  subject: Subject | undefined,
  { rules, moduleBind, compiler }: Driver,
): Attribution {
  const ruleResult = subject && {
    subject,
    chosen: [
      ...boundUses(moduleBind, subject.resource ?? '').map(({ loader }) => ({
        name: loader,
        enforce: undefined,
        fromCommandLine: true,
      })),
      ...matchedUses(matchRules(rules, subject), subject).map(({ loader, enforce }) => ({
        name: splitResource(loader).path,
        enforce,
        fromCommandLine: false,
      })),
    ],
  };
  const resolved = { request: rewritten, loaders: [] };
  return attribute({ ruleResult, resolved }, request, rules, compiler.context);
}

/** Lays the loaders that we expect beside those that the module has. */
export function linkItems(attribution: Attribution, items: LoaderItem[]) {
  const { origins } = attribution;
  const unclaimed = [...items];
  const byName = ({ name }: { name: string }): LoaderItem => {
    const index = unclaimed.findIndex(
      ({ loader }) => loaderName(loader) === name || loader.includes(name.replace(/^[./]+/, '')),
    );
    return (index < 0 ? undefined : unclaimed.splice(index, 1)[0]) ?? { loader: name };
  };
  // An alias can give a loader any name, so names count only where the two lists cannot be the same.
  const expected = origins.length === items.length ? items : origins.map(byName);
  return linkLoaders(attribution, expected, items);
}
