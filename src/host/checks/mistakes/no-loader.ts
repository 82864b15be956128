import { sameContent, textOf } from '../../../model/content';
import { baseName, listed } from '../../../model/format';
import { hasRole, knownLoader, splitsIntoBlocks, usualLoaderFor } from '../../../model/loaders';
import { inputOf, type Trace } from '../../../model/trace';
import { rulesThatSuit } from '../edits/file-kinds';
import { failedToParse, firstLine, loaderSteps, type Detector, type Drafts } from '../check';
import { extensionOf, hasModuleKeywords, isJsx, isScript } from '../facts/languages';
import * as causes from './no-loader-causes';

export const noLoader: Detector = {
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
  detect(trace) {
    const rules = trace.rules.filter(
      (it) => it.author === 'user' && (it.loaders.length > 0 || it.type),
    );
    const nearlyFits = causes.patternThatNearlyFits(trace, rules);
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

    const { why, ...remedy } =
      nearlyFits ??
      causes.overriddenType(trace) ??
      causes.missingLastStep(trace) ??
      causes.quotedPattern(trace, rules) ??
      causes.blockedRule(trace, rules) ??
      causes.missingRule(trace);
    const file = baseName(trace.resourcePath);
    const ran = trace.loaders.map(({ name }) => name);
    const what =
      ran.length === 0
        ? `No rule matched ${file} with a loader, so the bundler read it as JavaScript`
        : `No loader turned ${file} into JavaScript: it is still not that after ${listed(ran.reverse())}`;
    const verdicts = rules.filter((it) => !it.matched).map((it) => `${it.path}: ${it.reason}`);
    const complaint = trace.error ? [firstLine(trace.error.message)] : [];
    return {
      ...remedy,
      severity: isUnreadable ? 'error' : 'warning',
      problem: why ? `${what}. ${why}` : `${what}.`,
      evidence: [...complaint, ...verdicts.slice(0, 6)],
    };
  },
};

/** A syntax error in what is meant to be plain JavaScript, JSON or CSS is no missing loader. */
function needsLoader(trace: Trace): boolean {
  const { source, result, loaders, moduleType } = trace;
  if (!moduleType.startsWith('javascript')) return false;
  if (isScript(trace) && isJsx(textOf(result))) return true;
  const untouched = loaders.length === 0 || (source && result && sameContent(source, result));
  if (untouched) return !/^[cm]?js$/.test(extensionOf(trace));
  return !isScript(trace) && !hasModuleKeywords(textOf(result));
}

/** Sass or Less that reaches css-loader, which lets much of it through without an error. */
function uncompiledSheet(trace: Trace): Drafts {
  const extension = extensionOf(trace);
  const compiler = usualLoaderFor(extension) ?? '';
  // PostCSS may be what compiles it, so only what comes as far as the module counts.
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
    // A comment of that kind spoils the next rule at most.
    severity: trace.error || !ownSyntax.includes('//') ? 'error' : 'warning',
    problem: `No loader compiled ${baseName(trace.resourcePath)}, so ${name} was handed .${extension} source.`,
    fix:
      trace.via === 'import'
        ? `Raise ${name}'s importLoaders, so that it also applies to what is imported.`
        : `List ${compiler} after ${trace.loaders.findLast((it) => !splitsIntoBlocks(it))?.name ?? name}.`,
    evidence: [`Its input has: ${firstLine(ownSyntax)}`],
  };
}

/** The bundler has CSS support of its own, which takes a sheet that the project's rule for CSS has missed. */
function leftToBundler(trace: Trace): Drafts {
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
    ...causes.missingRule(trace),
    severity: 'warning',
    problem: `No rule matched ${baseName(trace.resourcePath)}, so the bundler's own CSS support took it, without ${listed(rule.loaders)}.`,
    evidence: [`${rule.path}: ${rule.reason}`],
  };
}
