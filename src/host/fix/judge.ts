// Judges an edit by its effect on the file that it is for, and on the other files that it reaches.
import { textOf } from '../../model/content';
import type { Finding, FindingCode, OtherFile } from '../../model/finding';
import { listed } from '../../model/format';
import { asRecord } from '../../model/guards';
import { hasRole, knownLoader, splitsIntoBlocks } from '../../model/loaders';
import type { Change } from '../../model/suggestion';
import { allTraces, isHypothetical, type Trace } from '../../model/trace';
import { firstLine, hasNotStarted } from '../checks/check';
import { cssLoaderOf, isForeignTo, isStyleSheet } from '../checks/facts/languages';

/**
 * Why an edit is no fix, as a clause. `uncovered` is a further symptom that one more edit may fix.
 */
export interface Objection {
  why: string;
  uncovered?: { trace: Trace; finding?: Finding };
}

const loadersOf = (trace: Trace) => [
  ...new Set(allTraces(trace).flatMap(({ loaders }) => loaders.map(({ name }) => name))),
];
const warningsOf = (trace: Trace) =>
  allTraces(trace).flatMap(({ steps }) => steps.flatMap(({ warnings }) => warnings));
const countOf = ({ findings }: Trace, code: FindingCode) =>
  findings.filter((it) => it.code === code).length;
const failureOf = (trace: Trace) => trace.error ?? trace.errorIfImported;

/** Judges the file that the edit is for. Without a `finding`, the symptom is the file's error. */
export function objectionTo(
  changes: Change[],
  finding: Finding | undefined,
  before: Trace,
  after: Trace,
): Objection | undefined {
  // If the config did not load, an arbitrary file was inspected. If no build uses that file, its
  // result does not matter.
  const isArbitraryFile = hasNotStarted(before) && !hasNotStarted(after) && isHypothetical(after);
  const hasSameFinding = finding !== undefined && countOf(after, finding.code) > 0;
  if (isArbitraryFile && !hasSameFinding) return undefined;

  const removed = changes.flatMap((it) => (it.type === 'remove-loader' ? it.loader.name : []));
  // If the edit makes the request resolve to another file, the first file has lost no loaders.
  const isSameFile = before.resourcePath === after.resourcePath;
  const lost = isSameFile ? lostLoaders(before, after).filter((it) => !removed.includes(it)) : [];
  if (after.error) {
    const why = `the chain then fails: ${firstLine(after.error.message)}`;
    return { why, uncovered: { trace: after, finding: after.findings[0] } };
  }
  if (lost.length > 0) return { why: `the file then goes without ${listed(lost)}` };
  if (finding && countOf(after, finding.code) >= countOf(before, finding.code)) {
    const stays = after.findings.find(({ code }) => code === finding.code);
    return { why: 'the finding is still there', uncovered: { trace: after, finding: stays } };
  }
  const fresh = newFinding(before, after);
  if (fresh) {
    return {
      why: `something new appears: ${fresh.problem}`,
      uncovered: { trace: after, finding: fresh },
    };
  }

  const failedUses = ({ uses = [] }: Trace) => uses.slice(1).filter(({ failed }) => failed).length;
  if (failedUses(after) > failedUses(before)) return { why: 'another use of the file then fails' };
  // This does not apply if the config did not load before, since the file was then chosen
  // arbitrarily.
  if (isHypothetical(after) && !isHypothetical(before) && !hasNotStarted(before)) {
    return { why: 'nothing then imports the file' };
  }
  const why = newWarning(before, after) ?? unlikelyResult(before, after);
  return why === undefined ? undefined : { why };
}

/**
 * Judges any other file. One that failed before may still fail, but must not now build with wrong
 * output. `wanted` is a loader that the project has settings for, and that is meant for all its
 * files.
 */
export function effectOn(
  before: Trace,
  after: Trace,
  wanted?: string,
): Objection | OtherFile['effect'] {
  const [failedBefore, failure] = [failureOf(before), failureOf(after)];
  if (failure) return failedBefore ? 'same' : { why: `then fails: ${firstLine(failure.message)}` };
  const fresh = newFinding(before, after);
  if (fresh && (fresh.severity === 'error' || !failedBefore)) {
    return {
      why: `then has a finding: ${fresh.problem}`,
      uncovered: { trace: after, finding: fresh },
    };
  }
  const lost = lostLoaders(before, after);
  if (lost.length > 0) return { why: `then goes without ${listed(lost)}` };
  const wrong = newWarning(before, after) ?? unlikelyResult(before, after);
  if (wrong !== undefined) return { why: `then goes wrong: ${wrong}` };
  if (failedBefore || after.findings.length < before.findings.length) return 'mended';

  if (outputOf(before) === outputOf(after)) return 'same';
  if (before.moduleType !== after.moduleType) return { why: `then becomes ${after.moduleType}` };
  // These change how code is written or split, and not what it does.
  const isHarmless = (name: string) =>
    name === wanted || hasRole({ name }, 'transpiles') || splitsIntoBlocks({ name });
  const gained = loadersOf(after).filter(
    (it) => !loadersOf(before).includes(it) && !isHarmless(it),
  );
  return gained.length > 0 && before.findings.length === 0
    ? { why: `is then changed by ${listed(gained)}` }
    : 'changed';
}

function newFinding(before: Trace, after: Trace): Finding | undefined {
  return after.findings.find(({ code }) => countOf(after, code) > countOf(before, code));
}

/** The loaders that changed the file's content, and that it no longer gets. */
function lostLoaders(before: Trace, after: Trace): string[] {
  const changesContent = (name: string) => {
    const { role, keepsImports, takes } = knownLoader(name);
    return role === 'preprocesses' || role === 'transpiles' || (!role && !keepsImports && !takes);
  };
  // For a file that failed, only the rule's loaders are known, and not its nested requests.
  const had = before.loaders.filter(({ origin }) => origin === 'config').map(({ name }) => name);
  if (failureOf(before) && isForeignTo(had.at(-1), before)) return [];
  return [...new Set(had)].filter(
    (name) => changesContent(name) && !loadersOf(after).includes(name),
  );
}

function newWarning(before: Trace, after: Trace): string | undefined {
  // A chain that failed before never got as far as its warnings, so they are not new.
  const warning = failureOf(before)
    ? undefined
    : warningsOf(after).find((it) => !warningsOf(before).includes(it));
  return warning && `a loader then warns: ${firstLine(warning)}`;
}

/** Finds a result that is valid in itself but is unlikely to be what the edit was for. */
function unlikelyResult(before: Trace, after: Trace): string | undefined {
  const { asks = [] } = after.linkage ?? {};
  const member = asks
    .flatMap(({ members = [] }) => members)
    .find((it) => !(it in String.prototype));
  if (givesString(after) && !givesString(before) && member !== undefined) {
    return `the module is then a string, and its importer reads ${member} of it`;
  }
  const isGlobal =
    asks.length > 0 &&
    asks.every(({ form }) => form === 'bare') &&
    !after.resourcePath.includes('.module.');
  return isGlobal && renamesClasses(after) && !renamesClasses(before)
    ? 'its class names are then changed, and its importer does not use the new ones'
    : undefined;
}

function givesString({ moduleType, loaders: [last] }: Trace): boolean {
  return moduleType.startsWith('asset') || knownLoader(last?.name).takes === 'anything';
}

function renamesClasses(trace: Trace): boolean {
  // For a style sheet that fails, only css-loader's options can tell.
  if (failureOf(trace)) return Boolean(asRecord(cssLoaderOf(trace)?.options).modules);
  const { classNames = [], exports } = trace.linkage ?? {};
  const names = [...classNames, ...(exports?.names ?? [])];
  return isStyleSheet(trace) && names.some((it) => it !== 'default');
}

/**
 * The results of a tree of traces, without inline requests, whose rule numbers may have shifted.
 */
function outputOf(trace: Trace): string {
  const texts = allTraces(trace).map(({ result }) =>
    result && 'base64' in result ? result.base64 : textOf(result),
  );
  return [
    trace.moduleType,
    ...texts,
    ...(trace.shipped ?? []).map(({ content }) => textOf(content)),
  ]
    .join('\n')
    .replace(/(["'])[^"'\n]*![^"'\n]*\1/g, '');
}
