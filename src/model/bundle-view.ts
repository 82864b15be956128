import type { Importer } from './build-report';
import type { OfApp } from './coverage';
import type { Detail } from './detail';
import type { SourceLocation } from './failure';
import { asList, asRecord } from './guards';
import { isIndex, type FindingView } from './panel';

export const BUNDLE_LISTS = ['files', 'chunks', 'modules', 'rules', 'loaders', 'changes'] as const;
export type BundleList = (typeof BUNDLE_LISTS)[number];

/** What selecting a row shows: a module's chain, or a place in a file. */
export type Opening =
  ({ importer: Importer; step?: string } & OfApp) | { location: SourceLocation };

export interface BundleRow {
  name: string;
  detail?: string;
  figure?: string;
  /**
   * `figure` as a number, which sets the length of the row's bar, and the share of it that comes
   * from installed packages.
   */
  amount?: number;
  amountInPackages?: number;
  /** It stands for all that the other rows leave, and is not counted among them. */
  isRemainder?: true;
  /** Whether a rule would take the path that is being tried. */
  isMatch?: boolean;
  warning?: string;
  /** For a module's row: the indexes of its chunks. */
  chunks?: number[];
  children?: BundleRow[];
  /** The row is expanded at first. */
  isOpen?: boolean;
  /**
   * What selecting the row opens. It is not sent to the webview, which names a row by its indexes.
   */
  opens?: Opening;
}

/** A finding, or an error or warning of the bundler's, with all the files that have it. */
export interface CauseView extends Pick<FindingView, 'severity' | 'problem' | 'place'> {
  advice?: Pick<FindingView, 'fix' | 'way' | 'fixes' | 'trialNote'>;
  /** In a comparison: the lines of the set-up and of the output that differ, each group under a name. */
  diffs?: { name: string; diff: string[] }[];
  /** In a workspace: the apps that have it. */
  apps: string[];
  /** The first few of the affected files. */
  files: string[];
  fileCount: number;
}

export type RunStatus = 'running' | 'current' | 'outdated' | 'cancelled' | 'failed';

/** The state of the job whose result a view shows. */
export interface RunView {
  kind: 'build' | 'check' | 'rules' | 'diff';
  status: RunStatus;
  /** The files that have changed since the job ran. */
  changed: string[];
  /** The files whose unsaved text the job used. */
  unsaved: string[];
}

export const ACTIVITIES = {
  build: 'Building the bundle',
  check: 'Checking the project',
  rules: 'Listing the rules',
  diff: 'Comparing the builds',
  find: 'Building the project to search it',
};
export const CANCELLATIONS = {
  build: 'The build was cancelled.',
  check: 'The check was cancelled.',
  rules: 'The listing of the rules was cancelled.',
  diff: 'The comparison was cancelled.',
};

/** A report, as the view draws it. */
export interface ReportView {
  headline: string;
  failed: boolean;
  /** In a comparison: the two builds give different output. */
  differs?: boolean;
  /** One line for each app that the report covers. */
  covers: string[];
  notices: string[];
  details?: Detail[];
  /** Absent in a listing of the rules, and for a build without problems. */
  causes?: CauseView[];
  lists: Partial<Record<BundleList, BundleRow[]>>;
  /** The path that the rules' verdicts are for. */
  tried?: string;
}

export interface BundleState extends ReportView {
  run: RunView;
  /** A fix is being applied, and the check that follows it has not ended. */
  isApplyingFix: boolean;
}

const PLAIN_MESSAGES = ['ready', 'build', 'problems', 'keep', 'pick-part'] as const;

export type FromBundleView =
  | { type: (typeof PLAIN_MESSAGES)[number] }
  | { type: 'open-place'; index: number }
  | { type: 'apply-fix'; index: number; choice: number }
  | { type: 'open-file'; index: number; file: number }
  /** `indexes` lead from the top of the list down to the row. */
  | { type: 'open'; list: BundleList; indexes: number[] }
  | { type: 'try-path'; path: string };

export function readBundleMessage(message: unknown): FromBundleView | undefined {
  const { type, list, index, choice, file, indexes, path } = asRecord(message);
  const plain = PLAIN_MESSAGES.find((it) => it === type);
  const known = BUNDLE_LISTS.find((it) => it === list);
  if (plain) return { type: plain };
  if (type === 'open-place' && isIndex(index)) return { type, index };
  if (type === 'apply-fix' && isIndex(index) && isIndex(choice)) return { type, index, choice };
  if (type === 'open-file' && isIndex(index) && isIndex(file)) return { type, index, file };
  if (type === 'try-path' && typeof path === 'string') return { type, path };
  const steps = asList(indexes);
  return type === 'open' && known && steps.every(isIndex)
    ? { type, list: known, indexes: steps }
    : undefined;
}
