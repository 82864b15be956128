// What a kind of file needs, and which of the project's rules already give that.
import { distance } from 'fastest-levenshtein';
import {
  deliversCss,
  knownLoader,
  LOADER_NAMES,
  loaderFor,
  moduleMakerAfter,
  usualLoaderFor,
} from '../../../model/loaders';
import type { RuleVerdict, Trace } from '../../../model/trace';
import { extensionOf, isMedia, isScript, languageOf, MEDIA } from '../facts/languages';
import { extensionsIn } from './extension-pattern';

const NATIVE_TRANSPILER =
  LOADER_NAMES.find((it) => it.startsWith('builtin:') && knownLoader(it).role === 'transpiles') ??
  '';
/** How well a rule's loaders suit a file. */
const FIT = { none: 0, possible: 1, good: 3, exact: 4 };
const TEXT = /^(txt|md|glsl|frag|vert)$/;
const FONT = /^(woff2?|[ot]tf|eot)$/;

export const usersRules = ({ rules }: Trace): RuleVerdict[] =>
  rules.filter(({ author }) => author === 'user');

/** The loader with which the project injects or extracts its CSS, or else the usual one. */
export function cssDelivererOf({ evidence, rules }: Trace): string {
  const named = rules.flatMap(({ loaders }) => loaders).find((name) => deliversCss({ name }));
  return evidence?.cssExtractor ?? named ?? loaderFor('injects-css');
}

/** The usual chain for the file's language, in request order. Empty where there is none. */
export function loadersNeededBy(trace: Trace): string[] {
  const usual = usualLoaderFor(languageOf(trace));
  if (isScript(trace) && trace.engine.name === 'rspack') return [NATIVE_TRANSPILER];
  const chain = [moduleMakerAfter(usual), usual].filter((it) => it !== undefined);
  return knownLoader(chain[0]).role === 'makes-css-module'
    ? [cssDelivererOf(trace), ...chain]
    : chain;
}

export function assetTypeFor(trace: Trace): string | undefined {
  if (isMedia(trace)) return 'asset/resource';
  return TEXT.test(languageOf(trace)) ? 'asset/source' : undefined;
}

/** Whether a loader is named after the file's language, as `toml-loader` is for `.toml` files. */
export function isNamedFor(loader: string, trace: Trace): boolean {
  return loader.split(/\W/).includes(languageOf(trace));
}

/** A condition that was meant as a pattern for this kind of file, and is written as a string. */
export function isQuotedPattern(condition: string, trace: Trace): boolean {
  return /^'.*[*$].*'$/.test(condition) && condition.includes(extensionOf(trace));
}

/**
 * The user's rules that missed the file only by its extension, and whose loaders suit it, the
 * likeliest first. A rule that `isIdle` matches no file of the project, so its pattern is probably
 * the mistake.
 */
export function rulesThatSuit(
  trace: Trace,
  isIdle: (pattern: string) => boolean = () => false,
): RuleVerdict[] {
  const language = languageOf(trace);
  const scored = usersRules(trace).flatMap((rule) => {
    const { property, condition = '' } = rule.miss ?? {};
    const own = property === 'test' ? extensionsIn(condition) : undefined;
    if (!own) return [];
    const isNear = own.some((it) => distance(it, language) <= (language.length > 3 ? 2 : 1));
    const isUnknown = rule.loaders.map(knownLoader).every(({ takes, role }) => !takes && !role);
    // For unknown loaders there are only hints: the rule matches no other file, or the extension or
    // a loader's name is similar.
    const isHinted =
      isIdle(condition) || isNear || rule.loaders.some((it) => isNamedFor(it, trace));
    const mayBeMeant = rule.loaders.length > 0 && isUnknown && isHinted && !isScript(trace);
    const fit = Math.max(fitOf(rule, trace, own), mayBeMeant ? FIT.possible : FIT.none);
    if (fit === FIT.none) return [];
    return { rule, score: fit + (isNear ? 1 : 0) + (isIdle(condition) ? 2 : 0) };
  });
  return scored.sort((a, b) => b.score - a.score).map(({ rule }) => rule);
}

function fitOf({ loaders, type = '' }: RuleVerdict, trace: Trace, extensions: string[]): number {
  const language = languageOf(trace);
  const known = loaders.map(knownLoader);
  const usual = usualLoaderFor(language);
  const hasUsual = loaders.some((it) => it === usual);
  if (language === 'css') {
    const compilesOther = known.some((it) => it.role === 'preprocesses' && it.extensions);
    return (hasUsual || type.startsWith('css')) && !compilesOther ? FIT.exact : FIT.none;
  }
  if (hasUsual) return FIT.exact;
  if (isScript(trace)) {
    const canLearn = known.some((it) => it.role === 'transpiles' && it.compiler !== 'TypeScript');
    return canLearn ? FIT.good : FIT.none;
  }
  if (type === 'asset/source' || known.some(({ role }) => role === 'exports-text')) {
    const isText = TEXT.test(language) || (usual === undefined && !isMedia(trace));
    return isText && !extensions.includes('svg') ? FIT.good : FIT.none;
  }
  const givesUrl = type.startsWith('asset') || known.some(({ role }) => role === 'exports-url');
  if (!givesUrl || !isMedia(trace)) return FIT.none;
  const isAlike = (it: string) => MEDIA.test(it) && FONT.test(it) === FONT.test(language);
  return extensions.some((it) => isAlike(it)) ? FIT.exact : FIT.possible;
}
