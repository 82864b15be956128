import type { ModuleRecorder } from './recorder/module-recorder';
import type { CallbackReader, RunnerContext } from './recorder/watch-calls';
import type { Rule, Subject } from './rules/rule';

/** A request that the bundler has taken up, and the module that came of it. */
export interface Reached {
  request: string;
  context: string;
  issuer?: string;
  dependency?: string;
  /** Absent where the request leads to no file. */
  file?: string;
  /** Equal for the requests that share a module. */
  identity: string;
  /** In a check: the module's number in the record. */
  id?: number;
  layer?: string;
  /** The name of a child compiler. */
  compiler?: string;
  moduleType: string;
  loaders: string[];
  /** What a framework calls its compiler and layer. */
  role?: string;
  /** The module belongs to another config, and only leads to this one's modules. */
  isElsewhere?: boolean;
  /** For a request that no module makes. An entry is named only if its CSS stays in its own file. */
  root?: { kind: 'entry' | 'plugin'; plugin?: string; entryName?: string };
}

/** Asks a bundler, a module at a time, what the project's build would do. */
export interface Explorer {
  readonly rules: Rule[];
  /** Requests and free names that the config turns into other requests. */
  readonly aliases: [name: string, target: string][];
  readonly provided: [identifier: string, request: string][];
  readonly outputFolder: string;
  /** The entries, or else what plugins request by themselves. */
  roots(kind: 'entry' | 'plugin'): Promise<Reached[]>;
  /** A file as a plain import from nowhere. */
  alone(file: string, layer?: string): Promise<Reached[]>;
  /** The requests that a module would make if this were its code. No loader runs. */
  parse(module: Reached, code: string, wants: (request: string) => boolean): Promise<Reached[]>;
  /** Runs a module's loaders. Gives the wanted requests and those of its loaders, and the files that they read. */
  run(
    module: Reached,
    wants: (request: string) => boolean,
  ): Promise<{ reached: Reached[]; reads: string[]; failed: boolean }>;
}

/** Is shown the context of each module whose loaders are about to run. */
export interface LoaderObserver {
  /** `key` names the module to the recorder. */
  observe(context: RunnerContext, readCallback?: CallbackReader, key?: string): void;
  /** In a check: is told of each module once it is built. */
  recorder?: ModuleRecorder;
  /** Is shown each request that the rules are tried on. */
  onRulesTried?: (subject: Subject) => void;
}
