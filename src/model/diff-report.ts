import type { Importer } from './build-report';
import type { Coverage } from './coverage';
import type { Failure } from './failure';
import { formatDuration, listed, plural } from './format';
import { NO_ENGINE } from './trace';

/** `output`: it builds to something else. `fails`: it now fails. `mended`: it no longer fails. */
export type ModuleChange = 'added' | 'removed' | 'output' | 'fails' | 'mended';
export type AssetChange = 'added' | 'removed' | 'renamed' | 'content';

/** `loader-chain diff --json` prints exactly this. Each change is from the other build to today's. */
export interface DiffReport extends Coverage {
  formatVersion: 1;
  /** Names the other build. */
  with: string;
  /** Only the modules that differ. `step` is the first loader whose output differs. */
  modules: { file: string; change: ModuleChange; step?: string }[];
  /** The modules that differ only in formatting or comments. */
  layoutOnly: string[];
  /** For a renamed asset, `was` is its name in the other build. */
  assets: { name: string; change: AssetChange; was?: string }[];
  causes: DiffCause[];
  /** The same differences, with similar ones grouped into one entry. */
  entries: DiffEntry[];
  /** In a comparison with a saved build: each package whose installed version has changed. */
  packages: { name: string; was?: string; is?: string }[];
  moduleCount: number;
  notices: string[];
  notLookedAt: string[];
  ms: number;
  /** Why the two could not be compared. */
  error?: Failure;
}

/** A changed line of today's file. For a deletion, it is the line after it. */
export interface DiffCause {
  file: string;
  line: number;
  modules: string[];
  /** The changed lines, each after a `-` or a `+`. */
  diff: string[];
  commit?: { id: string; subject: string };
}

export interface DiffEntry {
  /** What differs, as a sentence. */
  summary: string;
  /** The files of the entry's modules, or the names of its assets. */
  files: string[];
  /** One for each module. */
  importers?: Importer[];
  step?: string;
  /** A few lines of the first file, each after a `-` or a `+`. */
  diff: string[];
  /** Indexes of the report's causes. */
  causes: number[];
  /**
   * The packages with a changed version that the loader in `step` depends on, or that the files
   * belong to.
   */
  packages?: string[];
}

export function emptyDiffReport(): DiffReport {
  return {
    ...{ formatVersion: 1, engine: NO_ENGINE, with: '', moduleCount: 0, ms: 0 },
    ...{ modules: [], layoutOnly: [], assets: [], causes: [], entries: [], packages: [] },
    ...{ notices: [], notLookedAt: [] },
  };
}

export const differs = ({ entries }: DiffReport): boolean => entries.length > 0;

export function diffHeadline(report: DiffReport): string {
  const { error, modules, layoutOnly, assets, moduleCount, notLookedAt, ms } = report;
  if (error) return error.message;
  const counts = [
    modules.length > 0 && `${modules.length} of ${plural(moduleCount, 'module')}`,
    assets.length > 0 && plural(assets.length, 'asset'),
    layoutOnly.length > 0 && `the layout or comments of ${plural(layoutOnly.length, 'module')}`,
  ].filter((it) => it !== false);
  const verdict = differs(report)
    ? `The output differs from that of ${report.with} in ${listed(counts)}`
    : `The same output as ${report.with}, in all ${plural(moduleCount, 'module')} and every asset`;
  const unseen = notLookedAt.length > 0 ? ` Not looked at: ${notLookedAt.join('; ')}.` : '';
  return `${verdict} (${formatDuration(ms)}).${unseen}`;
}
