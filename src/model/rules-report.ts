import { withApp, type Coverage, type OfApp } from './coverage';
import type { Detail } from './detail';
import type { Failure, SourceLocation } from './failure';
import { describeLocation, formatDuration, inRunOrder, listed, plural } from './format';
import type { BuildTimes } from './loader-times';
import { NO_ENGINE, type RuleVerdict } from './trace';

/** `loader-chain rules --json` prints exactly this. It has times only with `--files`. */
export interface RulesReport extends Coverage, BuildTimes {
  formatVersion: 1;
  /**
   * The rules of each build, in the order that the bundler tries them. A rule is followed by its
   * nested rules.
   */
  rules: ListedRule[];
  notices: string[];
  details?: Detail[];
  error?: Failure;
}

/** A rule as the bundler has it, once every plugin has been applied. */
export interface ListedRule extends OfApp {
  /** As in a trace: `module.rules[1].oneOf[0]`. */
  path: string;
  /** The build's name, as `--build` takes it. */
  build?: string;
  /** The path of the rule whose `oneOf` or `rules` contains this one. */
  parent?: string;
  /** Each condition as it is written: `test /\.css$/`. */
  conditions: string[];
  /** In request order. */
  loaders: { name: string; options?: unknown }[];
  /** A function chooses its loaders for each file, so `loaders` may lack some. */
  hasUseFunction?: true;
  type?: string;
  /** Under Turbopack: the rule's `as`, which renames its result. */
  as?: string;
  enforce?: 'pre' | 'post';
  author: 'user' | 'plugin' | 'framework' | 'bundler';
  /** Who added, copied or rewrote it: "added by VueLoaderPlugin". */
  label?: string;
  /**
   * The user's rule that a plugin copied to make this one. The files of this rule are also listed
   * under that one.
   */
  copyOf?: string;
  location?: SourceLocation;
  /** The earlier branches of its `oneOf` that match all files this rule could match. */
  shadowedBy?: string[];
  /** For a path that was tried on the rules. */
  verdict?: Pick<RuleVerdict, 'outcome' | 'reason'>;
  /** The files that the rule matched. This and the fields below are known only after a build. */
  files?: string[];
  /** The build failed, so it may not have reached all the files that the rule would take. */
  isIncomplete?: true;
  /** The other rules that give loaders to some of its files. */
  shared?: { rule: string; files: string[] }[];
  /** The time that its loaders spent on its files. */
  ms?: number;
}

export function emptyRulesReport(): RulesReport {
  return { formatVersion: 1, engine: NO_ENGINE, rules: [], notices: [] };
}

/** The name of the build that a rule belongs to, with its app. */
export function describeBuild(rule: ListedRule): string {
  return withApp(rule.build ?? '', rule);
}

/**
 * Copies the verdicts of a later listing onto the rules. Returns undefined if the user's rules
 * differ between the two.
 */
export function withVerdicts(rules: ListedRule[], tried: ListedRule[]): ListedRule[] | undefined {
  const identify = (it: ListedRule) =>
    JSON.stringify([describeBuild(it), it.path, it.conditions, describeEffect(it)]);
  const verdicts = new Map(tried.map((it) => [identify(it), it.verdict]));
  const own = (all: ListedRule[]) => all.filter(({ author }) => author === 'user').map(identify);
  if (own(rules).join() !== own(tried).join()) return undefined;
  return rules.map((it) => ({ ...it, verdict: verdicts.get(identify(it)) }));
}

/**
 * Compares two loader names, either of which may lack the folder and the extension of the loader's
 * file.
 */
export function isSameLoader(a: string, b: string): boolean {
  const stem = (name: string) => name.replace(/^.*[\\/](?=[^\\/]*\.\w+$)|\.[cm]?[jt]s$/g, '');
  return stem(a) === stem(b);
}

export function givesLoader(rule: ListedRule, name: string): boolean {
  return rule.hasUseFunction ?? rule.loaders.some((it) => isSameLoader(it.name, name));
}

/**
 * True for rules that views need not stress: the bundler's defaults, and plugins' copies of the
 * user's rules.
 */
export function isBackground({ author, copyOf }: ListedRule): boolean {
  return author === 'bundler' || copyOf !== undefined;
}

/** Each loader that has options, with them as JSON. */
export function describeOptions({ loaders }: ListedRule): { name: string; text: string }[] {
  return loaders
    .toReversed()
    .map(({ name, options = {} }) => ({ name, text: JSON.stringify(options) }))
    .filter(({ text }) => text !== '{}');
}

/** Who added a rule: its place in the user's files, or else a label. */
export function describeAuthor({ author, location, label }: ListedRule, root?: string): string {
  const place = author === 'user' && location && describeLocation(location, root);
  return [place, label, author === 'bundler' && "the bundler's default"].filter(Boolean).join(', ');
}

/** What a rule does to a file: "runs css-loader → style-loader", "type asset/resource". */
export function describeEffect({ loaders, hasUseFunction, type, as, enforce }: ListedRule): string {
  const names = [...loaders.map(({ name }) => name), ...(hasUseFunction ? ['(a function)'] : [])];
  return [
    names.length > 0 && `runs ${inRunOrder(names)}`,
    type && `type ${type}`,
    as && `as ${as}`,
    enforce && `enforce ${enforce}`,
  ]
    .filter(Boolean)
    .join(', ');
}

/** "43 files · 2.1 s". Empty before a build. */
export function describeFigures({ files, ms, isIncomplete }: ListedRule): string {
  if (!files) return '';
  if (files.length === 0) return isIncomplete ? 'no files before the build failed' : 'no files';
  const count = (isIncomplete ? 'at least ' : '') + plural(files.length, 'file');
  return ms ? `${count} · ${formatDuration(ms)}` : count;
}

/**
 * Warnings about a rule of the user's. Other rules get none, since frameworks and plugins have many
 * rules that one app never needs.
 */
export function marksOf(rule: ListedRule): string[] {
  const { author, files, shadowedBy, shared = [], isIncomplete } = rule;
  if (author !== 'user') return [];
  if (shadowedBy) return [`shadowed by ${listed(shadowedBy)}`];
  if (files?.length === 0 && !isIncomplete) return ['matches no file'];
  return shared.map((it) => `shares ${plural(it.files.length, 'file')} with ${it.rule}`);
}
