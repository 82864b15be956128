import type { Edit, Finding, FindingCode } from '../../model/finding';
import { isInstalled } from '../../model/format';
import { knownLoader, splitsIntoBlocks } from '../../model/loaders';
import { traceAt } from '../../model/pipeline';
import { NotEditable, type Repair } from '../../model/repair';
import { allTraces, ruleLocation, type Trace } from '../../model/trace';
import { makeEdits } from '../../source/edits';
import { isForeignTo, isLeftoverAsset } from '../checks/facts/languages';
import { repairsFor } from '../checks';
import { renameAt, setOption } from '../checks/edits/changes';
import { forSettings } from '../checks/edits/frameworks';
import { respellType, restoreJsonType } from '../checks/edits/module-types';
import { chainCandidates } from '../checks/edits/chain-candidates';
import { narrowCondition, widenCondition } from '../checks/edits/condition-candidates';
import { failsUnderItsRules } from './inspected';
import { requestCandidates } from '../checks/edits/request-candidates';
import { ruleCandidates } from '../checks/edits/rule-candidates';
import { unusedLoadersFor } from '../checks/edits/unused-loaders';

/** An edit that may be the fix. */
export interface Candidate {
  repair: Repair;
  edit: Edit;
}

export interface Surroundings {
  /** Unsaved files, as base64. */
  overlays?: Record<string, string>;
  /** The project's own files. */
  files: () => string[];
}

type Edits = (trace: Trace, symptom: Symptom) => (Repair | undefined)[];

interface Symptom extends Pick<Surroundings, 'files'> {
  root: Trace;
  finding?: Finding;
}

/** The generic edits that may cure each symptom. They are tried after what its finding itself advises. */
const EDITS: Partial<Record<FindingCode, Edits[]>> = {
  'code-as-asset': [toCondition],
  'css-not-taken': [toLoaders],
  'duplicate-loader': [toRequest, toLoaders],
  'js-in-asset': [toRequest],
  'missing-export': [toLeftoverAsset],
  'module-type-mismatch': [toRequest],
  'no-loader': [restoreJsonType, toCondition, toRequest, toLoaders],
  'symlink-miss': [toCondition],
  'syntax-not-enabled': [toLoaders],
  'thread-unsafe': [toLoaders],
  'wrong-input': [toRequest, toLoaders],
};
const FOR_UNEXPLAINED_ERROR = [
  toAnsweringOption,
  toPluginsLoader,
  toForeignFile,
  respellType,
  toRequest,
  toLoaders,
];

/**
 * The edits to try for a finding, or else for the trace's error, the likeliest first. `refusal` says
 * why the first repair that is no edit could not be written.
 */
export function candidatesFor(
  root: Trace,
  finding: Finding | undefined,
  { overlays, files }: Surroundings,
): { candidates: Candidate[]; refusal?: string } {
  const generic = genericRepairs({ root, finding, files }).flatMap(
    (it) => (it && forSettings(it, root)) ?? [],
  );
  const repairs = [...(finding ? repairsFor(root, finding) : []), ...generic];

  const rules = new Map(
    allTraces(root)
      .flatMap((it) => it.rules)
      .flatMap(({ path, author, location }) =>
        author === 'user' && location ? [[path, location] as const] : [],
      ),
  );
  const config = [root.setup?.config].find((it) => it !== undefined && !isInstalled(it));
  let refusal: string | undefined;
  const candidates = repairs.flatMap((repair) => {
    try {
      const edits = makeEdits(repair, { config, rules, overlays });
      return edits.sort((a, b) => sizeOf(a) - sizeOf(b)).map((edit) => ({ repair, edit }));
    } catch (error) {
      if (!(error instanceof NotEditable)) throw error;
      refusal ??= error.message;
      return [];
    }
  });
  return { candidates, refusal };
}

function genericRepairs(symptom: Symptom): (Repair | undefined)[] {
  const { root, finding } = symptom;
  const trace = finding
    ? traceAt(root, finding.tracePath)
    : allTraces(root).findLast(failsUnderItsRules);
  // Turbopack's rules are not written as webpack's are.
  if (!trace || root.engine.name === 'turbopack') return [];
  const kinds = finding ? (EDITS[finding.code] ?? []) : FOR_UNEXPLAINED_ERROR;
  return kinds.flatMap((edits) => edits(trace, symptom));
}

function toCondition(trace: Trace, { root, finding }: Symptom): (Repair | undefined)[] {
  const rule = trace.rules.find(({ path }) => path === finding?.rule);
  if (rule && finding?.code === 'code-as-asset') return [narrowCondition(trace, rule)];
  return rule ? [widenCondition(trace, root, rule)] : [];
}

function toAnsweringOption({ loaders, error }: Trace, { root }: Symptom): (Repair | undefined)[] {
  return loaders.flatMap((loader) =>
    (knownLoader(loader.name).toAnswer ?? [])
      .filter(({ complaint }) => complaint.test(error?.message ?? ''))
      .map(({ path, value }) => setOption(root, loader, path, value)),
  );
}

/** The name of a plugin's package leads to the plugin, and not to the loader that comes with it. */
function toPluginsLoader({ loaders }: Trace, { root }: Symptom): (Repair | undefined)[] {
  return loaders.flatMap(({ name, path, rule }) => {
    const { entry } = knownLoader(name);
    if (entry === undefined || path.replaceAll('\\', '/').includes(entry)) return [];
    return [renameAt(ruleLocation(root, rule), name, entry)];
  });
}

/** A rule's pattern is too wide, as `/\.js/` is for a `.json` file. */
function toForeignFile(trace: Trace): Repair[] {
  const firstToRun = trace.loaders.at(-1);
  const rule = trace.rules.find(({ path }) => path === firstToRun?.rule);
  return rule && isForeignTo(firstToRun?.name, trace) ? [narrowCondition(trace, rule)] : [];
}

function toRequest(trace: Trace, { finding }: Symptom): (Repair | undefined)[] {
  return requestCandidates(trace, trace.loaders[finding?.loaderIndex ?? -1]);
}

function toLeftoverAsset(trace: Trace, symptom: Symptom): (Repair | undefined)[] {
  return isLeftoverAsset(trace) ? toLoaders(trace, symptom) : [];
}

function toLoaders(failing: Trace, { root, finding, files }: Symptom): (Repair | undefined)[] {
  // A pitch hands its loaders on as inline ones, so the rules are those of the request above it.
  const isFromRule = (it: Trace['loaders'][number]) =>
    it.origin === 'config' && !it.enforce && !splitsIntoBlocks(it);
  const withRules = pathTo(root, failing).findLast(
    (it) => it.resourcePath === failing.resourcePath && it.loaders.some(isFromRule),
  );
  const isUntaken = finding && (finding.code === 'no-loader' || isLeftoverAsset(failing));
  const unused = isUntaken ? unusedLoadersFor(failing, root, files) : [];
  if (withRules) return chainCandidates(withRules, failing, unused);
  return isUntaken ? ruleCandidates(failing, root, files, unused) : [];
}

function pathTo(trace: Trace, wanted: Trace): Trace[] {
  if (trace === wanted) return [trace];
  const below = trace.children.map((it) => pathTo(it, wanted)).find(({ length }) => length > 0);
  return below ? [trace, ...below] : [];
}

/** By how many characters an edit lengthens or shortens its files. */
function sizeOf({ files }: Edit): number {
  const all = files.flatMap(({ replacements }) => replacements);
  return Math.abs(all.reduce((sum, { start, end, text }) => sum + text.length - (end - start), 0));
}
