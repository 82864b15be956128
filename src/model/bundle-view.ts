import type { Detail } from './detail';
import { asRecord } from './guards';
import { isIndex } from './panel';

export const BUNDLE_LISTS = ['problems', 'files', 'chunks', 'modules', 'loaders', 'rules'] as const;
export type BundleList = (typeof BUNDLE_LISTS)[number];

export interface BundleRow {
  name: string;
  detail: string;
  figure: string;
  /** The figure as a number, for the length of its bar. */
  amount: number;
  severity?: 'error' | 'warning';
  /** Of a module: the indexes of its chunks. */
  chunks?: number[];
}

export interface BundleState {
  headline: string;
  failed: boolean;
  setup: string;
  notices: string[];
  details?: Detail[];
  problemCount: number;
  /** A check has only its problems, and a clean build has none. */
  lists: Partial<Record<BundleList, BundleRow[]>>;
  isCheck: boolean;
}

export type FromBundleView =
  { type: 'ready' | 'build' | 'problems' } | { type: 'open'; list: BundleList; index: number };

export function readBundleMessage(message: unknown): FromBundleView | undefined {
  const { type, list, index } = asRecord(message);
  if (type === 'ready' || type === 'build' || type === 'problems') return { type };
  const known = BUNDLE_LISTS.find((it) => it === list);
  return type === 'open' && known && isIndex(index) ? { type, list: known, index } : undefined;
}
