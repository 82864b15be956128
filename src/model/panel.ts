import type { Detail } from './detail';
import { asRecord } from './guards';

/** All that the panel draws, except the selected stage's content. Every string is plain text. */
export interface PanelState {
  status: 'empty' | 'untrusted' | 'running' | 'done';
  /** The shown result was made from files that have changed since. */
  outdated: boolean;
  /** The files whose unsaved text the result was made from. */
  unsaved?: string[];
  isApplyingFix?: boolean;
  pinned: boolean;
  /** The trace was opened from a file: nothing runs, and no path in it is opened. */
  isSaved: boolean;
  title: string;
  result?: ResultView;
}

export interface ResultView {
  engine: string;
  engineReason?: string;
  /** Config, mode, env and NODE_ENV. */
  setup: string[];
  /** How the build reaches the file: the shown use first, then the others. */
  uses: { text: string; canOpen: boolean; failed: boolean }[];
  /** No build was found to run this chain, so nothing about it is shown as an error. */
  isHypothetical: boolean;
  /** The text to show instead of the uses if `isHypothetical`. */
  noUse: string;
  isExperiment: boolean;
  comparison?: { label: string; summary: string };
  /** From the outermost request to the one in focus. Each `id` is an index into `requests`. */
  crumbs: { id: number; label: string }[];
  findings: FindingView[];
  error?: { message: string; hint?: string; place?: string; isCancel: boolean };
  notices: string[];
  details?: Detail[];
  stages: StageView[];
  selected?: StageDetails;
  rules: RuleView[];
  typeExplanation: string;
  request: { resolved: string; issuer?: string; query?: string };
  requests: { label: string; kind: string; depth: number; failed: boolean; current: boolean }[];
  /** Absent until a bundle has been built. */
  builtChains?: { importer: string; chain: string }[];
  whatIf: WhatIfRow[];
}

export interface FindingView {
  code: string;
  severity: 'error' | 'warning';
  problem: string;
  fix: string;
  evidence: string[];
  place?: string;
  hasStep: boolean;
  /** The import chain that leads to the file, one import on each line. */
  way: string[];
  /** The fixes that were tried, and worked. */
  fixes: FixView[];
  /** If there is no fix: the reason, or a note that the trial is under way. */
  trialNote?: string;
}

export interface FixView {
  title: string;
  result: string;
  files: { name: string; diff: string[] }[];
}

/** A row of the pipeline in the panel: the source, a loader call, or an output. */
export interface StageView {
  /** The same from one run to the next, so that the selection stays. */
  id: string;
  name: string;
  state:
    | 'source'
    | 'ok'
    | 'passed'
    | 'running'
    | 'waiting'
    | 'warning'
    | 'failed'
    | 'bundle'
    | 'file'
    | 'open'
    | 'closed'
    | 'plugin';
  /** How far the row is indented, under a Vue block or an unfolded step. */
  depth: number;
  /** What a click does. `opens` unfolds or folds the plugins of a step. */
  action: 'selects' | 'opens' | 'none';
  remark: string;
  size?: string;
  time?: string;
  /**
   * Labels for the stage's findings, and for how it differs from the run that it is compared with.
   */
  badges: string[];
}

export interface StageDetails {
  id: string;
  name: string;
  hasContent: boolean;
  /** The stage that the diff compares with, and all stages that can be chosen for that. */
  baseId?: string;
  bases: { id: string; name: string }[];
  facts: string[];
  loader?: { path: string; origin: string; hasRule: boolean; options?: string; package?: string };
  messages: { level: 'error' | 'warning' | 'note' | 'log'; text: string }[];
  /** The files that the step read, in the order of `filesOf`. */
  files: { name: string; role: 'settings' | 'dependency' | 'undeclared' }[];
  /** The settings files that the step looked for and did not find. */
  missingSettings: string[];
  /** On the last step: what the module exports, and what its importer uses. */
  linkage?: string;
  emitted: string[];
}

export interface RuleView {
  path: string;
  outcome: 'matched' | 'missed' | 'dropped' | 'not-tried';
  reason: string;
  /** What the rule adds: its loaders, or a module type. */
  gives: string;
  label?: string;
  folded: boolean;
  canOpen: boolean;
}

export interface WhatIfRow {
  name: string;
  enabled: boolean;
  edited: boolean;
}

export type Language = 'js' | 'ts' | 'css' | 'scss' | 'less' | 'html' | 'vue' | 'json' | 'txt';

export interface StageContent {
  /** Equal keys mean the same stage of the same request, where the scroll position should stay. */
  key: string;
  /** Absent where there is nothing to show; `remark` then says why. */
  text?: string;
  language: Language;
  isHex: boolean;
  /** The text of the stage that it is compared with. */
  base?: string;
  /** A `data:` URL. */
  image?: string;
  /** For each line, the index in `authors` of the stage that last changed it, or -1 if it is blank. */
  blame?: { authors: string[]; lines: number[] };
  remark?: string;
  selection?: StageSelection;
}

/**
 * A text to select in one stage. If it occurs several times, the occurrence nearest to `offset` is
 * selected.
 */
export interface StageSelection {
  stage: string;
  text: string;
  offset: number;
}

export type ToPanel =
  /** Without `content`, the panel keeps the content that it has. */
  | { type: 'state'; state: PanelState; content?: StageContent }
  | { type: 'status'; text: string }
  | { type: 'tab'; tab: 'diff' | 'output' };

// The kinds of message from the panel, grouped by what else they carry.
const SIMPLE = [
  'ready',
  'rerun',
  'cancel',
  'pin',
  'export',
  'trust',
  'build',
  'pick-config',
  'pick-mode',
  'pick-issuer',
  'pick-query',
  'open-error',
  'open-use',
  'reset-experiment',
  'open-stage',
  'open-diff',
  'copy-stage',
  'open-loader',
  'open-loader-rule',
  'debug',
  'toggle-inside',
  'pick-comparison',
  'end-comparison',
] as const;
const BY_INDEX = [
  'show-use',
  'focus-request',
  'open-rule',
  'open-dependency',
  'show-built-chain',
  'show-finding',
  'open-finding',
  'explain-finding',
  'silence-finding',
  'toggle-loader',
  'run-earlier',
  'run-later',
  'edit-options',
] as const;
const BY_STAGE = ['select', 'compare'] as const;

/** The panel names things only by id and index. It is never trusted with a path or a command. */
export type FromPanel =
  | { type: (typeof SIMPLE)[number] }
  | { type: (typeof BY_INDEX)[number]; index: number }
  | { type: (typeof BY_STAGE)[number]; stage: string }
  | { type: 'apply-fix'; index: number; choice: number }
  | { type: 'reveal'; line: number; column: number };

export const isIndex = (value: unknown): value is number =>
  Number.isSafeInteger(value) && Number(value) >= 0;

export function readPanelMessage(message: unknown): FromPanel | undefined {
  const { type, index, choice, stage, line, column } = asRecord(message);
  const among = <T>(types: readonly T[]) => types.find((it) => it === type);
  const [simple, byIndex, byStage] = [among(SIMPLE), among(BY_INDEX), among(BY_STAGE)];
  if (simple) return { type: simple };
  if (byIndex && isIndex(index)) return { type: byIndex, index };
  if (type === 'apply-fix' && isIndex(index) && isIndex(choice)) return { type, index, choice };
  if (byStage && typeof stage === 'string') return { type: byStage, stage };
  return type === 'reveal' && isIndex(line) && isIndex(column) ? { type, line, column } : undefined;
}
