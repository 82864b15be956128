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
  | 'source-map-wrong'
  | 'binary-corrupted'
  | 'never-called-back'
  | 'called-back-twice'
  | 'bang-in-path'
  | 'module-type-mismatch'
  | 'bom-in-output'
  | 'content-first-callback'
  | 'loader-not-found'
  | 'loader-version'
  | 'loader-options'
  | 'missing-plugin'
  | 'settings-not-read'
  | 'bad-setting'
  | 'undeclared-dependency'
  | 'missing-export'
  | 'require-of-default'
  | 'side-effects-dropped'
  | 'css-not-taken'
  | 'url-from-partial'
  | 'fully-specified'
  | 'near-miss'
  | 'added-import'
  | 'syntax-not-enabled'
  | 'thread-unsafe'
  | 'bad-encoding'
  | 'unresolved-import'
  | 'setting-needed'
  | 'unbound-name'
  | 'broken-url'
  | 'unbundled-script'
  | 'conflicting-order'
  | 'config-mistake'
  | 'refused-config'
  | 'wasted-work'
  | 'syntax-too-new'
  | 'turbopack-rule'
  | 'turbopack-lacks';

/** A named mistake in a chain. Each code has an entry in `docs/findings.md`. */
export interface Finding {
  code: FindingCode;
  severity: 'error' | 'warning';
  /** Complete in itself: what is at fault and what happened, then the fix. */
  message: string;
  /** `message` in two parts, for views that set them apart. */
  problem: string;
  /** The advice, in words. A fix that has been tried is in `trial`. */
  fix: string;
  /** The fix is to install something, so no edit can make it. */
  needsInstall?: true;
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
  /** The import chain from one of the user's own files, for a file that the user does not import directly. */
  way?: ImportLink[];
  /** Absent until fixes are tried. Only a fix that `works` is more than advice. */
  trial?: Trial;
}

/** Adds to what a check has found the fields that follow from it. */
export function completeFinding<Found extends Omit<Finding, 'message' | 'docs' | 'tracePath'>>(
  found: Found,
): Found & Finding {
  const { code, problem, fix } = found;
  const docs = `docs/findings.md#${code}`;
  return { ...found, message: `${problem} ${fix}`, tracePath: [], docs };
}

/** What came of trying a finding's suggestions: each is written as an edit, and built with. */
export type Trial =
  /** With the edit, the checks pass, and no other file that it reaches is the worse for it. */
  | ({ outcome: 'works'; alternatives?: Fix[] } & Fix)
  /** `reason` is about the likeliest edit, and `otherAttempts` about the rest. */
  | { outcome: 'fails' | 'not-tried'; reason: string; otherAttempts?: string[] };

/** An edit that was tried, and passed. */
export interface Fix {
  edit: Edit;
  result: string;
  otherFiles?: OtherFile[];
  savedMs?: number;
  /** It was judged by a whole build, and not by a sample of the other files. */
  isConfirmed?: true;
}

/** One import on the way to a module. */
export interface ImportLink {
  issuer: string;
  request: string;
  /** Absent where the request does not resolve. */
  file?: string;
  /** Where the issuer's text has the request. Without it, `addedBy` tells who asks. */
  location?: SourceLocation;
  /** A loader or a plugin. */
  addedBy?: string;
  /** What led the request to this file and no other: "the exports condition node". */
  chosenBy?: string;
}

/** What an edit does to a file other than the one that it is for. */
export interface OtherFile {
  file: string;
  /** `mended`: the file failed before the edit, and builds with it. */
  effect: 'same' | 'changed' | 'mended';
}

/** A suggestion, written as changes to the text of files. */
export interface Edit {
  title: string;
  files: FileEdit[];
  /** What the inspected request becomes, if the edit rewrites it. */
  request?: string;
}

export interface FileEdit {
  file: string;
  /** The SHA-256 of the bytes that the edit was made for. */
  digest: string;
  /** Offsets are into the decoded text, without its byte order mark. */
  replacements: Replacement[];
  /** The text is also saved as plain UTF-8. */
  recodes?: true;
  /** The changed lines, each after a `-` or a `+`. */
  diff: string[];
}

export interface Replacement {
  start: number;
  end: number;
  text: string;
}

/** For a trial that gave no fix. */
export function describeTrial(trial: Exclude<Trial, { outcome: 'works' }>): string {
  const sentences = [trial.reason, ...(trial.otherAttempts ?? [])]
    .map((it) => it.replace(/[.:]?$/, '.'))
    .join(' ');
  return trial.outcome === 'fails' ? sentences : `No automatic fix was tried: ${sentences}`;
}

/** The fix that passed first, then any others. */
export function fixesOf({ trial }: Pick<Finding, 'trial'>): Fix[] {
  return trial?.outcome === 'works' ? [trial, ...(trial.alternatives ?? [])] : [];
}

/** The first edit that was tried and worked. */
export function firstFix(findings: Finding[]): Edit | undefined {
  return findings.flatMap(({ trial }) => (trial?.outcome === 'works' ? trial.edit : []))[0];
}
