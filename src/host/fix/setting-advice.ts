// The advice for a setting whose removal makes a failure go away.
import type { Guess } from '../../model/failure';
import { baseName, describeKeys } from '../../model/format';
import type { Advice, Suggestion } from '../../model/suggestion';
import type { Trace } from '../../model/trace';
import { correctSettings } from '../checks/edits/refused-settings';
import { fullPathOf, isAddOn, type Suspect } from './suspects';

/** These lists of `resolve` replace the bundler's own, unless they have `...`. */
const REPLACES_DEFAULTS = ['conditionNames', 'extensions', 'mainFields', 'mainFiles', 'modules'];

/**
 * `complaint` is the error's message. `dropsFile` means that the setting is what brings the failing
 * file into the build.
 */
export function adviceForSetting(
  suspect: Suspect,
  complaint: string,
  root: Trace,
  dropsFile: boolean,
): Advice & { suggestions: Suggestion[] } {
  const { path, label, isPlain, isList, name } = suspect;
  const { at, isExact } = suspect.locate();
  const isOfResolve = suspect.owner === 'config' && path[0] === 'resolve';
  // A build may pass without a plugin or a whole group of settings and still lack what they do, so
  // removing those is not suggested.
  const mayRemove = !isAddOn(suspect) && (isPlain || (isOfResolve && path.length > 1));
  const rewrite = (guess: Guess) => {
    const setting = { path: fullPathOf(suspect), complaint, guesses: [guess], location: at };
    const [suggestion] = correctSettings([setting], root.setup?.root ?? '.').suggestions ?? [];
    return suggestion || [];
  };
  const isDefaultsLost = isOfResolve && isList && REPLACES_DEFAULTS.includes(path[1] ?? '');
  const withDefaults: Suggestion = {
    title: `Add '...' to ${describeKeys(path)}, which keeps the bundler's defaults`,
    changes: [{ type: 'append-field', path, value: '...', orElse: [] }],
  };
  const removal: Suggestion[] =
    at && mayRemove
      ? [
          {
            title: `Remove ${label} from ${baseName(at.file)}`,
            changes: [{ type: 'remove-setting', at, path: fullPathOf(suspect) }],
          },
        ]
      : [];
  const suggestions = [
    ...guessesIn(complaint, name === undefined && !isPlain).flatMap(rewrite),
    ...(isDefaultsLost ? [withDefaults] : []),
    ...removal,
  ];
  const [first] = suggestions;
  return {
    fix: first
      ? `${first.title}.`
      : `Correct ${label}, or the code that it fails on. Removing it would also remove what it does.`,
    suggestions: isExact ? suggestions.map((it) => ({ ...it, dropsFile })) : [],
  };
}

/** Reads the "Did you mean" of an error, with which many tools name the nearest key or value. */
function guessesIn(complaint: string, isKeyOnly: boolean): Guess[] {
  const meant = /Did you mean ['"`]?([\w@/.-]*\w)/i.exec(complaint)?.[1];
  if (meant === undefined) return [];
  return isKeyOnly ? [{ key: meant }] : [{ key: meant }, { value: meant }];
}
