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
  /** The field of a tool's settings that holds the bundler's config, such as `configureWebpack`. */
  within?: string[];
  /**
   * The suggestion adds to the config, so suggestions that correct an existing setting are tried
   * first.
   */
  isLastResort?: boolean;
  /**
   * A loader that the suggestion adds for every file of its rule, so other files are expected to
   * change too.
   */
  loaderForAll?: string;
  /**
   * The suggestion changes a tool's own settings, which may affect any part of the bundler's
   * config.
   */
  isToolSetting?: boolean;
  /** The suggestion is meant to take the failing file out of the build. */
  dropsFile?: boolean;
  /**
   * The suggestion is the only possible correction, so errors that the build shows only afterwards
   * do not count against it.
   */
  isCertain?: boolean;
}

/** One of the loaders that a rule lists. */
export interface ListedLoader {
  rule: string;
  name: string;
  position: number;
  /** How many loaders the rule lists. */
  count: number;
  /** How often the rule lists the same loader before this entry. */
  repeats?: number;
}

/** A value that an edit writes as code, with the kind of quotes that the file already uses. */
export type Value = string | number | boolean | RegExp | Value[] | { [key: string]: Value };

export type Change =
  | { type: 'move-loader'; loader: ListedLoader; to: ListedLoader }
  | { type: 'add-loader'; beside: ListedLoader; side: 'before' | 'after'; name: string }
  | { type: 'remove-loader'; loader: ListedLoader }
  | { type: 'set-option' | 'append-option'; loader: ListedLoader; path: string[]; value: Value }
  /** Without `to`, the option is removed. */
  | { type: 'move-option'; loader: ListedLoader; from: string[]; to?: string[] }
  /** Replaces a function with the list that it returns. */
  | { type: 'unwrap-option'; loader: ListedLoader; path: string[] }
  /** Sets an option of the preset or plugin that `file` lists under a name that matches `name`. */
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
      /** The value is inserted before the first of these items that the list has. */
      before?: string[];
    }
  /** Like `append-field`, but appends the absolute path of a folder. */
  | { type: 'append-path'; path: string[]; target: string; orElse: Value[] }
  | { type: 'extend-condition'; rule: string; key: string; value: RegExp }
  /** Makes a condition false for the paths that match `value`. */
  | { type: 'except-from-condition'; rule: string; key: string; value: RegExp }
  /** Makes the broader of two rules exclude the files of the narrower one. */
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
  /** Gives a setting another key, another value, or the absolute path of `target`. */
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
  /** Replaces the first occurrence of `from` at or after `at`. */
  | {
      type: 'replace';
      at: SourceLocation;
      from: string;
      to: string;
      /** `from` matches only as a whole name at the start of a string literal. */
      isQuoted?: true;
      /**
       * The text is part of a rule, so it may be written in a constant, a helper or another file.
       */
      mayBeElsewhere?: true;
    }
  /**
   * Declares a file that a loader reads: calls `this[method]` with the first argument of the call
   * at `at`.
   */
  | { type: 'declare-read'; at: SourceLocation; method: string }
  | { type: 'recode'; file: string }
  /** Gives a file the text that it had before some of its changes. */
  | { type: 'restore'; file: string; text: string };

/** Why a suggestion cannot be written as an edit, as a clause. */
export class NotEditable extends Error {}

/** What to do about a finding: a sentence for the user, in `fix`, and the suggestions to try. */
export interface Advice extends Pick<Finding, 'fix' | 'needsInstall'> {
  /**
   * The suggestions, in the order to try them. An item may be `false` or `undefined` where it does
   * not apply.
   */
  suggestions?: (Suggestion | false | undefined)[];
}

/** True for a change to a source file's text, as opposed to a setting. */
export const isToSource = ({ type }: Change): boolean =>
  type === 'replace' || type === 'recode' || type === 'declare-read';

/** The path of any loader's options in a config, without the array indexes. */
export const LOADER_OPTIONS = ['module', 'rules', 'use', 'options'];
