import type { SourceLocation } from './failure';
import type { Finding } from './finding';

/**
 * Changes to the config or to a file that may fix a finding, and that have not been tried yet.
 * `source/edits` writes a suggestion as text, which is an `Edit`. An edit that has been tried and
 * has passed is a `Fix`.
 */
export interface Suggestion {
  /** An imperative, with no full stop. */
  title: string;
  changes: Change[];
  /** What the inspected request becomes, if the changes rewrite it. */
  request?: string;
  /** The field of a tool's settings that stands for the bundler's config. */
  within?: string[];
  /** It adds to the config what the project may have meant to do otherwise, so mending goes first. */
  isLastResort?: boolean;
  /** A loader that it adds for every file of its rule, so that other files are meant to change too. */
  loaderForAll?: string;
  /** It changes a tool's own settings, from which the tool may make anything in the bundler's config. */
  isToolSetting?: boolean;
  /** It is meant to take the failing file out of the build. */
  dropsFile?: boolean;
  /** Nothing else can be meant, so errors that the build shows only afterwards are not its fault. */
  isCertain?: boolean;
}

/** One of the loaders that a rule lists. */
export interface ListedLoader {
  rule: string;
  name: string;
  position: number;
  /** How many the rule lists. */
  count: number;
  /** How often the rule lists the same loader before it. */
  repeats?: number;
}

/** Written out as code, in the file's own quotes. */
export type Value = string | number | boolean | RegExp | Value[] | { [key: string]: Value };

export type Change =
  | { type: 'move-loader'; loader: ListedLoader; to: ListedLoader }
  | { type: 'add-loader'; beside: ListedLoader; side: 'before' | 'after'; name: string }
  | { type: 'remove-loader'; loader: ListedLoader }
  | { type: 'set-option' | 'append-option'; loader: ListedLoader; path: string[]; value: Value }
  /** Without `to`, the option is removed. */
  | { type: 'move-option'; loader: ListedLoader; from: string[]; to?: string[] }
  /** Puts the list that a function returns in the function's place. */
  | { type: 'unwrap-option'; loader: ListedLoader; path: string[] }
  /** Sets an option of the preset or plugin that a file lists under a name like this. */
  | { type: 'set-add-on-option'; file: string; name: RegExp; key: string; value: Value }
  | { type: 'remove-add-on-option'; file: string; name: RegExp; key: string }
  /** Sets a field of the config to the absolute path of a file or folder. */
  | { type: 'set-path'; path: string[]; target: string }
  /** Sets a field of that rule, or of the config itself if there is no `rule`. */
  | { type: 'set-field'; rule?: string; path: string[]; value: Value }
  /** Appends to a list in the config. A list that is not there starts with the items of `orElse`. */
  | {
      type: 'append-field';
      path: string[];
      value: Value;
      orElse: Value[];
      /** It goes before the first of these that the list has. */
      before?: string[];
    }
  /** The same with the absolute path of a folder. */
  | { type: 'append-path'; path: string[]; target: string; orElse: Value[] }
  | { type: 'extend-condition'; rule: string; key: string; value: RegExp }
  /** Makes a condition false for the paths that match `value`. */
  | { type: 'except-from-condition'; rule: string; key: string; value: RegExp }
  /** Keeps the wider of two rules from the files of the narrower. */
  | { type: 'separate-rules'; rules: [string, string] }
  | { type: 'remove-rule'; rule: string }
  | { type: 'move-rule'; rule: string; before: string }
  /** Moves a field of the config itself. */
  | { type: 'move-field'; from: string[]; to: string[] }
  | { type: 'remove-field'; rule: string; path: string[] }
  /** The loaders of `use` are written as the config writes them elsewhere. */
  | { type: 'add-rule'; value: Record<string, Value>; use?: string[] }
  /** Puts a copy after the rule, with this `test` as its only condition on the path. */
  | { type: 'copy-rule'; rule: string; test: RegExp }
  /** With `isFactory`, the plugin is made by a call, and not by `new`. */
  | {
      type: 'add-plugin';
      name: string;
      from: string;
      isNamedExport: boolean;
      options?: Value;
      isFactory?: true;
    }
  /** `at` is where the key or the item starts. `path` leads to it from the top of the config or of its file. */
  | { type: 'remove-setting'; at: SourceLocation; path: string[] }
  /** Gives it another key, another value, or the absolute path of `target`. */
  | {
      type: 'rewrite-setting';
      at: SourceLocation;
      path: string[];
      key?: string;
      value?: Value;
      target?: string;
    }
  /** Sets a key of a settings file, or appends a package to a list in it. */
  | { type: 'set-in-file'; file: string; path: string[]; value: Value }
  | { type: 'append-in-file'; file: string; path: string[]; value: string }
  /** The first occurrence at or after a place. */
  | {
      type: 'replace';
      at: SourceLocation;
      from: string;
      to: string;
      /** Only as a whole name that starts a string. */
      isQuoted?: true;
      /** It is a part of a rule, which a constant, a helper or another file may hold. */
      mayBeElsewhere?: true;
    }
  /** Calls a method of the loader's `this` with the first argument of the call at a place. */
  | { type: 'declare-read'; at: SourceLocation; method: string }
  | { type: 'recode'; file: string }
  /** Gives a file the text that it had before some of its changes. */
  | { type: 'restore'; file: string; text: string };

/** Why a suggestion cannot be written as an edit, as a clause. */
export class NotEditable extends Error {}

/** What to do about a finding: a sentence for the user, in `fix`, and the suggestions to try. */
export interface Advice extends Pick<Finding, 'fix' | 'needsInstall'> {
  /** Ways to make the fix, in the order to try them. Those that do not apply may be left empty. */
  suggestions?: (Suggestion | false | undefined)[];
}

/** The change is to a source file's text, and sets nothing. */
export const isToSource = ({ type }: Change): boolean =>
  type === 'replace' || type === 'recode' || type === 'declare-read';

/** The path of any loader's options in a config, less the indexes. */
export const LOADER_OPTIONS = ['module', 'rules', 'use', 'options'];
