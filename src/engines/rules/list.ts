import path from 'node:path';
import { asList, asString, isFunction } from '../../model/guards';
import { splitResource } from '../../model/request';
import type { ListedRule } from '../../model/rules-report';
import { nearestManifest } from '../../source/manifest';
import { displayOptions } from '../recorder/options';
import { explainRules, shortLoaderName } from './explain';
import { enforceOf, matchedUses, matchRules } from './match';
import type { Rule, Subject } from './rule';
import { usesOf } from './use';

/** Each rule, followed by those inside it. */
export function listRules(rules: Rule[], parent?: Rule): ListedRule[] {
  return rules.flatMap((rule) => {
    const { written, author } = rule;
    const earlier = parent?.oneOf.slice(0, Math.max(0, parent.oneOf.indexOf(rule))) ?? [];
    const shadow = earlier.find((it) => takesAllOf(it, rule));
    const listed: ListedRule = {
      path: rule.path,
      parent: parent?.path,
      conditions: conditionsOf(rule),
      loaders: usesOf(written, rule.ident).map((use) => ({
        name: shortLoaderName(use),
        options: displayOptions(use.options),
      })),
      hasUseFunction: asList(written.use).some(isFunction) || undefined,
      type: asString(written.type),
      as: asString(written.as),
      enforce: enforceOf(rule),
      author: author === 'webpack' ? 'bundler' : author,
      label: rule.label,
      location: rule.location,
      copyOf: rule.copyOf,
      shadowedBy: shadow && [shadow.path],
    };
    return [listed, ...listRules([...rule.rules, ...rule.oneOf], rule)];
  });
}

/** The same list, with what each rule makes of a plain import of this path. No file need be there. */
export function tryOnRules(rules: Rule[], tried: string, root: string): ListedRule[] {
  const { path: resource, query, fragment } = splitResource(tried);
  const subject: Subject = {
    resource,
    realResource: resource,
    resourceQuery: query,
    resourceFragment: fragment,
    dependency: 'esm',
    descriptionData: nearestManifest(path.dirname(resource))?.fields,
  };
  const match = matchRules(rules, subject);
  const uses = matchedUses(match, subject);
  const verdicts = explainRules({ rules, subject, match, uses, prefix: '', root });
  return listRules(rules).map((rule, index) => {
    const verdict = verdicts[index];
    return { ...rule, verdict: verdict && { outcome: verdict.outcome, reason: verdict.reason } };
  });
}

function conditionsOf({ conditions }: Rule): string[] {
  return conditions.map(({ property, text }) => `${property} ${text}`);
}

/** Sure without a file: the wider rule has no condition that the other lacks. */
function takesAllOf(wide: Rule, other: Rule): boolean {
  return wide.conditions.every(
    ({ property, text }) =>
      other.conditions.some((it) => it.text === text && it.property === property) &&
      // Two functions may read alike and differ.
      !/=>|function/.test(text),
  );
}
