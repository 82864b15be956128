import { installedPackageOf, listed } from '../../model/format';
import { knownLoader, moduleMakerAfter, splitsIntoBlocks } from '../../model/loaders';
import type { Remedy, Repair } from '../../model/repair';
import { blockOf, type RuleVerdict, type Trace } from '../../model/trace';
import { loadersNeededBy, rulesThatSuit } from '../repairs/file-kinds';
import {
  extendCondition,
  patternAround,
  patternForExtension,
  rewriteInRule,
  rewriteRequest,
} from '../repairs/changes';
import { extensionOf, isMedia, languageOf } from '../evidence/languages';

// Why no loader took a file, from the most specific cause to the most general.

/** `why` is a sentence that follows the finding's first. */
export type Explanation = Remedy & { rule?: string; why?: string };

function changeCondition(root: Trace, { path, miss }: RuleVerdict, to: string): Repair | undefined {
  return (
    miss &&
    rewriteInRule(root, path, `Change ${path}.${miss.property} to ${to}`, miss.condition, to)
  );
}

export function patternThatNearlyFits(
  trace: Trace,
  root: Trace,
  rules: RuleVerdict[],
): Explanation | undefined {
  const rule = rules.find(({ nearMiss }) => nearMiss && nearMiss.kind !== 'symlink');
  if (!rule?.miss || !rule.nearMiss) return undefined;
  const { property, condition } = rule.miss;
  if (rule.nearMiss.kind === 'letter-case') {
    return {
      rule: rule.path,
      why: `${rule.path}.${property} fits the path only in lower case.`,
      fix: 'Give the pattern the i flag, or rename the file.',
      repairs: [condition.startsWith('/') && changeCondition(root, rule, `${condition}i`)],
    };
  }
  const fits = rule.nearMiss.kind === 'file-name' ? 'the file name' : 'the relative path';
  return {
    rule: rule.path,
    why: `${rule.path}.${property} fits ${fits} ${rule.nearMiss.value}, but is tried on the absolute path ${trace.resourcePath}.`,
    fix: 'Write the condition for the absolute path: replace a leading ^ with [\\\\/].',
    repairs: [
      condition.startsWith('/^') &&
        changeCondition(root, rule, condition.replace(/\^(\\\.\\\/)?/, '[\\\\/]')),
    ],
  };
}

export function quotedPattern(trace: Trace, rules: RuleVerdict[]): Explanation | undefined {
  const extension = extensionOf(trace);
  const isQuoted = (text = '') => /^'.*[*$].*'$/.test(text) && text.includes(extension);
  const rule = rules.find(({ miss }) => isQuoted(miss?.condition));
  if (!rule?.miss) return undefined;
  const { property, condition } = rule.miss;
  // The string's own escapes are gone by now, so the pattern is made anew from its extensions.
  const extensions =
    /\.[({]?([\w|,?]+)[)}]?\$?\/?\w?'$/.exec(condition)?.[1]?.replaceAll(',', '|') ?? extension;
  const value = patternForExtension(extensions.includes('|') ? `(${extensions})` : extensions);
  return {
    rule: rule.path,
    why: `${rule.path}.${property} is the string ${condition}, and a string is only compared with the start of the path.`,
    fix: 'Write it as a regular expression, without quotes.',
    repairs: [
      {
        title: `Change ${rule.path}.${property} to ${String(value)}`,
        changes: [{ type: 'set-field', rule: rule.path, path: [property], value }],
      },
    ],
  };
}

/** A rule that is meant for this kind of file, and that something else kept from it. */
export function blockedRule(
  trace: Trace,
  root: Trace,
  rules: RuleVerdict[],
): Explanation | undefined {
  const dropped = rules.find(
    ({ outcome, loaders }) =>
      outcome === 'dropped' && !loaders.some((name) => knownLoader(name).requestsBlocks),
  );
  const rule = rules.find(({ miss }) => miss?.afterTest) ?? dropped;
  if (!rule) return undefined;
  const { path, miss, reason } = rule;
  const why = `${path} is for such files, but: ${reason}.`;
  if (miss) {
    const fix = `Change ${path}.${miss.property} so that it lets this request through.`;
    return { rule: path, why, fix, repairs: [widenCondition(trace, root, rule)] };
  }
  // A loader wrote this prefix, so the user can only give it more loaders to hand on.
  if (trace.via) return { rule: path, fix: `Add ${remedyFor(trace)} at the end of ${path}.` };
  return {
    rule: path,
    why,
    fix: "Remove the request's prefix, or name the missing loader in the request.",
    repairs: [
      rewriteRequest(trace, "Remove the request's prefix", (it) => ({ ...it, prefix: '' })),
    ],
  };
}

function widenCondition(
  { resourcePath }: Trace,
  root: Trace,
  rule: RuleVerdict,
): Repair | undefined {
  const { property: key, condition } = rule.miss ?? {};
  const installed = installedPackageOf(resourcePath)?.name;
  if (key === 'include') {
    const title = `Add ${installed ?? 'its folder'} to ${rule.path}.include`;
    return extendCondition(title, rule.path, key, patternAround(resourcePath, root));
  }
  if (key !== 'exclude' || installed === undefined || !condition?.startsWith('/')) return undefined;
  const exempt = String(patternAround(resourcePath, root));
  return changeCondition(root, rule, `{ and: [${condition}], not: [${exempt}] }`);
}

export function missingLastStep({ loaders: [last] }: Trace): Explanation | undefined {
  const name = moduleMakerAfter(last?.name);
  return last && name !== undefined
    ? { rule: last.rule, fix: `List ${name} before ${last.name}.` }
    : undefined;
}

export function missingRule(trace: Trace): Explanation {
  const first = trace.loaders.find((loader) => !splitsIntoBlocks(loader));
  if (first?.rule !== undefined) {
    return { rule: first.rule, fix: `List ${remedyFor(trace)} first in ${first.rule}.` };
  }
  const files = `.${blockOf(trace) ? languageOf(trace) : extensionOf(trace)} files`;
  const [rule] = rulesThatSuit(trace);
  if (!rule) return { fix: `Add a rule for ${files} with ${remedyFor(trace, true)}.` };
  const what = listed(rule.loaders) || `the type ${rule.type ?? ''}`;
  return { rule: rule.path, fix: `Let ${rule.path}, which has ${what}, take ${files} too.` };
}

function remedyFor(trace: Trace, isWholeRule = false): string {
  if (isMedia(trace)) return "type: 'asset/resource' for its URL, or 'asset/source' for its text";
  const names = loadersNeededBy(trace).filter(
    (name) => isWholeRule || !knownLoader(name).takesCssModule,
  );
  const lacking = names.filter((it) => !trace.loaders.some(({ name }) => name === it));
  if (knownLoader(lacking[0]).compiler === 'Babel') {
    return `${listed(lacking)} and its React preset`;
  }
  return (
    listed(lacking) || "a loader that gives JavaScript, or type: 'asset/source' or 'asset/resource'"
  );
}
