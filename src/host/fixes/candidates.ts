import type { Edit, Finding, FindingCode } from '../../model/finding';
import { isInstalled } from '../../model/format';
import { splitsIntoBlocks } from '../../model/loaders';
import { traceAt } from '../../model/pipeline';
import { NotEditable, type Repair } from '../../model/repair';
import { allTraces, type Trace } from '../../model/trace';
import { makeEdits } from '../../source/edits';
import { isLeftoverAsset } from '../evidence/languages';
import { repairsFor } from '../findings';
import { chainCandidates } from './chain-candidates';
import { forSettings } from '../repairs/frameworks';
import { ruleCandidates } from './rule-candidates';
import { unusedLoadersFor } from './unused-loaders';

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

/** The symptoms that a change of loaders or of rules may cure. */
const OF_THE_CHAIN: FindingCode[] = [
  'wrong-input',
  'duplicate-loader',
  'no-loader',
  'css-not-taken',
  'syntax-not-enabled',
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
  const isOfChain = finding
    ? OF_THE_CHAIN.includes(finding.code) || lacksRule(root, finding)
    : root.engine.name !== 'turbopack';
  const generic = isOfChain
    ? genericRepairs(root, finding, files).flatMap((it) => (it && forSettings(it, root)) ?? [])
    : [];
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

function genericRepairs(
  root: Trace,
  finding: Finding | undefined,
  files: () => string[],
): (Repair | undefined)[] {
  const failing = finding
    ? traceAt(root, finding.tracePath)
    : allTraces(root).findLast(({ error }) => error?.kind === 'loader' || error?.kind === 'parse');
  if (!failing) return [];
  // A pitch hands its loaders on as inline ones, so the rules are those of the request above it.
  const isFromRule = (it: Trace['loaders'][number]) =>
    it.origin === 'config' && !it.enforce && !splitsIntoBlocks(it);
  const withRules = pathTo(root, failing).findLast(
    (it) => it.resourcePath === failing.resourcePath && it.loaders.some(isFromRule),
  );
  const isUntaken = finding !== undefined && lacksRule(root, finding);
  const unused = isUntaken ? unusedLoadersFor(failing, root, files) : [];
  if (withRules) return chainCandidates(withRules, failing, unused);
  return isUntaken ? ruleCandidates(failing, root, files, unused) : [];
}

function lacksRule(root: Trace, { code, tracePath }: Finding): boolean {
  const trace = traceAt(root, tracePath);
  const mayBeLeftover = code === 'css-not-taken' || code === 'missing-export';
  return code === 'no-loader' || (mayBeLeftover && trace !== undefined && isLeftoverAsset(trace));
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
