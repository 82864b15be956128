import type { Content } from './content';
import type { Detail } from './detail';
import type {
  Evidence,
  Linkage,
  LoaderOriginKind,
  LoaderPackage,
  SettingsLookups,
  UndeclaredRead,
  UnknownOption,
} from './evidence';
import type { Failure, RefusedSetting, SourceLocation } from './failure';
import type { Edit, Finding } from './finding';
import { isOneOf } from './guards';
import type { Setup } from './project';
import type { FileUse } from './search';

/** Everything known about one request. `loader-chain inspect --json` prints exactly this. */
export interface Trace {
  formatVersion: 1;
  engine: EngineInfo;
  /** On the outermost trace only. */
  setup?: Setup;
  /**
   * The ways in which the project's builds reach the file, the shown one first. Empty if none was
   * found: the chain is then only what the file would get. Absent if none was looked for.
   */
  uses?: FileUse[];
  /** The request as it was written. Within a tree of traces, it is how a job names one of them. */
  rawRequest: string;
  issuer?: string;
  /** Where the issuer has the request. */
  location?: SourceLocation;
  /** On a nested trace: how the parent trace's loaders came to request it. */
  via?: NestedKind;
  /** Resolved: `/abs/loader!/abs/loader!/abs/resource`. */
  request: string;
  /** With its query and fragment. */
  resource: string;
  resourcePath: string;
  moduleType: string;
  moduleTypeReason?: string;
  source?: Content;
  /** In request order, so the last one runs first. */
  loaders: Loader[];
  /** On the outermost trace only: the project's own files that any of its loaders require. */
  loaderFiles?: string[];
  /** In the order they started. */
  steps: Step[];
  /** What the bundler's parser receives. */
  result?: Content;
  bundled?: Content;
  /** With `bundled`: the extracted CSS and the emitted assets of this request and those below it. */
  shipped?: ShippedFile[];
  error?: Failure;
  /** Set instead of `error`, for a file that no build imports and no rule matches. */
  errorIfImported?: Failure;
  /**
   * Set if a whole build has shown that the file is not a module. `readBy` is the code that reads
   * it.
   */
  unbuilt?: { readBy?: string };
  /** How many findings the project's package.json has silenced. */
  silenced?: number;
  rules: RuleVerdict[];
  /** This trace's own findings, then those of the traces below it. */
  findings: Finding[];
  children: Trace[];
  /** Things the reader should know that are not mistakes: a cap was hit, a plugin was left out. */
  notices: string[];
  /** On the outermost trace only. */
  details?: Detail[];
  /** Whether the bundler asked the loaders for source maps. */
  sourceMaps?: boolean;
  /** The chain was altered for this run alone. */
  experiment?: true;
  /** With `--fix`: the edits that were made before this run. */
  applied?: Edit[];
  linkage?: Linkage;
  evidence?: Evidence;
}

export const UNNAMED_CSS = '*.css';

export interface ShippedFile {
  /** As the bundler names it, or `UNNAMED_CSS` with `isNameUnknown`. */
  file: string;
  /** Only the whole build can tell the name, which depends on its chunks or their hashes. */
  isNameUnknown?: true;
  content: Content;
  /** The file that an asset was made from. */
  from?: string;
}

export interface EngineInfo {
  name: 'webpack' | 'rspack' | 'turbopack' | 'builtin';
  version: string;
  /** Why this engine was chosen, as a clause: "no webpack resolves from /app". */
  reason?: string;
}

export type NestedKind =
  'pitch' | 'block' | 'import' | 'url' | 'importModule' | 'loadModule' | 'request';

export interface Loader {
  /** The package's name, or the file's name for a loader of the project's own. */
  name: string;
  path: string;
  /** Safe for JSON: a function, a cycle and the like are described in a string. */
  options?: unknown;
  /**
   * In a trace that is saved or compared: the digest of each option value before secrets were
   * masked. Each key is the value's path, as JSON.
   */
  optionDigests?: Record<string, string>;
  origin: LoaderOriginKind;
  /**
   * The path of the rule that gave this loader, numbered as the user wrote the config. A nested
   * request's loader keeps its parent's rule.
   */
  rule?: string;
  enforce?: 'pre' | 'post';
  /** Takes bytes, not text. Known once the loader has been loaded. */
  raw?: boolean;
  /** In an experiment: where this loader stands in the unaltered chain. */
  baseIndex?: number;
  package?: LoaderPackage;
  /** Why a run has no step in which this loader worked on the content. */
  noStep?: NoStepReason;
}

export type NoStepReason =
  /** A loader to its left returned a result from its pitch function. */
  | 'pitch-answered'
  /** The loader has only a pitch function, which returned nothing. */
  | 'pitch-only'
  /** The chain failed before its turn. */
  | 'not-reached'
  /** Its `sourceTest` did not match the content. */
  | 'source-test'
  /** The bundler gave a result, but ran the loader where it cannot be recorded. */
  | 'unrecorded';

/** One call of a loader: of its pitch function or of its normal function. */
export interface Step {
  loaderIndex: number;
  phase: 'pitch' | 'normal';
  /** `running` appears only while a run is under way, and `cancelled` only after a cancel. */
  status: 'ok' | 'error' | 'timeout' | 'crashed' | 'running' | 'cancelled';
  /** Absent if a pitch returns nothing, or if the loader fails. Empty output is `{ text: '' }`. */
  output?: Content;
  sourceMap?: SourceMap;
  /** Wall time. */
  ms: number;
  /** The part of `ms` spent waiting for `importModule` or `loadModule`. */
  nestedMs?: number;
  /** The loader gave its result through `this.async()` or a promise. */
  async: boolean;
  /** The loader's function has returned, and this is what the bundler still waits for. */
  awaiting?: 'callback' | 'promise';
  /** For a pitch that returned a result: the loaders to its right, which did not run. */
  skipped?: number[];
  warnings: string[];
  /** What it threw or called back with, and what it passed to `emitError`. */
  errors: string[];
  stack?: string;
  /** Our own remarks on the call. */
  notes: string[];
  /** What it printed or logged. */
  logs: string[];
  dependencies: string[];
  emitted: { name: string; size: number }[];
  fault?: Fault;
  /** On demand: its compiler's plugins, in order. Each has an output only where it changed the file. */
  inside?: { name: string; output?: Content }[];
  /** With `inside`: the browsers that it compiles for. */
  targets?: string;
  /** Set instead of `inside`: why the step could not be split into plugins. */
  notSplit?: string;
  settings?: SettingsLookups;
  undeclared?: UndeclaredRead[];
  /**
   * Present if the loader's schema rejected its options. Empty if no unknown key was the reason.
   */
  unknownOptions?: UnknownOption[];
  /** The options whose values its schema rejected. */
  refusedValues?: RefusedSetting[];
}

/** A violation of the loader API. `site` is the call site in the loader's code. */
export type Fault =
  | { kind: 'never-called-back' }
  | { kind: 'called-back-twice'; answers: { summary: string; site?: SourceLocation }[] }
  | { kind: 'content-first'; site?: SourceLocation }
  | { kind: 'not-content'; received: string };

export interface SourceMap {
  version: number;
  sources: (string | null)[];
  sourceRoot?: string;
  sourcesContent?: (string | null)[];
  names?: string[];
  mappings: string;
}

/** Whether one rule matched a request, and why. */
export interface RuleVerdict {
  /** `module.rules[1].oneOf[0]`. Rules that the user did not write have other prefixes. */
  path: string;
  /** Its conditions held and it took effect. */
  matched: boolean;
  reason: string;
  /** `dropped`: its conditions held, but the request's prefix removed all that it gave. */
  outcome: 'matched' | 'missed' | 'dropped' | 'not-tried';
  author: 'user' | 'plugin' | 'webpack';
  /** Who added, copied or rewrote it: "copy of module.rules[1], made by VueLoaderPlugin". */
  label?: string;
  /** The loaders that it names. */
  loaders: string[];
  type?: string;
  sideEffects?: boolean;
  /** For a miss: the condition that decided it, and the value it was tried on. */
  miss?: {
    property: string;
    condition: string;
    value: string;
    /** The rule has a `test`, which matched before this condition failed. */
    afterTest: boolean;
  };
  /** For a miss: the rule would have matched this other spelling of the resource. */
  nearMiss?: { kind: 'file-name' | 'relative-path' | 'letter-case' | 'symlink'; value: string };
  /** A default or a plugin's copy that decided nothing here; views hide it at first. */
  folded?: true;
  /** It has no line if the config computes the rule. */
  location?: SourceLocation;
}

/** A rule of the user's config, before any plugin has touched it. */
export interface WrittenRule {
  path: string;
  written: Record<string, unknown>;
}

/** A placeholder until a worker has chosen an engine. Views recognise it by its empty version. */
export const NO_ENGINE: EngineInfo = { name: 'webpack', version: '' };

export function emptyTrace(rawRequest: string, engine = NO_ENGINE): Trace {
  return {
    formatVersion: 1,
    engine,
    rawRequest,
    request: rawRequest,
    resource: '',
    resourcePath: '',
    moduleType: '',
    loaders: [],
    steps: [],
    rules: [],
    findings: [],
    children: [],
    notices: [],
  };
}

export function runningStep(loaderIndex: number, phase: Step['phase']): Step {
  return {
    loaderIndex,
    phase,
    status: 'running',
    ms: 0,
    async: false,
    warnings: [],
    errors: [],
    notes: [],
    logs: [],
    dependencies: [],
    emitted: [],
  };
}

/** Which block of a component a trace is about: `template`, `script` or `style`. */
export function blockOf({ resource, rawRequest }: Trace): string | undefined {
  const [, type, custom] = /[?&]type=(\w+)(?:.*&blockType=([\w-]+))?/.exec(resource) ?? [];
  return custom ?? type ?? (/\.svelte\.\d+\.css[^!]*!=!/.test(rawRequest) ? 'style' : undefined);
}

/** The trace and all below it, parents first. */
export function allTraces(trace: Trace): Trace[] {
  return [trace, ...trace.children.flatMap(allTraces)];
}

/**
 * Finds where a rule is written. A nested request may have tried no rules, so every trace of the
 * tree is searched.
 */
export function ruleLocation(root: Trace, path: string | undefined): SourceLocation | undefined {
  return allTraces(root).flatMap(
    ({ rules }) => rules.find((rule) => rule.path === path)?.location ?? [],
  )[0];
}

/** The step whose output this one was given; none if it was given the source, or is a pitch. */
export function stepBefore(trace: Trace, stepIndex: number): Step | undefined {
  const previous = trace.steps[stepIndex - 1];
  if (trace.steps[stepIndex]?.phase !== 'normal' || !previous) return undefined;
  return previous.phase === 'normal' || previous.skipped ? previous : undefined;
}

/** What a step was given. A pitch is given no content. */
export function inputOf(trace: Trace, stepIndex: number): Content | undefined {
  if (trace.steps[stepIndex]?.phase !== 'normal') return undefined;
  const previous = stepBefore(trace, stepIndex);
  return previous ? previous.output : trace.source;
}

/**
 * True if no build was found to run this chain, so that its errors are not shown as the project's.
 */
export function isHypothetical({ uses, error }: Trace): boolean {
  return (
    uses?.length === 0 && !isOneOf(error?.kind, ['config', 'usage', 'unsupported', 'internal'])
  );
}
