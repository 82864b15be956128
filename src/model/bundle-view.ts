import type { Importer } from './build-report';
import type { Detail } from './detail';
import type { SourceLocation } from './failure';
import { asList, asRecord } from './guards';
import { isIndex, type FindingView } from './panel';

export const BUNDLE_LISTS = ['files', 'chunks', 'modules', 'rules', 'loaders', 'changes'] as const;
export type BundleList = (typeof BUNDLE_LISTS)[number];

/** What selecting a row shows: a module's chain, or a place in a file. */
export type Opening = { importer: Importer } | { location: SourceLocation };

export interface BundleRow {
  name: string;
  detail?: string;
  figure?: string;
  /** The figure as a number, for the length of its bar, and the part of it that packages take. */
  amount?: number;
  amountInPackages?: number;
  /** Whether a rule would take the path that is being tried. */
  isMatch?: boolean;
  warning?: string;
  /** Of a module: the indexes of its chunks. */
  chunks?: number[];
  children?: BundleRow[];
  /** Its children show from the start. */
  isOpen?: boolean;
  /** It stays in the extension, and the webview names a row by its indexes. */
  opens?: Opening;
}

/** A finding, or an error or warning of the bundler's, with all the files that have it. */
export interface CauseView extends Pick<FindingView, 'severity' | 'problem' | 'place'> {
  remedy?: Pick<FindingView, 'fix' | 'edit' | 'trialNote'>;
  /** The first few. */
  files: string[];
  fileCount: number;
}

export interface BundleState {
  kind: 'build' | 'check' | 'rules';
  headline: string;
  failed: boolean;
  setup: string;
  notices: string[];
  details?: Detail[];
  /** Absent for the rules, and for a clean build. */
  causes?: CauseView[];
  lists: Partial<Record<BundleList, BundleRow[]>>;
  /** The path that the rules' verdicts are for. */
  tried?: string;
}

const PLAIN_MESSAGES = ['ready', 'build', 'problems', 'keep'] as const;
const CAUSE_MESSAGES = ['open-place', 'apply-fix'] as const;

export type FromBundleView =
  | { type: (typeof PLAIN_MESSAGES)[number] }
  | { type: (typeof CAUSE_MESSAGES)[number]; index: number }
  | { type: 'open-file'; index: number; file: number }
  /** `indexes` lead from the top of the list down to the row. */
  | { type: 'open'; list: BundleList; indexes: number[] }
  | { type: 'try-path'; path: string };

export function readBundleMessage(message: unknown): FromBundleView | undefined {
  const { type, list, index, file, indexes, path } = asRecord(message);
  const plain = PLAIN_MESSAGES.find((it) => it === type);
  const ofCause = CAUSE_MESSAGES.find((it) => it === type);
  const known = BUNDLE_LISTS.find((it) => it === list);
  if (plain) return { type: plain };
  if (ofCause && isIndex(index)) return { type: ofCause, index };
  if (type === 'open-file' && isIndex(index) && isIndex(file)) return { type, index, file };
  if (type === 'try-path' && typeof path === 'string') return { type, path };
  const steps = asList(indexes);
  return type === 'open' && known && steps.every(isIndex)
    ? { type, list: known, indexes: steps }
    : undefined;
}
