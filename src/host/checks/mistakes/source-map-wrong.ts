import { tokTypes } from 'acorn';
import { textOf } from '../../../model/content';
import { baseName, isInstalled } from '../../../model/format';
import { asRecord } from '../../../model/guards';
import { hasRole, knownLoader, splitsIntoBlocks } from '../../../model/loaders';
import type { Advice } from '../../../model/suggestion';
import { isBuiltin } from '../../../model/request';
import { ruleLocation, stepBefore, type Loader, type Trace } from '../../../model/trace';
import { tokensOf } from '../../../source/scan-tokens';
import { loaderSteps, withOrigin, type Check, type FindingDraft, type LoaderStep } from '../check';
import { setOption } from '../edits/changes';
import { turnOnSourceMaps } from '../edits/source-maps';
import { isJavaScriptModule, isScript, isStyleSheet, wrapsItsInput } from '../facts/languages';
import {
  isRight,
  landmarksIn,
  sampleOf,
  uniqueWordsIn,
  type Landmark,
  type UniqueWords,
} from '../facts/mapped-lines';

/**
 * If the output keeps less than this share of the source's words, it is different code, and no line
 * can be called right or wrong.
 */
const LEAST_SHARE_KEPT = 1 / 3;
/**
 * Compilers map a few words loosely, such as a variable's value. So a loader's own map counts as
 * wrong only if this share of the words is misplaced.
 */
const NEARLY_ALL = 0.8;
const LEAST_MISPLACED = 3;

type Fault = 'no-map' | 'old-map' | 'ignores-given-map' | 'wrong-map';

/**
 * A step, with where its map puts each landmark. `landmarks` is absent if the map cannot be tested.
 */
interface TestedStep extends LoaderStep {
  words: UniqueWords;
  landmarks?: Landmark[];
}

export const sourceMapWrong: Check = {
  code: 'source-map-wrong',
  stage: 'output',
  symptomOf: ['duplicate-loader', 'js-in-asset', 'wrong-input', 'bad-encoding'],
  detect(trace, root) {
    const steps = mappedSteps(trace);
    if (steps.length === 0) return [];
    const source = sampleOf(uniqueWordsIn(trace.source));
    const results = new Map<LoaderStep, TestedStep>();
    const test = (at: LoaderStep) => {
      const result = results.get(at) ?? testStep(at, source, trace);
      results.set(at, result);
      return result;
    };
    // A later step may put the lines right again, so only what is wrong at the end counts.
    const last = lastLandmarks(steps, test);
    const wrongAtEnd = new Set(last.filter((it) => !isRight(it)).map(({ word }) => word));
    if (wrongAtEnd.size === 0 || last.length < source.size * LEAST_SHARE_KEPT) return [];

    const tested = steps.map(test);
    for (const [index, at] of tested.entries()) {
      const before = tested[index - 1];
      const rightBefore = new Set(
        before ? before.landmarks?.filter(isRight).map(({ word }) => word) : source.keys(),
      );
      const given = at.landmarks?.filter(({ word }) => rightBefore.has(word)) ?? [];
      const lost = given.filter((it) => !isRight(it) && wrongAtEnd.has(it.word));
      const fault = faultOf(at, before, given, lost);
      if (fault) return isUsersChoice(at, root) ? describe(fault, at, lost, trace, root) : [];
    }
    return [];
  },
};

/**
 * The steps whose output is a script or a style sheet. Empty unless the build ships the last one's
 * map.
 */
function mappedSteps(trace: Trace): LoaderStep[] {
  const { sourceMaps, error, moduleType, resourcePath, source } = trace;
  const isCode = !moduleType.startsWith('asset') && (isScript(trace) || isStyleSheet(trace));
  if (!sourceMaps || error || !isCode || isInstalled(resourcePath)) return [];
  // A file with a map of its own was compiled from another, into which the maps should point.
  if (textOf(source).includes('sourceMappingURL=')) return [];

  const steps = loaderSteps(trace).filter(
    ({ step }) => step.output && (step.phase === 'normal' || step.skipped),
  );
  const wrapper = steps.find(
    ({ loader, step }) =>
      wrapsItsInput(loader.name) ||
      (!isScript(trace) && !knownLoader(loader.name).gives && isJavaScriptModule(step.output)),
  );
  if (!wrapper) return steps;
  const shipsMap =
    hasRole(wrapper.loader, 'makes-css-module') && /"mappings":/.test(textOf(wrapper.step.output));
  return shipsMap ? steps.slice(0, steps.indexOf(wrapper)) : [];
}

function testStep(at: LoaderStep, source: UniqueWords, { resourcePath }: Trace): TestedStep {
  const { output, sourceMap } = at.step;
  const words = uniqueWordsIn(output);
  // Rspack shows a native loader's map only where a loader in JavaScript receives it.
  if (!sourceMap && isBuiltin(at.loader.path)) return { ...at, words };
  return { ...at, words, landmarks: landmarksIn(source, words, sourceMap, resourcePath) };
}

/**
 * The landmarks of the last step that can be tested. In a healthy module, no other step needs a
 * test.
 */
function lastLandmarks(steps: LoaderStep[], test: (at: LoaderStep) => TestedStep): Landmark[] {
  for (const at of steps.toReversed()) {
    const { landmarks } = test(at);
    if (landmarks) return landmarks;
  }
  return [];
}

/** `given` are the landmarks that were right before the step, and `lost` those that are wrong from it on. */
function faultOf(
  { step, loader }: TestedStep,
  before: TestedStep | undefined,
  given: Landmark[],
  lost: Landmark[],
): Fault | undefined {
  if (lost.length === 0 || lost.length < Math.min(2, given.length)) return undefined;
  const givenMap = before?.step.sourceMap;
  // A map that was given and not passed on has a finding of its own.
  if (!step.sourceMap) return givenMap ? undefined : 'no-map';
  // A compiler that maps only the start of each rule can arrive at the same map by itself.
  if (step.sourceMap.mappings === givenMap?.mappings && !isCompiler(loader)) return 'old-map';

  const pointsIntoInput = ({ word, mappedLine }: Landmark) =>
    mappedLine !== undefined && mappedLine === before?.words.get(word)?.line;
  const ignoresGiven =
    lost.every(pointsIntoInput) &&
    given.filter(pointsIntoInput).length >= given.length * NEARLY_ALL;
  if (givenMap && ignoresGiven && lost.length >= LEAST_MISPLACED) return 'ignores-given-map';
  return !isCompiler(loader) && isMisfit(textOf(step.output), given, lost)
    ? 'wrong-map'
    : undefined;
}

/**
 * A known compiler's map is trusted. Code that a loop or a macro generates from a list rightly
 * points at the loop, and not at the list.
 */
const isCompiler = (loader: Loader) =>
  hasRole(loader, 'transpiles') || hasRole(loader, 'preprocesses');

/** A map has one position for a whole string or comment, so only the names in the code can prove it wrong. */
function isMisfit(output: string, given: Landmark[], lost: Landmark[]): boolean {
  if (lost.length < given.length * NEARLY_ALL) return false;
  const names = new Set(
    [...tokensOf(output)]
      .filter(({ token }) => token.type === tokTypes.name)
      .map(({ start, end }) => output.slice(start, end)),
  );
  const isName = ({ word }: Landmark) => names.has(word);
  const misplaced = lost.filter((it) => isName(it) && it.mappedLine !== undefined);
  return (
    new Set(misplaced.map(({ outputLine }) => outputLine)).size >= LEAST_MISPLACED &&
    lost.filter(isName).length >= given.filter(isName).length * NEARLY_ALL
  );
}

const isOwn = ({ path }: Loader) => !isInstalled(path) && !isBuiltin(path);

/**
 * False for what the user cannot change: the loaders that a framework adds, and the code that a
 * pitch generates.
 */
function isUsersChoice({ loader, step }: LoaderStep, root: Trace): boolean {
  if (step.phase === 'pitch' || splitsIntoBlocks(loader)) return false;
  const place = ruleLocation(root, loader.rule);
  return (
    isOwn(loader) ||
    knownLoader(loader.name).compiler !== undefined ||
    (place ? !isInstalled(place.file) : loader.rule === undefined && loader.origin !== 'plugin')
  );
}

function describe(
  fault: Fault,
  { loader, stepIndex }: LoaderStep,
  lost: Landmark[],
  trace: Trace,
  root: Trace,
): FindingDraft {
  const giver = trace.loaders[stepBefore(trace, stepIndex)?.loaderIndex ?? -1]?.name ?? '';
  const what = {
    'no-map': isCompiler(loader)
      ? 'compiles without a source map'
      : 'moves lines and gives no source map',
    'old-map': `moves lines and passes on the source map of ${giver} unchanged`,
    'ignores-given-map': `maps its output to its own input, and ignores the source map of ${giver}`,
    'wrong-map': 'gives a source map that does not fit its output',
  }[fault];
  const file = baseName(trace.resourcePath);
  const examples = lost.slice(0, 2).map(({ word, sourceLine, mappedLine }) => {
    const shown = mappedLine === undefined ? 'to no line' : `to line ${mappedLine + 1}`;
    return `"${word}" is on line ${sourceLine + 1} of ${file}, and after this step it is mapped ${shown}`;
  });
  return {
    severity: 'warning',
    stepIndex,
    problem: `${loader.name} ${what}, so breakpoints and stack traces land on wrong lines.`,
    evidence: [`Lines are right until ${withOrigin(loader)} runs`, ...examples],
    location: isOwn(loader) ? { file: loader.path } : undefined,
    ...adviceFor(fault, loader, trace, root),
  };
}

function adviceFor(fault: Fault, loader: Loader, trace: Trace, root: Trace): Advice {
  const options = asRecord(loader.options);
  const switchedOff = ['sourceMap', 'sourceMaps'].find((it) => options[it] === false);
  if (fault === 'no-map' && switchedOff) {
    return {
      fix: `Set its option ${switchedOff} to true.`,
      suggestions: [setOption(root, loader, [switchedOff], true)],
    };
  }
  if (fault === 'no-map' && knownLoader(loader.name).toGiveSourceMap) {
    return turnOnSourceMaps(loader, trace, root);
  }
  if (!isOwn(loader)) {
    return {
      fix: 'Look for an option that turns on its source maps, or report this to its authors.',
    };
  }
  return {
    fix:
      fault === 'ignores-given-map'
        ? 'Make the loader merge its map with the one that it receives. The package @jridgewell/remapping can do that.'
        : 'Make the loader keep each line in its place, or pass an updated source map to this.callback(null, content, map). The package magic-string can make one.',
  };
}
