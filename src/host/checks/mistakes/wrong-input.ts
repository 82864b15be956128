import { textOf } from '../../../model/content';
import { deliversCss, hasRole, knownLoader, usualLoaderFor } from '../../../model/loaders';
import { inputOf, stepBefore, type Trace } from '../../../model/trace';
import {
  describeChain,
  firstLine,
  loaderSteps,
  withOrigin,
  type Check,
  type FindingDraft,
  type FindingDrafts,
  type LoaderStep,
} from '../check';
import { toLoaders, toRequest } from '../edits/makers';
import { extensionOf, isJavaScriptModule, isScript } from '../facts/languages';

const SYNTAX_COMPLAINT =
  /unexpected|expected|syntax|pars(e|ing)|unknown word|not valid|malformed|non-whitespace|missing \w+|\(\d+:\d+\)/i;

export const wrongInput: Check = {
  code: 'wrong-input',
  stage: 'chain',
  symptomOf: [
    'bad-encoding',
    'bad-setting',
    'duplicate-loader',
    'earlier-error',
    'setting-needed',
    'loader-options',
    'loader-version',
    'missing-plugin',
    'syntax-not-enabled',
  ],
  edits: [toRequest, toLoaders],
  detect(trace) {
    const seen = loaderSteps(trace)
      .filter(({ step }) => step.phase === 'normal')
      .flatMap((at) => ranTooLate(trace, at) ?? ranTooEarly(trace, at) ?? []);
    return seen.length > 0
      ? seen
      : [runsBeforeCssLoader(trace), injectedAndExtracted(trace)].flat();
  },
};

const complaintOf = ({ step }: LoaderStep) =>
  step.errors.find((error) => SYNTAX_COMPLAINT.test(error));

/** Finds a loader that got a file which had already become a JavaScript module. */
function ranTooLate(trace: Trace, at: LoaderStep): FindingDraft | undefined {
  const { loader, stepIndex } = at;
  const { takes } = knownLoader(loader.name);
  const complaint = complaintOf(at);
  const wantsOther =
    takes === undefined ? complaint !== undefined : !/^(JavaScript|anything)$/.test(takes);
  const previous = trace.loaders[stepBefore(trace, stepIndex)?.loaderIndex ?? -1];
  const input = inputOf(trace, stepIndex);
  if (!wantsOther || !previous || isScript(trace) || !isJavaScriptModule(input)) return undefined;
  return {
    stepIndex,
    problem: `${loader.name} was handed JavaScript by ${previous.name}, not ${takes ?? 'the file in its own language'}.`,
    fix: `Loaders run last to first, so swap them: list ${previous.name} before ${loader.name}.`,
    evidence: [
      `${withOrigin(previous)} ran first and gave: ${firstLine(textOf(input))}`,
      ...(complaint ? [`${withOrigin(loader)} failed with: ${firstLine(complaint)}`] : []),
    ],
  };
}

/** Finds a loader that failed on a language whose compiler would have run after it. */
function ranTooEarly(trace: Trace, at: LoaderStep): FindingDraft | undefined {
  const { loader, step, stepIndex } = at;
  const extension = extensionOf(trace);
  const compiler = trace.loaders
    .slice(0, step.loaderIndex)
    .find(({ name }) => name === usualLoaderFor(extension));
  const complaint = complaintOf(at);
  const readsCompiled = knownLoader(loader.name).takes === knownLoader(compiler?.name).gives;
  if (!compiler || !complaint || !readsCompiled) return undefined;
  return {
    stepIndex,
    problem: `${loader.name} was handed the .${extension} source before ${compiler.name} had compiled it.`,
    fix: `Loaders run last to first, so swap them: list ${loader.name} before ${compiler.name}.`,
    evidence: [
      `${withOrigin(loader)} failed with: ${firstLine(complaint)}`,
      `${withOrigin(compiler)} would have run after it`,
    ],
  };
}

function injectedAndExtracted(trace: Trace): FindingDrafts {
  const { loaders } = trace;
  const [first, next] = loaders.filter(deliversCss);
  if (!first || !next || knownLoader(first.name).role === knownLoader(next.name).role) return [];
  return {
    loaderIndex: loaders.indexOf(first),
    problem: `${first.name} is handed the output of ${next.name}, which has no CSS in it.`,
    fix: 'Use one of the two: one injects the CSS, and the other extracts it.',
    evidence: [describeChain(trace)],
  };
}

/**
 * Detected from the list of loaders alone: CSS extraction fails in its pitch, so no step shows a
 * wrong input.
 */
function runsBeforeCssLoader(trace: Trace): FindingDrafts {
  const { loaders } = trace;
  const loaderIndex = loaders.findIndex((it) => hasRole(it, 'makes-css-module'));
  const cssLoader = loaders[loaderIndex];
  const misplaced = loaders
    .slice(loaderIndex + 1)
    .find(({ name }) => knownLoader(name).takesCssModule);
  // extract-loader gives CSS again, which css-loader can take.
  if (!cssLoader || !misplaced || hasRole(misplaced, 'unwraps-module')) return [];
  return {
    loaderIndex,
    problem: `${misplaced.name} runs before ${cssLoader.name}, so it is handed plain CSS, and ${cssLoader.name} would be handed JavaScript.`,
    fix: `Loaders run last to first, so swap them: list ${misplaced.name} before ${cssLoader.name}.`,
    evidence: [describeChain(trace)],
  };
}
