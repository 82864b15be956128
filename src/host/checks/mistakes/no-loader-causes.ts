// Why no loader took a file, from the most specific cause to the most general.
import { listed } from '../../../model/format';
import { knownLoader, moduleMakerAfter, splitsIntoBlocks } from '../../../model/loaders';
import { blockOf, type RuleVerdict, type Trace } from '../../../model/trace';
import { extensionOf, isMedia, languageOf } from '../facts/languages';
import { isQuotedPattern, loadersNeededBy, rulesThatSuit } from '../edits/file-kinds';

/** `why` is a sentence that follows the finding's first. */
interface Explanation {
  rule?: string;
  why?: string;
  fix: string;
}

export function patternThatNearlyFits(trace: Trace, rules: RuleVerdict[]): Explanation | undefined {
  const { path, miss, nearMiss } =
    rules.find((it) => it.nearMiss && it.nearMiss.kind !== 'symlink') ?? {};
  if (!path || !miss || !nearMiss) return undefined;
  if (nearMiss.kind === 'letter-case') {
    const why = `${path}.${miss.property} fits the path only in lower case.`;
    return { rule: path, why, fix: 'Give the pattern the i flag, or rename the file.' };
  }
  const fits = nearMiss.kind === 'file-name' ? 'the file name' : 'the relative path';
  return {
    rule: path,
    why: `${path}.${miss.property} fits ${fits} ${nearMiss.value}, but is tried on the absolute path ${trace.resourcePath}.`,
    fix: 'Write the condition for the absolute path: replace a leading ^ with [\\\\/].',
  };
}

export function quotedPattern(trace: Trace, rules: RuleVerdict[]): Explanation | undefined {
  const { path, miss } = rules.find((it) => isQuotedPattern(it.miss?.condition ?? '', trace)) ?? {};
  if (!path || !miss) return undefined;
  const why = `${path}.${miss.property} is the string ${miss.condition}, and a string is only compared with the start of the path.`;
  return { rule: path, why, fix: 'Write it as a regular expression, without quotes.' };
}

/** A rule that is meant for this kind of file, and that something else kept from it. */
export function blockedRule(trace: Trace, rules: RuleVerdict[]): Explanation | undefined {
  const dropped = rules.find(
    ({ outcome, loaders }) =>
      outcome === 'dropped' && !loaders.some((name) => knownLoader(name).requestsBlocks),
  );
  const blocked = rules.find(({ miss }) => miss?.afterTest) ?? dropped;
  if (!blocked) return undefined;
  const { path: rule, miss, reason } = blocked;
  // A loader wrote this prefix, so the user can only give it more loaders to hand on.
  if (!miss && trace.via) return { rule, fix: `Add ${remedyFor(trace)} at the end of ${rule}.` };
  const fix = miss
    ? `Change ${rule}.${miss.property} so that it lets this request through.`
    : "Remove the request's prefix, or name the missing loader in the request.";
  return { rule, why: `${rule} is for such files, but: ${reason}.`, fix };
}

/** The bundler reads JSON itself, unless a rule gives the file another type. */
export function overriddenType(trace: Trace): Explanation | undefined {
  const rule = trace.evidence?.typeRule;
  if (rule === undefined || extensionOf(trace) !== 'json' || trace.loaders.length > 0) {
    return undefined;
  }
  return {
    rule,
    why: `${rule} gives it the type ${trace.moduleType}.`,
    fix: "Change that to 'json'.",
  };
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
