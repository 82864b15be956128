import { sameContent } from '../../model/content';
import { baseName } from '../../model/format';
import { inputOf, type Loader, type RuleVerdict, type Trace } from '../../model/trace';
import {
  failedToParse,
  firstLine,
  listed,
  loaderSteps,
  type Detector,
  type Draft,
} from './detector';
import {
  extensionOf,
  hasModuleSyntax,
  isJsx,
  isScript,
  knownLoader,
  textOf,
  usualLoaderFor,
} from './languages';

type Cause = Pick<Draft, 'fix' | 'rule'> & { why: string };

const isPartOfVue = ({ name }: Loader) => name.startsWith('vue-loader');

export const noLoader: Detector = {
  code: 'no-loader',
  detect(trace) {
    const rules = trace.rules.filter(
      (it) => it.author === 'user' && (it.loaders.length > 0 || it.type),
    );
    const misspelt = patternThatNearlyFits(trace, rules);
    const isUnhandled = trace.loaders.length === 0 && trace.moduleType.startsWith('javascript');
    // Where webpack would handle CSS itself, vue-loader fails before anything is parsed.
    const isBareStyleBlock =
      /[?&]type=style/.test(trace.resource) && trace.loaders.every(isPartOfVue);
    const isUnreadable =
      (failedToParse(trace) && needsLoader(trace)) ||
      (isBareStyleBlock && trace.error?.kind === 'loader');
    if (!(misspelt && isUnhandled) && !isUnreadable) {
      return uncompiledSheet(trace);
    }

    const { why, fix, rule } =
      misspelt ??
      missingLastStep(trace) ??
      quotedPattern(trace, rules) ??
      heldBack(trace, rules) ??
      missingRule(trace);
    const file = baseName(trace.resourcePath);
    const ran = trace.loaders.map(({ name }) => name);
    const what =
      ran.length === 0
        ? `No rule matched ${file} with a loader, so the bundler read it as JavaScript`
        : `No loader turned ${file} into JavaScript: it is still not that after ${listed(ran.reverse())}`;
    const verdicts = rules.filter((it) => !it.matched).map((it) => `${it.path}: ${it.reason}`);
    const complaint = trace.error ? [firstLine(trace.error.message)] : [];
    return [
      { rule, fix, problem: `${what}.${why}`, evidence: [...complaint, ...verdicts.slice(0, 6)] },
    ];
  },
};

/** A syntax error in what is meant to be plain JavaScript, JSON or CSS is no missing loader. */
function needsLoader(trace: Trace): boolean {
  const { source, result, loaders, moduleType } = trace;
  if (!moduleType.startsWith('javascript')) return false;
  if (isJsx(textOf(result))) return true;
  const untouched = loaders.length === 0 || (source && result && sameContent(source, result));
  if (untouched) return !/^[cm]?js$/.test(extensionOf(trace));
  return !isScript(trace) && !hasModuleSyntax(textOf(result));
}

/** css-loader passes on much of what it does not know, so this need not fail. */
function uncompiledSheet(trace: Trace): Draft[] {
  const extension = extensionOf(trace);
  const compiler = usualLoaderFor(extension) ?? '';
  const first = loaderSteps(trace).find(
    ({ step, loader }) => step.phase === 'normal' && !isPartOfVue(loader),
  );
  const input = first && textOf(inputOf(trace, first.stepIndex));
  const ownSyntax =
    input && /^[ \t]*([$@][\w-]+ *:|@(use|mixin|include|extend)\b|\/\/).*/m.exec(input)?.[0];
  const isAbsent = !trace.loaders.some(({ name }) => name === compiler);
  if (
    knownLoader(compiler)?.writes !== 'CSS' ||
    first?.loader.name !== 'css-loader' ||
    !ownSyntax ||
    !isAbsent
  ) {
    return [];
  }
  return [
    {
      stepIndex: first.stepIndex,
      problem: `No loader compiled ${baseName(trace.resourcePath)}, so css-loader was handed .${extension} source.`,
      fix:
        trace.via === 'import'
          ? "Raise css-loader's importLoaders, so that it also applies to what is imported."
          : `List ${compiler} after css-loader.`,
      evidence: [`Its input has: ${firstLine(ownSyntax)}`],
    },
  ];
}

function patternThatNearlyFits(trace: Trace, rules: RuleVerdict[]): Cause | undefined {
  const rule = rules.find(({ nearMiss }) => nearMiss && nearMiss.kind !== 'symlink');
  if (!rule?.miss || !rule.nearMiss) return undefined;
  if (rule.nearMiss.kind === 'letter-case') {
    return {
      rule: rule.path,
      why: ` ${rule.path}.${rule.miss.property} fits the path only in lower case.`,
      fix: 'Give the pattern the i flag, or rename the file.',
    };
  }
  const fits = rule.nearMiss.kind === 'file-name' ? 'the file name' : 'the relative path';
  return {
    rule: rule.path,
    why: ` ${rule.path}.${rule.miss.property} fits ${fits} ${rule.nearMiss.value}, but is tried on the absolute path ${trace.resourcePath}.`,
    fix: 'Write the condition for the absolute path: replace a leading ^ with [\\\\/].',
  };
}

function quotedPattern(trace: Trace, rules: RuleVerdict[]): Cause | undefined {
  const isQuoted = (text = '') => /^'.*[*$].*'$/.test(text) && text.includes(extensionOf(trace));
  const rule = rules.find(({ miss }) => isQuoted(miss?.condition));
  if (!rule?.miss) return undefined;
  return {
    rule: rule.path,
    why: ` ${rule.path}.${rule.miss.property} is the string ${rule.miss.condition}, and a string is only compared with the start of the path.`,
    fix: 'Write it as a regular expression, without quotes.',
  };
}

/** A rule that is meant for this kind of file, and that something else kept from it. */
function heldBack(trace: Trace, rules: RuleVerdict[]): Cause | undefined {
  const dropped = rules.find(
    ({ outcome, loaders }) => outcome === 'dropped' && !loaders.includes('vue-loader'),
  );
  const narrowed = rules.find(({ miss }) => miss?.afterTest);
  const rule = narrowed ?? dropped;
  if (!rule) return undefined;
  // A loader wrote this prefix, so the user can only give it more loaders to hand on.
  if (!rule.miss && trace.via) {
    return { why: '', rule: rule.path, fix: `Add ${remedyFor(trace)} at the end of ${rule.path}.` };
  }
  const fix = rule.miss
    ? `Change ${rule.path}.${rule.miss.property} so that it lets this request through.`
    : "Remove the request's prefix, or name the missing loader in the request.";
  return { rule: rule.path, why: ` ${rule.path} is for such files, but: ${rule.reason}.`, fix };
}

function missingLastStep({ loaders: [last] }: Trace): Cause | undefined {
  const language = knownLoader(last?.name ?? '')?.writes;
  if (!last || (language !== 'CSS' && language !== 'HTML')) return undefined;
  return {
    why: '',
    rule: last.rule,
    fix: `List ${language.toLowerCase()}-loader before ${last.name}.`,
  };
}

function missingRule(trace: Trace): Cause {
  const rule = trace.loaders.find((loader) => !isPartOfVue(loader))?.rule;
  if (rule) return { why: '', rule, fix: `List ${remedyFor(trace)} first in ${rule}.` };
  return { why: '', fix: `Add a rule for .${extensionOf(trace)} files with ${remedyFor(trace)}.` };
}

function remedyFor(trace: Trace): string {
  if (isJsx(textOf(trace.result))) return 'babel-loader and its React preset';
  const usual = usualLoaderFor(
    /[?&]type=style/.test(trace.resource) && extensionOf(trace) === 'vue'
      ? 'css'
      : extensionOf(trace),
  );
  if (usual === undefined) {
    return "a loader that gives JavaScript, or type: 'asset/source' or 'asset/resource'";
  }
  const writes = knownLoader(usual)?.writes ?? '';
  return writes === 'JavaScript' ? usual : `${writes.toLowerCase()}-loader and ${usual}`;
}
