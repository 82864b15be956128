import { sameContent } from '../model/content';
import { baseName } from '../model/format';
import type { RuleVerdict, Trace } from '../model/trace';
import { failedToParse, firstLine, listed, type Detector, type Draft } from './detector';
import { extensionOf, knownLoader, textOf, usualLoaderFor } from './languages';

type Cause = Pick<Draft, 'fix' | 'rule'> & { why: string };

export const noLoader: Detector = {
  code: 'no-loader',
  detect(trace) {
    const rules = trace.rules.filter(
      (it) => it.author === 'user' && (it.loaders.length > 0 || it.type),
    );
    const misspelt = patternForShortPath(trace, rules);
    const isUnhandled = trace.loaders.length === 0 && trace.moduleType.startsWith('javascript');
    if (!(misspelt && isUnhandled) && !(failedToParse(trace) && needsLoader(trace))) return [];

    const { why, fix, rule } =
      misspelt ?? missingLastStep(trace) ?? heldBack(rules) ?? missingRule(trace);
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

/** A syntax error in plain JavaScript, JSON or CSS is the file's own fault. */
function needsLoader(trace: Trace): boolean {
  const { source, result, loaders, moduleType } = trace;
  const extension = extensionOf(trace);
  if (!moduleType.startsWith('javascript')) return false;
  const last = knownLoader(loaders[0]?.name ?? '');
  const untouched = loaders.length === 0 || (source && result && sameContent(source, result));
  if (!untouched) return last !== undefined && last.writes !== 'JavaScript';
  const hasJsx = /(^|[=(>,?:]|return)\s*<([A-Za-z][\w.]*[\s/>]|>)/m.test(textOf(source));
  return /^[cm]?js$/.test(extension) ? hasJsx : true;
}

function patternForShortPath(trace: Trace, rules: RuleVerdict[]): Cause | undefined {
  const rule = rules.find(({ nearMiss }) => nearMiss && nearMiss.kind !== 'symlink');
  if (!rule?.miss || !rule.nearMiss) return undefined;
  const fits = rule.nearMiss.kind === 'file-name' ? 'the file name' : 'the relative path';
  return {
    rule: rule.path,
    why: ` ${rule.path}.${rule.miss.property} fits ${fits} ${rule.nearMiss.value}, but is tried on the absolute path ${trace.resourcePath}.`,
    fix: 'Write the condition for the absolute path: replace a leading ^ with [\\\\/].',
  };
}

/** A rule that is meant for this kind of file, and that something else kept from it. */
function heldBack(rules: RuleVerdict[]): Cause | undefined {
  const dropped = rules.find(({ outcome }) => outcome === 'dropped');
  const narrowed = rules.find(({ miss }) => miss?.afterTest);
  const rule = narrowed ?? dropped;
  if (!rule) return undefined;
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
  const extension = extensionOf(trace);
  const usual =
    usualLoaderFor(extension) ?? (extension.endsWith('js') ? 'babel-loader' : undefined);
  const writes = knownLoader(usual ?? '')?.writes ?? 'JavaScript';
  const loaders =
    writes === 'JavaScript' ? usual : `${writes.toLowerCase()}-loader and ${usual ?? ''}`;
  const remedy = loaders ?? "a loader for them, or type: 'asset/source' or 'asset/resource'";
  return { why: '', fix: `Add a rule for .${extension} files with ${remedy}.` };
}
