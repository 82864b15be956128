// Edits that move a loader's options to where its schema, or its installed version, expects them.
import type { UnknownOption } from '../../../model/evidence';
import { listed } from '../../../model/format';
import { asString, valueAt } from '../../../model/guards';
import { knownLoader } from '../../../model/loaders';
import type { Change, Advice } from '../../../model/suggestion';
import type { Loader, Trace } from '../../../model/trace';
import { editLoaderEntry } from './changes';

/** Without `to`, the option is removed. */
interface Move {
  from: string[];
  to?: string[];
}

/** The path of a `plugins` option that is a function, which postcss-loader called before version 4. */
export function pluginsFunctionIn(loader: Loader, ...owner: string[]): string[] | undefined {
  const path = [...owner, 'plugins'];
  const isFunction = asString(valueAt(loader.options, path))?.startsWith('[Function');
  return knownLoader(loader.name).compiler === 'PostCSS' && isFunction ? path : undefined;
}

/** The first plan takes each option's likeliest meaning, the next plan its second, and so on. */
export function plansFor(options: UnknownOption[]): Move[][] {
  const choices = Math.max(1, ...options.map(({ meant }) => meant.length));
  return Array.from({ length: choices }, (_, choice) =>
    options.map(({ path, meant }) => ({ from: path, to: (meant[choice] ?? meant[0])?.path })),
  );
}

/**
 * A suggestion for each plan. The function at the path `unwrapped` is also replaced by the list
 * that it returns.
 */
export function moveOptions(
  root: Trace,
  loader: Loader,
  plans: Move[][],
  unwrapped?: string[],
): Advice {
  const titleOf = (plan: Move[]) => {
    const parts = plan.map(({ from, to }) =>
      to ? `write ${from.join('.')} as ${to.join('.')}` : `remove ${from.join('.')}`,
    );
    if (unwrapped) parts.push(`give ${unwrapped.join('.')} as a list, not a function`);
    return listed(parts).replace(/^./, (it) => it.toUpperCase());
  };
  const suggestions = plans.map((plan) =>
    editLoaderEntry(root, loader, titleOf(plan), (it): Change[] => [
      ...(unwrapped ? [{ type: 'unwrap-option' as const, loader: it, path: unwrapped }] : []),
      ...plan.map((move) => ({ type: 'move-option' as const, loader: it, ...move })),
    ]),
  );
  return { fix: `${titleOf(plans[0] ?? [])}.`, suggestions };
}
