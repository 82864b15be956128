import type { Prefix } from '../../model/request';
import type { UseEntry } from '../../model/use-entry';
import type { Condition, Rule, Subject } from './rule';
import { usesOf } from './use';

export type Enforce = 'pre' | 'post' | undefined;

/** A loader with its options, and the rule that names it. */
export interface RuleUse extends UseEntry {
  rule: Rule;
  enforce: Enforce;
}

export interface Match {
  /** Every rule whose conditions held, in the order that their effects apply. */
  matched: Rule[];
  /** The first condition that failed, for each rule that was tried and missed. */
  missed: Map<Rule, Condition>;
}

/** Tries the rules as webpack does: all of `rules`, and the first that matches of a `oneOf`. */
export function matchRules(rules: Rule[], subject: Subject): Match {
  const missed = new Map<Rule, Condition>();
  return { matched: matchedRules(rules, subject, missed), missed };
}

/** Without `missed`, nothing is kept of the many rules that each module of a build misses. */
export function matchedRules(rules: Rule[], subject: Subject, missed?: Match['missed']): Rule[] {
  const matched: Rule[] = [];
  const tryRule = (rule: Rule): boolean => {
    const failed = failingCondition(rule, subject);
    if (failed) {
      missed?.set(rule, failed);
      return false;
    }
    matched.push(rule);
    rule.rules.forEach(tryRule);
    for (const branch of rule.oneOf) {
      if (tryRule(branch)) break;
    }
    return true;
  };
  rules.forEach(tryRule);
  return matched;
}

export function failingCondition(rule: Rule, subject: Subject): Condition | undefined {
  for (const condition of rule.conditions) {
    if (!condition.holds(condition.valueIn(subject))) return condition;
  }
  return undefined;
}

export function enforceOf({ written: { enforce } }: Rule): Enforce {
  return enforce === 'pre' || enforce === 'post' ? enforce : undefined;
}

export function matchedUses({ matched }: Match, subject: Subject): RuleUse[] {
  return matched.flatMap((rule) =>
    usesOf(rule.written, rule.ident, subject).map((use) => ({
      ...use,
      rule,
      enforce: enforceOf(rule),
    })),
  );
}

/** Whether a request's `!`, `-!` or `!!` switches off the configured loaders of this kind. */
export function prefixDrops(prefix: Prefix, enforce: Enforce): boolean {
  if (enforce === 'post') return prefix === '!!';
  if (enforce === 'pre') return prefix === '!!' || prefix === '-!';
  return prefix !== '';
}

/** The last matching rule with a `type` decides it, unless `!!` drops them all. */
export function typeRuleOf({ matched }: Match, prefix: Prefix): Rule | undefined {
  return prefix === '!!' ? undefined : matched.filter((rule) => rule.written.type).at(-1);
}

/** Lays loaders out as they stand in a request, where the last one runs first. */
export function inRequestOrder<T extends { enforce?: Enforce }>(
  request: { prefix: Prefix; matchResource?: string },
  inline: T[],
  /** Command-line loaders, then the config's. */
  configured: T[],
): T[] {
  const keptLoaders = (enforce: Enforce) =>
    prefixDrops(request.prefix, enforce) ? [] : configured.filter((it) => it.enforce === enforce);
  const middle =
    request.matchResource === undefined
      ? [...inline, ...keptLoaders(undefined)]
      : [...keptLoaders(undefined), ...inline];
  return [...keptLoaders('post'), ...middle, ...keptLoaders('pre')];
}
