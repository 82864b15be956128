import { sameContent, textOf } from '../../../model/content';
import { baseName, installedPackageOf, listed } from '../../../model/format';
import {
  hasRole,
  knownLoader,
  moduleMakerAfter,
  splitsIntoBlocks,
  usualLoaderFor,
} from '../../../model/loaders';
import type { Advice } from '../../../model/suggestion';
import { blockOf, inputOf, type RuleVerdict, type Trace } from '../../../model/trace';
import { failedToParse, firstLine, loaderSteps, type Check, type FindingDrafts } from '../check';
import { assetTypeFor, isQuotedPattern, loadersNeededBy, rulesThatSuit } from '../edits/file-kinds';
import { makeExternal } from '../edits/frameworks';
import { toLackingLoaders, toRequest, toWiderCondition } from '../edits/makers';
import { restoreJsonType } from '../edits/module-types';
import {
  extensionOf,
  hasModuleKeywords,
  isJsx,
  isMedia,
  isScript,
  languageOf,
} from '../facts/languages';

export const noLoader: Check = {
  code: 'no-loader',
  stage: 'module',
  symptomOf: [
    'bad-encoding',
    'bad-setting',
    'duplicate-loader',
    'earlier-error',
    'missing-plugin',
    'module-type-mismatch',
    'setting-needed',
    'settings-not-read',
    'symlink-miss',
    'syntax-not-enabled',
    'wrong-input',
  ],
  meansNoRule: true,
  edits: [restoreJsonType, toWiderCondition, toRequest, toLackingLoaders],
  detect(trace, root) {
    const rules = trace.rules.filter(
      (it) => it.author === 'user' && (it.loaders.length > 0 || it.type),
    );
    const nearlyFits = patternThatNearlyFits(trace, rules);
    const isUnhandled = trace.loaders.length === 0 && trace.moduleType.startsWith('javascript');
    // Where webpack would handle CSS itself, vue-loader fails before anything is parsed.
    const isBareStyleBlock =
      /[?&]type=style/.test(trace.resource) && trace.loaders.every(splitsIntoBlocks);
    const isUnreadable =
      (failedToParse(trace) && needsLoader(trace)) ||
      (isBareStyleBlock && trace.error?.kind === 'loader');
    if (!(nearlyFits && isUnhandled) && !isUnreadable) {
      return [uncompiledSheet(trace), leftToBundler(trace)].flat();
    }

    const { why, ...advice } =
      nearlyFits ??
      overriddenType(trace) ??
      missingLastStep(trace) ??
      quotedPattern(trace, rules) ??
      blockedRule(trace, rules) ??
      notMeantForBundles(trace, root) ??
      missingRule(trace);
    const file = baseName(trace.resourcePath);
    const ran = trace.loaders.map(({ name }) => name);
    const what =
      ran.length === 0
        ? `No rule matched ${file} with a loader, so the bundler read it as JavaScript`
        : `No loader turned ${file} into JavaScript: it is still not that after ${listed(ran.reverse())}`;
    const verdicts = rules.filter((it) => !it.matched).map((it) => `${it.path}: ${it.reason}`);
    const complaint = trace.error ? [firstLine(trace.error.message)] : [];
    return {
      ...advice,
      severity: isUnreadable ? 'error' : 'warning',
      problem: why ? `${what}. ${why}` : `${what}.`,
      evidence: [...complaint, ...verdicts.slice(0, 6)],
    };
  },
};

/**
 * Whether a parse error means that a loader is missing. A syntax error in plain JavaScript, JSON or
 * CSS does not.
 */
function needsLoader(trace: Trace): boolean {
  const { source, result, loaders, moduleType } = trace;
  if (!moduleType.startsWith('javascript')) return false;
  if (isScript(trace) && isJsx(textOf(result))) return true;
  const untouched = loaders.length === 0 || (source && result && sameContent(source, result));
  if (untouched) return !/^[cm]?js$/.test(extensionOf(trace));
  return !isScript(trace) && !hasModuleKeywords(textOf(result));
}

/** Sass or Less that reaches css-loader, which lets much of it through without an error. */
function uncompiledSheet(trace: Trace): FindingDrafts {
  const extension = extensionOf(trace);
  const compiler = usualLoaderFor(extension) ?? '';
  // PostCSS may be what compiles it, so only syntax that is left in css-loader's input counts.
  const first = loaderSteps(trace).find(
    ({ step, loader }) => step.phase === 'normal' && hasRole(loader, 'makes-css-module'),
  );
  const input = first && textOf(inputOf(trace, first.stepIndex)).replace(/\/\*[^]*?\*\//g, '');
  const ownSyntax =
    input && /^[ \t]*([$@][\w-]+ *:|@(use|mixin|include|extend)\b|\/\/).*/m.exec(input)?.[0];
  const isAbsent = !trace.loaders.some(({ name }) => name === compiler);
  if (!first || knownLoader(compiler).gives !== 'CSS' || !ownSyntax || !isAbsent) return [];
  const { name } = first.loader;
  return {
    stepIndex: first.stepIndex,
    // A `//` comment breaks the next CSS rule at most, so it is only a warning.
    severity: trace.error || !ownSyntax.includes('//') ? 'error' : 'warning',
    problem: `No loader compiled ${baseName(trace.resourcePath)}, so ${name} was handed .${extension} source.`,
    fix:
      trace.via === 'import'
        ? `Raise ${name}'s importLoaders, so that it also applies to what is imported.`
        : `List ${compiler} after ${trace.loaders.findLast((it) => !splitsIntoBlocks(it))?.name ?? name}.`,
    evidence: [`Its input has: ${firstLine(ownSyntax)}`],
  };
}

/**
 * Finds a style sheet that the project's CSS rule missed, so that the bundler's own CSS support
 * took it.
 */
function leftToBundler(trace: Trace): FindingDrafts {
  const { moduleType, loaders, rules, evidence } = trace;
  const isByDefault = rules.some(
    ({ path, author }) => path === evidence?.typeRule && author === 'webpack',
  );
  const rule =
    moduleType.startsWith('css') && loaders.length === 0 && isByDefault
      ? rulesThatSuit(trace).find((it) => it.loaders.length > 0)
      : undefined;
  if (!rule) return [];
  return {
    ...missingRule(trace),
    severity: 'warning',
    problem: `No rule matched ${baseName(trace.resourcePath)}, so the bundler's own CSS support took it, without ${listed(rule.loaders)}.`,
    evidence: [`${rule.path}: ${rule.reason}`],
  };
}

/** `why` is a sentence that follows the finding's first sentence. */
interface Explanation extends Advice {
  rule?: string;
  why?: string;
}

function patternThatNearlyFits(trace: Trace, rules: RuleVerdict[]): Explanation | undefined {
  const { path, miss, nearMiss } =
    rules.find((it) => it.nearMiss && it.nearMiss.kind !== 'symlink') ?? {};
  if (!path || !miss || !nearMiss) return undefined;
  if (nearMiss.kind === 'letter-case') {
    const why = `${path}.${miss.property} matches the path only in lower case.`;
    return { rule: path, why, fix: 'Give the pattern the i flag, or rename the file.' };
  }
  const fits = nearMiss.kind === 'file-name' ? 'the file name' : 'the relative path';
  return {
    rule: path,
    why: `${path}.${miss.property} matches ${fits} ${nearMiss.value}, but is tested against the absolute path ${trace.resourcePath}.`,
    fix: 'Write the condition for the absolute path: replace a leading ^ with [\\\\/].',
  };
}

function quotedPattern(trace: Trace, rules: RuleVerdict[]): Explanation | undefined {
  const { path, miss } = rules.find((it) => isQuotedPattern(it.miss?.condition ?? '', trace)) ?? {};
  if (!path || !miss) return undefined;
  const why = `${path}.${miss.property} is the string ${miss.condition}, and a string is only compared with the start of the path.`;
  return { rule: path, why, fix: 'Write it as a regular expression, without quotes.' };
}

/**
 * Finds a rule that is meant for this kind of file, but that another condition or the request's
 * prefix kept from applying.
 */
function blockedRule(trace: Trace, rules: RuleVerdict[]): Explanation | undefined {
  const dropped = rules.find(
    ({ outcome, loaders }) =>
      outcome === 'dropped' && !loaders.some((name) => knownLoader(name).requestsBlocks),
  );
  const blocked = rules.find(({ miss }) => miss?.afterTest) ?? dropped;
  if (!blocked) return undefined;
  const { path: rule, miss, reason } = blocked;
  // A loader wrote this prefix, so the user can only add loaders for it to pass on.
  if (!miss && trace.via) return { rule, fix: `Add ${adviceFor(trace)} at the end of ${rule}.` };
  const fix = miss
    ? `Change ${rule}.${miss.property} so that it lets this request through.`
    : "Remove the request's prefix, or name the missing loader in the request.";
  return { rule, why: `${rule} is for such files, but: ${reason}.`, fix };
}

/** The bundler reads JSON itself, unless a rule gives the file another type. */
function overriddenType(trace: Trace): Explanation | undefined {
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

/**
 * Advice for a package that loads a file of its own for which no loader is known. An asset type
 * would not help, since it would give only a URL.
 */
function notMeantForBundles(trace: Trace, root: Trace): Explanation | undefined {
  const { name } = installedPackageOf(trace.resourcePath) ?? {};
  const isKnownKind = isScript(trace) || loadersNeededBy(trace).length > 0 || assetTypeFor(trace);
  if (name === undefined || installedPackageOf(trace.issuer ?? '')?.name !== name || isKnownKind) {
    return undefined;
  }
  const why = `${name} loads it itself, and may not be meant to be bundled.`;
  if (!trace.evidence?.isForServer) {
    return {
      why,
      fix: `Keep ${name} out of the code for browsers, or add the loader that its manual names.`,
    };
  }
  const suggestion = makeExternal(name, root);
  return {
    why,
    fix: `${suggestion.title}, so that Node loads it at run time.`,
    suggestions: [suggestion],
  };
}

function missingLastStep({ loaders: [last] }: Trace): Explanation | undefined {
  const name = moduleMakerAfter(last?.name);
  return last && name !== undefined
    ? { rule: last.rule, fix: `List ${name} before ${last.name}.` }
    : undefined;
}

function missingRule(trace: Trace): Explanation {
  const first = trace.loaders.find((loader) => !splitsIntoBlocks(loader));
  if (first?.rule !== undefined) {
    return { rule: first.rule, fix: `List ${adviceFor(trace)} first in ${first.rule}.` };
  }
  const files = `.${blockOf(trace) ? languageOf(trace) : extensionOf(trace)} files`;
  const [rule] = rulesThatSuit(trace);
  if (!rule) return { fix: `Add a rule for ${files} with ${adviceFor(trace, true)}.` };
  const what = listed(rule.loaders) || `the type ${rule.type ?? ''}`;
  return { rule: rule.path, fix: `Let ${rule.path}, which has ${what}, take ${files} too.` };
}

function adviceFor(trace: Trace, isWholeRule = false): string {
  if (isMedia(trace)) return "type: 'asset/resource' for its URL, or 'asset/source' for its text";
  const names = loadersNeededBy(trace).filter(
    (name) => isWholeRule || !knownLoader(name).takesCssModule,
  );
  const lacking = names.filter((it) => !trace.loaders.some(({ name }) => name === it));
  if (knownLoader(lacking[0]).compiler === 'Babel') {
    return `${listed(lacking)} and its React preset`;
  }
  // An asset gives a string, which has none of the members that the importer reads.
  const takesString = !trace.linkage?.asks.some(({ names, members = [] }) =>
    [...names, ...members].some((it) => it !== 'default' && !(it in String.prototype)),
  );
  const asAsset = takesString ? ", or type: 'asset/source' or 'asset/resource'" : '';
  return listed(lacking) || `a loader that gives JavaScript${asAsset}`;
}
