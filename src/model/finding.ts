import type { SourceLocation } from './failure';

export type FindingCode =
  | 'wrong-input'
  | 'duplicate-loader'
  | 'no-loader'
  | 'symlink-miss'
  | 'code-as-asset'
  | 'js-in-asset'
  | 'import-skips-loader'
  | 'source-map-dropped'
  | 'binary-corrupted'
  | 'never-called-back'
  | 'called-back-twice'
  | 'bang-in-path'
  | 'module-type-mismatch'
  | 'bom-in-output'
  | 'content-first-callback'
  | 'loader-not-found';

/** A named mistake in a chain. Each code has an entry in `docs/findings.md`. */
export interface Finding {
  code: FindingCode;
  severity: 'error' | 'warning';
  /** Stands alone: who is guilty and what happened, then the fix. */
  message: string;
  /** `message` in two parts, for views that set them apart. */
  problem: string;
  fix: string;
  evidence: string[];
  /** Child indexes from the trace that lists this finding down to the one it is about. */
  tracePath: number[];
  stepIndex?: number;
  loaderIndex?: number;
  rule?: string;
  /** Where to make the fix: the rule, the request or the loader's code. */
  location?: SourceLocation;
  /** Its entry in the manual, from the package's root: `docs/findings.md#no-loader`. */
  docs: string;
}
