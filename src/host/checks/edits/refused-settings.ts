// Edits that replace refused settings with what the user probably meant.
import path from 'node:path';
import type { Guess, RefusedSetting } from '../../../model/failure';
import { describeKeys, listed } from '../../../model/format';
import type { Change, Advice, Suggestion } from '../../../model/suggestion';
import { describeValue } from './changes';

/**
 * The first suggestion takes each setting's likeliest meaning, the next its second, and so on. A
 * setting with no guess is left to the user, since removing it would lose what was meant.
 */
export function correctSettings(
  settings: RefusedSetting[],
  root: string,
  /** The path from the top of the config to where the settings' own paths start. */
  above: string[] = [],
): Advice {
  const choices = Math.max(1, ...settings.map(({ guesses }) => guesses.length));
  const plans = Array.from({ length: choices }, (_, choice) =>
    settings.map((setting) => ({ setting, guess: setting.guesses[choice] ?? setting.guesses[0] })),
  );
  const suggestions = plans.map((plan): Suggestion | undefined => {
    const changes = plan.map(
      ({ setting, guess }) => guess && changesFor(setting, guess, root, above),
    );
    if (changes.includes(undefined)) return undefined;
    return {
      title: describePlan(plan),
      changes: changes.flatMap((it) => it ?? []),
      isCertain: plan.every(({ guess }) => guess?.isCertain),
    };
  });
  return { fix: `${describePlan(plans[0] ?? [])}.`, suggestions };
}

function describePlan(plan: { setting: RefusedSetting; guess?: Guess }[]): string {
  const parts = plan.map(({ setting, guess }) => describeGuess(setting.path, guess));
  return listed([...new Set(parts)]).replace(/^./, (it) => it.toUpperCase());
}

function describeGuess(keys: string[], guess: Guess | undefined): string {
  // A rule's index is left out of the name, since the user is shown its line.
  const inRule = keys[1] === 'rules' || keys[1] === 'loaders';
  const name = describeKeys(
    inRule ? keys.slice(keys.findLastIndex((it) => !/^\d+$/.test(it))) : keys,
  );
  if (!guess) return `correct or remove ${name}`;
  const { key, value, relativePath, movedTo } = guess;
  if (relativePath !== undefined) return `make ${name} an absolute path`;
  const to = movedTo ? describeKeys(movedTo) : key;
  if (to === undefined) {
    return value === undefined ? `remove ${name}` : `set ${name} to ${describeValue(value)}`;
  }
  return `write ${to}${value === undefined ? '' : `: ${describeValue(value)}`} in place of ${name}`;
}

function changesFor(
  { path: keys, location: at, isComputed }: RefusedSetting,
  { key, value, relativePath, movedTo }: Guess,
  root: string,
  above: string[],
): Change[] | undefined {
  if (!at || isComputed) return undefined;
  const setting = { at, path: [...above, ...keys] };
  const removal: Change = { type: 'remove-setting', ...setting };
  if (movedTo && value !== undefined) return [removal, { type: 'set-field', path: movedTo, value }];
  if (movedTo) {
    return above.length > 0 ? undefined : [{ type: 'move-field', from: keys, to: movedTo }];
  }
  if (key === undefined && value === undefined && relativePath === undefined) return [removal];
  const target = relativePath === undefined ? undefined : path.resolve(root, relativePath);
  return [{ type: 'rewrite-setting', ...setting, key, value, target }];
}
