// Groups the imports of one file by form: by all that the config's rules could tell apart.
import path from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import type { Reached } from '../../engines/explorer';
import { allRules, type Rule } from '../../engines/rules/rule';
import { usesOf } from '../../engines/rules/use';
import { isFunction } from '../../model/guards';
import { parseRequest, splitResource } from '../../model/request';
import type { CandidateImport } from './import-walk';

/**
 * An issuer condition that matches one of these selects a type of file, and not a particular place.
 */
const USUAL_ISSUERS = 'js jsx ts tsx vue css scss less html'.split(' ').map((it) => `a.${it}`);

/**
 * A key made of everything about an import that a rule could depend on. Imports with the same key
 * get the same chain.
 */
export function formOf({ file, importer, mentions }: CandidateImport, rules: Rule[]): string {
  const shapes = mentions.map(({ kind, specifier, statement }) =>
    JSON.stringify([
      kind,
      // For a style sheet's include, the name alone decides which file the compiler loads.
      kind === 'include' ? specifier : extrasOf(specifier),
      statement?.replace(JSON.stringify(specifier), ''),
    ]),
  );
  const verdicts = allRules(rules).map((rule) => [
    rule.conditions.filter(({ property }) => property === 'issuer').map((it) => it.holds(importer)),
    [rule.written.use].flat().some(isFunction) &&
      loadersChosen(rule, file, importer, mentions[0]?.specifier),
  ]);
  return JSON.stringify([path.extname(importer), [...new Set(shapes)].sort(), verdicts]);
}

/** What a rule's `use` function returns for this importer. */
function loadersChosen(rule: Rule, resource = '', issuer: string, request = ''): string {
  if (!fitsFile(rule, resource)) return '';
  const resourceQuery = splitResource(parseRequest(request).resource.text).query;
  const subject = { resource, realResource: resource, resourceQuery, issuer, compiler: '' };
  try {
    return JSON.stringify(usesOf(rule.written, '', subject));
  } catch {
    // The function needs more than we passed, so this importer gets a key of its own.
    return issuer;
  }
}

/**
 * Whether the user has a rule for this file that only a particular issuer or a child compiler can
 * match, and that no known use matches. Such a rule was likely written for a use that the text
 * search cannot see.
 */
export function hasUnreachedRule(file: string, rules: Rule[], uses: Reached[]): boolean {
  const isUnreached = ({ property, holds }: Rule['conditions'][number]) => {
    if (property === 'compiler') return !holds('') && !uses.some((it) => holds(it.compiler));
    const usual = USUAL_ISSUERS.map((name) => path.join(path.dirname(file), name));
    return (
      property === 'issuer' && ![...usual, ...uses.map((it) => it.issuer)].some((it) => holds(it))
    );
  };
  const isMeant = (rule: Rule): boolean =>
    rule.author === 'user' &&
    fitsFile(rule, file) &&
    ((rule.written.test !== undefined && rule.conditions.some(isUnreached)) ||
      [...rule.rules, ...rule.oneOf].some(isMeant));
  return rules.some(isMeant);
}

function fitsFile({ conditions }: Rule, file: string): boolean {
  return conditions.every(
    ({ property, holds }) => !/^(test|include|exclude|resource)$/.test(property) || holds(file),
  );
}

/** Every part of a request except its path. */
function extrasOf(request: string): unknown {
  const { prefix, loaders, resource, matchResource } = parseRequest(request);
  const { query } = splitResource(resource.text);
  return [matchResource, prefix, loaders.map(({ text }) => text), query];
}

export function haveSameExtras(a: string, b: string): boolean {
  return isDeepStrictEqual(extrasOf(a), extrasOf(b));
}
