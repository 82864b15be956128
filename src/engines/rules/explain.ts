import path from 'node:path';
import { asString } from '../../model/guards';
import type { Prefix } from '../../model/request';
import type { RuleVerdict } from '../../model/trace';
import type { UseEntry } from '../../model/use-entry';
import { loaderName } from '../recorder/loader-name';
import {
  enforceOf,
  failingCondition,
  matchRules,
  prefixDrops,
  typeRuleOf,
  type Match,
  type RuleUse,
} from './match';
import { allRules, type Condition, type Rule, type Subject } from './rule';
import { usesOf } from './use';

/** All that is known of how the rules were matched against one request. */
export interface Matching {
  rules: Rule[];
  subject: Subject;
  match: Match;
  uses: RuleUse[];
  prefix: Prefix;
  /** The project's folder. */
  root: string;
  /** The resource's path before symbolic links were followed, if that differs. */
  importedPath?: string;
}

type NearMiss = NonNullable<RuleVerdict['nearMiss']>;

/** A verdict for each rule, in the order that the bundler tries them. */
export function explainRules(matching: Matching): RuleVerdict[] {
  const { rules, match, prefix } = matching;
  const typeRule = typeRuleOf(match, prefix);
  const hadEffect = (rule: Rule) =>
    allRules([rule]).some((it) => it === typeRule || matching.uses.some((use) => use.rule === it));

  const explain = (rule: Rule, whyNotTried: string): RuleVerdict[] => {
    const verdict = verdictFor(rule, whyNotTried, matching);
    if ((rule.author === 'webpack' || rule.copyOf) && !hadEffect(rule)) verdict.folded = true;

    const childReason = match.missed.has(rule) ? `${rule.path} did not match` : whyNotTried;
    const winner = rule.oneOf.find((it) => match.matched.includes(it));
    const branchReason = winner ? `${winner.path.replace(`${rule.path}.`, '')} won` : childReason;
    return [
      verdict,
      ...rule.rules.flatMap((it) => explain(it, childReason)),
      ...rule.oneOf.flatMap((it) => explain(it, branchReason)),
    ];
  };
  return rules.flatMap((rule) => explain(rule, ''));
}

/**
 * Equal for requests whose verdicts differ only in the resource's path. It costs much less than they do,
 * so a whole build explains each such kind once.
 */
export function keyOfVerdicts(matching: Matching): string {
  const { subject, match, uses, prefix } = matching;
  const tested = (condition: Condition) =>
    condition.valueIn(subject) === subject.resource ? '' : describeTestedValue(condition, subject);
  let key = prefix + uses.map(({ loader }) => loader).join();
  for (const rule of match.matched) key += `\n${rule.path} ${rule.conditions.map(tested).join()}`;
  for (const [rule, failed] of match.missed) {
    const nearMiss = rule.author === 'user' ? findNearMiss(rule, failed, matching) : undefined;
    key += `\n${rule.conditions.indexOf(failed)}${tested(failed)}${nearMiss?.value ?? ''}`;
  }
  return key;
}

function verdictFor(rule: Rule, whyNotTried: string, matching: Matching): RuleVerdict {
  const { subject, match, prefix } = matching;
  const matched = match.matched.includes(rule);
  const uses = matched ? matching.uses.filter((use) => use.rule === rule) : undefined;
  const type = asString(rule.written.type);
  // It is filled in, and not copied, since a config may have hundreds of rules.
  const verdict: RuleVerdict = {
    path: rule.path,
    matched: false,
    author: rule.author,
    label: rule.label,
    location: rule.location,
    loaders: uses?.map(shortLoaderName) ?? writtenLoadersOf(rule),
    type,
    sideEffects:
      typeof rule.written.sideEffects === 'boolean' ? rule.written.sideEffects : undefined,
    outcome: 'not-tried',
    reason: `not tried: ${whyNotTried}`,
  };

  const failed = match.missed.get(rule);
  if (failed) {
    const { property, text } = failed;
    const afterTest = property !== 'test' && rule.conditions[0]?.property === 'test';
    const miss = {
      property,
      condition: text,
      value: describeTestedValue(failed, subject),
      afterTest,
    };
    const nearMiss = rule.author === 'user' ? findNearMiss(rule, failed, matching) : undefined;
    const reason = describeTest(failed, subject, false);
    return Object.assign(verdict, { outcome: 'missed' as const, reason, miss, nearMiss });
  }
  if (!uses) return verdict;

  const reason = describeMatch(rule, subject) || 'it has no conditions';
  const losesLoaders = uses.length > 0 && prefixDrops(prefix, enforceOf(rule));
  const losesType = type !== undefined && prefix === '!!';
  if (losesLoaders || (losesType && uses.length === 0)) {
    const typeStays = type !== undefined && !losesType ? ', but its type applies' : '';
    const dropped = `dropped by the ${prefix} prefix${typeStays} (${reason})`;
    return { ...verdict, outcome: 'dropped', reason: dropped };
  }
  return { ...verdict, matched: true, outcome: 'matched', reason };
}

const writtenLoaders = new WeakMap<Rule, string[]>();

function writtenLoadersOf(rule: Rule): string[] {
  const names = writtenLoaders.get(rule) ?? usesOf(rule.written, rule.ident).map(shortLoaderName);
  writtenLoaders.set(rule, names);
  return names;
}

export function shortLoaderName({ loader }: UseEntry): string {
  return path.isAbsolute(loader) ? loaderName(loader) : loader;
}

function describeTest(condition: Condition, subject: Subject, held: boolean): string {
  const { property, text } = condition;
  // `exclude` holds when its pattern does not match.
  const verb = held === (property === 'exclude') ? 'did not match' : 'matched';
  return `${property} ${text} ${verb} ${describeTestedValue(condition, subject)}`;
}

function describeMatch(rule: Rule, subject: Subject): string {
  return rule.conditions.map((it) => describeTest(it, subject, true)).join('; ');
}

function describeTestedValue(condition: Condition, subject: Subject): string {
  const value = condition.valueIn(subject);
  if (value === undefined || value === '') return '(none)';
  return typeof value === 'string' ? value : JSON.stringify(value);
}

/** Tries the rule on the spellings of the path that its author may have had in mind. */
function findNearMiss(rule: Rule, failed: Condition, matching: Matching): RuleVerdict['nearMiss'] {
  const { subject, importedPath } = matching;
  const { resource } = subject;
  if (resource === undefined || failed.valueIn(subject) !== resource) return undefined;

  if (importedPath !== undefined && resource === subject.realResource) {
    const imported = { ...subject, resource: importedPath, realResource: importedPath };
    if (!failingCondition(rule, imported)) return { kind: 'symlink', value: importedPath };
  }
  // Any shorter path escapes an exclusion, so that would be no sign of what was meant.
  if (/\b(not|exclude)\b|glob.*'!/.test(`${failed.property} ${failed.text}`)) {
    return undefined;
  }
  const holdsOtherwise = rule.conditions.every(
    (it) => it === failed || it.holds(it.valueIn(subject)),
  );
  return holdsOtherwise
    ? spellingsOf(resource, matching).find(({ value }) => failed.holds(value))
    : undefined;
}

const knownSpellings = new WeakMap<Matching, NearMiss[]>();

/** They are the same for each rule, so they are made once. */
function spellingsOf(resource: string, matching: Matching): NearMiss[] {
  const known = knownSpellings.get(matching);
  if (known) return known;
  const relative = path.relative(matching.root, resource).replaceAll(path.sep, '/');
  const all: NearMiss[] = [
    { kind: 'file-name', value: path.basename(resource) },
    { kind: 'letter-case', value: resource.replace(/\.\w+$/, (it) => it.toLowerCase()) },
    { kind: 'relative-path', value: relative },
    { kind: 'relative-path', value: `./${relative}` },
  ];
  const spellings = all.filter(({ value }) => value !== resource);
  knownSpellings.set(matching, spellings);
  return spellings;
}

/** Where the module's type came from, as a phrase that follows the type's name. */
export function explainType(matching: Matching, type: string): { reason: string; rule?: string } {
  const rule = typeRuleOf(matching.match, matching.prefix);
  if (!rule) {
    const dropped = typeRuleOf(matching.match, '');
    if (type !== 'javascript/auto') return { reason: 'set by a plugin' };
    if (!dropped) return { reason: 'the default, since no rule sets a type' };
    return { reason: `the default, since the !! prefix drops the type of ${dropped.path}` };
  }
  if (rule.written.type !== type) return { reason: `set by a plugin, over ${rule.path}` };
  const why = describeMatch(rule, matching.subject);
  const source = rule.author === 'webpack' ? `the default rule ${rule.path}` : rule.path;
  return { reason: `set by ${source}${why && `: ${why}`}`, rule: rule.path };
}

/** The paths of the matched rules that would take any file in this folder, whatever its name. */
export function catchAllRules({ rules, match, subject }: Matching): string[] {
  const resource = path.join(path.dirname(subject.resource ?? ''), 'any.xyz');
  const anyFile = {
    resource,
    realResource: resource,
    issuer: subject.issuer,
    dependency: 'esm',
  };
  if (match.matched.every((rule) => failingCondition(rule, anyFile))) return [];
  const alsoMatched = matchRules(rules, anyFile).matched;
  // A rule that is scoped by `include` or `issuer` is no catch-all, unless it ends a `oneOf`.
  const fallbacks = match.matched.flatMap(({ oneOf }) => oneOf.slice(1).slice(-1));
  const isScoped = (rule: Rule) => {
    const { include, issuer, exclude } = rule.written;
    return Boolean(include ?? issuer) && !exclude && !fallbacks.includes(rule);
  };
  return match.matched
    .filter((it) => alsoMatched.includes(it) && !isScoped(it))
    .map((it) => it.path);
}

export function summarizeRule(rule: Rule): string {
  const conditions = rule.conditions.map((it) => `${it.property} ${it.text}`);
  const loaders = usesOf(rule.written, rule.ident).map(shortLoaderName);
  const effects = [...loaders, asString(rule.written.type)].filter(Boolean).join(', ');
  return [conditions.join(', '), effects].filter(Boolean).join(' → ');
}
