// The kinds of edit that may fix many mistakes. A check lists those that are worth trying for its own.
import { asRecord } from '../../../model/guards';
import { knownLoader, splitsIntoBlocks } from '../../../model/loaders';
import type { Suggestion } from '../../../model/suggestion';
import { allTraces, ruleLocation, type Trace } from '../../../model/trace';
import type { EditMaker, Symptom } from '../check';
import { isForeignTo, isLeftoverAsset } from '../facts/languages';
import { nearestNames } from '../facts/spelling';
import { chainCandidates } from './chain-candidates';
import { copyRule, renameAt, setOption } from './changes';
import { narrowCondition, widenCondition } from './condition-candidates';
import { respellType } from './module-types';
import { moveOptions } from './moved-options';
import { patternForFile } from './path-patterns';
import { requestCandidates } from './request-candidates';
import { ruleCandidates } from './rule-candidates';
import { unusedLoadersFor } from './unused-loaders';

export const FOR_UNEXPLAINED_ERROR: EditMaker[] = [
  toAnsweringOption,
  toOptionInError,
  toPluginsLoader,
  toForeignFile,
  respellType,
  toRequest,
  toLoaders,
];

/** Makes the finding's rule match the file. */
export function toWiderCondition(
  trace: Trace,
  { root, finding }: Symptom,
): (Suggestion | undefined)[] {
  const rule = trace.rules.find(({ path }) => path === finding?.rule);
  const wider = rule && widenCondition(trace, root, rule);
  return wider ? [wider, copyRule(rule.path, patternForFile(trace.resourcePath))] : [];
}

/** Makes the finding's rule exclude the file. */
export function toNarrowerCondition(trace: Trace, { finding }: Symptom): Suggestion[] {
  const rule = trace.rules.find(({ path }) => path === finding?.rule);
  return rule ? [narrowCondition(trace, rule)] : [];
}

function toAnsweringOption(
  { loaders, error }: Trace,
  { root }: Symptom,
): (Suggestion | undefined)[] {
  return loaders.flatMap((loader) =>
    (knownLoader(loader.name).toAnswer ?? [])
      .filter(({ complaint }) => complaint.test(error?.message ?? ''))
      .map(({ path, value }) => setOption(root, loader, path, value)),
  );
}

/**
 * Edits for an option that the error quotes: the config misspells it, or the error asks to enable
 * it.
 */
function toOptionInError({ error }: Trace, { root }: Symptom): (Suggestion | undefined)[] {
  const [line = ''] = error?.message.split('\n') ?? [];
  const quoted = [...line.matchAll(/[`'"]([a-z]+[A-Z]\w+)[`'"]/g)].map(([, word = '']) => word);
  const own = allTraces(root).flatMap(({ loaders }) =>
    loaders.filter(({ origin }) => origin === 'config'),
  );
  const isWanted = /\benabled?\b/.test(line);
  return own.flatMap((loader) => {
    const keys = Object.keys(asRecord(loader.options));
    return quoted
      .filter((word) => !keys.includes(word))
      .flatMap((word) => {
        const [typo] = nearestNames([word], keys);
        if (typo === undefined) return isWanted ? setOption(root, loader, [word], true) : [];
        return (
          moveOptions(root, loader, [[{ from: [typo], to: [word] }]]).suggestions?.filter(
            (it) => it !== false,
          ) ?? []
        );
      });
  });
}

/**
 * Edits for a rule that names a plugin's package as a loader. That loads the plugin, and not the
 * loader that comes with it.
 */
function toPluginsLoader({ loaders }: Trace, { root }: Symptom): (Suggestion | undefined)[] {
  return loaders.flatMap(({ name, path, rule }) => {
    const { entry } = knownLoader(name);
    if (entry === undefined || path.replaceAll('\\', '/').includes(entry)) return [];
    return [renameAt(ruleLocation(root, rule), name, entry)];
  });
}

/** Edits for a rule whose pattern is too wide, as `/\.js/` is for a `.json` file. */
function toForeignFile(trace: Trace): Suggestion[] {
  const firstToRun = trace.loaders.at(-1);
  const rule = trace.rules.find(({ path }) => path === firstToRun?.rule);
  return rule && isForeignTo(firstToRun?.name, trace) ? [narrowCondition(trace, rule)] : [];
}

export function toRequest(trace: Trace, { finding }: Symptom): (Suggestion | undefined)[] {
  return requestCandidates(trace, trace.loaders[finding?.loaderIndex ?? -1]);
}

export function toLeftoverAsset(trace: Trace, symptom: Symptom): (Suggestion | undefined)[] {
  return isLeftoverAsset(trace) ? toLoaders(trace, symptom) : [];
}

/** Reorders, drops or adds loaders in the rules that take the file. */
export function toLoaders(trace: Trace, symptom: Symptom): (Suggestion | undefined)[] {
  return editLoaders(trace, symptom, symptom.finding !== undefined && isLeftoverAsset(trace));
}

/** Like `toLoaders`, for a file that lacks a loader. It may also get a rule of its own. */
export function toLackingLoaders(trace: Trace, symptom: Symptom): (Suggestion | undefined)[] {
  return editLoaders(trace, symptom, true);
}

function editLoaders(
  failing: Trace,
  { root, files }: Symptom,
  isUntaken: boolean,
): (Suggestion | undefined)[] {
  // A pitching loader passes its loaders on inline, so the rules are those of the request above.
  const isFromRule = (it: Trace['loaders'][number]) =>
    it.origin === 'config' && !it.enforce && !splitsIntoBlocks(it);
  const withRules = pathTo(root, failing).findLast(
    (it) => it.resourcePath === failing.resourcePath && it.loaders.some(isFromRule),
  );
  const unused = isUntaken ? unusedLoadersFor(failing, root, files) : [];
  if (withRules) return chainCandidates(withRules, failing, unused);
  return isUntaken ? ruleCandidates(failing, root, files, unused) : [];
}

function pathTo(trace: Trace, wanted: Trace): Trace[] {
  if (trace === wanted) return [trace];
  const below = trace.children.map((it) => pathTo(it, wanted)).find(({ length }) => length > 0);
  return below ? [trace, ...below] : [];
}
