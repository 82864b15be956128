// Finds work in a whole build that changes nothing in its output.
import path from 'node:path';
import type { BuildReport, BuiltModule } from '../../../model/build-report';
import type { SharedFinding } from '../../../model/check-report';
import { completeFinding } from '../../../model/finding';
import {
  escapeRegExp,
  formatDuration,
  installedPackageOf,
  isInstalled,
  listed,
  plural,
  withoutRoot,
} from '../../../model/format';
import { valueAt } from '../../../model/guards';
import { groupBy } from '../../../model/lists';
import { slowestFirst, totalOf, type FileTime } from '../../../model/loader-times';
import { hasRole, knownLoader, type OptionSetting } from '../../../model/loaders';
import type { Build } from '../../../model/project';
import type { Opened } from '../../../model/protocol';
import type { Suggestion } from '../../../model/suggestion';
import { givesLoader, type ListedRule } from '../../../model/rules-report';
import { isInside } from '../../../source/paths';
import { describeSetting, extendCondition } from '../edits/changes';
import { babelSettingsIn, isProjectWide } from '../edits/syntax';
import type { BuildOutputs } from '../facts/build-outputs';

/** Waste below this time, or below this share of the build's time, is not worth a warning. */
const LEAST_MS = 500;
const LEAST_PART = 0.1;
/** A cache helps only later builds, and is one more thing that can go stale. */
const LEAST_MS_FOR_CACHE = 5000;
const COPIED_IN = /(^|[\\/])(vendors?|third[-_]?party|externals?|generated)[\\/]|\.min\.js$/i;
/** What Babel compiles for in a project that names no browsers. */
const ONLY_ES5 = ['ie 11'];
const TYPE_CHECKER_PLUGIN = /TsChecker/;
const TYPE_CHECKER_COMMAND = /(^|[\s/])(vue-)?tsc(\s|$)/;

export interface TimedBuild {
  build: Build;
  part?: string;
  built: BuildReport;
  opened: Opened;
  outputs: BuildOutputs;
}

export interface Waste {
  finding: SharedFinding;
  suggestion?: Suggestion;
  /** Set if the fix is this loader's cache, which saves nothing until a file is built again. */
  cachedLoader?: string;
}

interface WasteDraft extends Omit<Waste, 'finding'> {
  problem: string;
  /** Left out where the suggestion's title says it. */
  fix?: string;
  files: FileTime[];
  rule?: ListedRule;
}

export function findWaste(timed: TimedBuild): Waste[] {
  const { built } = timed;
  const ownRules = built.rules.filter(({ author, ms = 0 }) => author === 'user' && ms >= LEAST_MS);
  const drafts = [
    ...ownRules.flatMap((rule) => {
      const needless = [...unchangedFiles(rule, timed), ...secondTypeCheck(rule, timed)];
      return needless.length > 0 ? needless : cacheLeftOff(rule, timed);
    }),
    ...builtTwice(timed),
  ];
  return drafts.map((draft) => toWaste(draft, built));
}

/**
 * The time that could be saved. A loader's first file is left out, since its start-up cost would
 * move to another file.
 */
const savableMs = (files: FileTime[]) => totalOf(files.filter(({ isFirst }) => !isFirst));

function isWorthSaying(ms: number, { built }: TimedBuild): boolean {
  return ms >= Math.max(LEAST_MS, built.ms * LEAST_PART);
}

function timesOf(rule: ListedRule, { built }: TimedBuild, loader?: string): FileTime[] {
  const files = new Set(rule.files);
  return built.loaderTimes
    .filter(({ name }) => givesLoader(rule, name) && name === (loader ?? name))
    .flatMap(({ slowest }) => slowest.filter(({ file }) => files.has(file)));
}

/** Finds a package, or a folder of the project, in which a rule's loaders change no file. */
function unchangedFiles(rule: ListedRule, timed: TimedBuild): WasteDraft[] {
  const { built, outputs } = timed;
  const root = built.setup?.realRoot ?? built.setup?.root ?? '';
  const times = timesOf(rule, timed);
  const entries = built.modules.filter(({ importers }) => importers.some(({ issuer }) => !issuer));
  const folderOf = (file: string) => installedPackageOf(file)?.folder ?? path.dirname(file);
  // A `.babelrc` does not apply to packages, so Babel may leave a package unchanged that it was
  // meant to transpile.
  const hasBabelrc =
    rule.loaders.some(({ name }) => knownLoader(name).compiler === 'Babel') &&
    babelSettingsIn(root).some((it) => !isProjectWide(it));
  const isNeedless = (file: string) =>
    outputs.leavesUnchanged(file) && !outputs.isTooNew(file, hasBabelrc ? ONLY_ES5 : []);
  const groups = groupBy(times, ({ file }) => folderOf(file)).filter(([folder, own]) => {
    // The team's own code may need the loader later, so only installed or vendored code is
    // excluded.
    const isCopiedIn =
      own.every(({ file }) => isInstalled(file)) ||
      (isInside(root, folder) &&
        !entries.some(({ resourcePath }) => isInside(folder, resourcePath)) &&
        own.every(({ file }) => COPIED_IN.test(path.relative(root, file))));
    const within = () => (rule.files ?? []).filter((file) => isInside(folder, file));
    return isCopiedIn && savableMs(own) >= LEAST_MS / 10 && within().every(isNeedless);
  });
  const files = groups.flatMap(([, own]) => own);
  if (!isWorthSaying(savableMs(files), timed)) return [];

  const places = groups.map(([folder, [{ file }]]) => {
    const installed = installedPackageOf(file)?.name;
    const own = path.relative(root, folder).replaceAll(path.sep, '/');
    return { name: installed ?? own, isPackage: installed !== undefined };
  });
  const names = listed([...new Set(places.map(({ name }) => name))]);
  const condition = patternForAll(places);
  const loaders = built.loaderTimes.map(({ name }) => name).filter((it) => givesLoader(rule, it));
  const count = plural(new Set(files.map(({ file }) => file)).size, 'file');
  return [
    {
      problem: `${listed(loaders)} spent ${formatDuration(savableMs(files))} on ${count} of ${names}, and changed nothing in their code.`,
      suggestion: extendCondition(
        `Exclude ${names} from ${rule.path}`,
        rule.path,
        'exclude',
        condition,
      ),
      files,
      rule,
    },
  ];
}

/**
 * One pattern for all these places. It names `node_modules` once, however many packages there are.
 */
function patternForAll(places: { name: string; isPackage: boolean }[]): RegExp {
  const separator = '[\\\\/]';
  const either = (all: string[]) => (all.length > 1 ? `(${all.join('|')})` : all.join());
  const patternsOf = (wanted: boolean) =>
    [...new Set(places.filter((it) => it.isPackage === wanted).map(({ name }) => name))].map((it) =>
      escapeRegExp(it).replaceAll('/', separator),
    );
  const packages = patternsOf(true);
  const installed = packages.length > 0 ? [`node_modules${separator}${either(packages)}`] : [];
  return new RegExp(separator + either([...installed, ...patternsOf(false)]) + separator);
}

function secondTypeCheck(rule: ListedRule, timed: TimedBuild): WasteDraft[] {
  const plugin = timed.opened.plugins.find((it) => TYPE_CHECKER_PLUGIN.test(it));
  const command = timed.build.leftOut.find((it) => TYPE_CHECKER_COMMAND.test(it));
  const checker = plugin ?? (command && `\`${command}\``);
  return rule.loaders.flatMap(({ name, options }, position) => {
    const setting = knownLoader(name).toSkipTypeChecks;
    const files = timesOf(rule, timed, name);
    // With such a plugin, the loader skips type checks unless its option asks for them.
    const isChecking = setting && !(valueAt(options, setting.path) ?? plugin);
    // The loader loads the whole program for its first file, so that file's time counts too.
    if (!checker || !isChecking || !isWorthSaying(totalOf(files), timed)) return [];
    return {
      problem: `${name} spent ${formatDuration(totalOf(files))} on ${plural(files.length, 'file')}, much of it on the types that ${checker} checks as well.`,
      suggestion: setOptionIn(rule, position, setting),
      files,
      rule,
    };
  });
}

function cacheLeftOff(rule: ListedRule, timed: TimedBuild): WasteDraft[] {
  if (timed.opened.hasLastingCache || rule.loaders.some((it) => hasRole(it, 'caches-rest'))) {
    return [];
  }
  return rule.loaders.flatMap(({ name, options }, position) => {
    const setting = knownLoader(name).toCache;
    const files = timesOf(rule, timed, name);
    // If the option is set, even to false, that is the user's choice.
    if (!setting || valueAt(options, setting.path) !== undefined) return [];
    if (savableMs(files) < LEAST_MS_FOR_CACHE || !isWorthSaying(savableMs(files), timed)) return [];
    return {
      problem: `${name} spends ${formatDuration(savableMs(files))} on ${plural(files.length, 'file')} in every build, since its results are not cached.`,
      suggestion: setOptionIn(rule, position, setting),
      cachedLoader: name,
      files,
      rule,
    };
  });
}

/**
 * Finds files that are built twice: requests that differ only in their query each make a module,
 * though the loaders give the same result.
 */
function builtTwice(timed: TimedBuild): WasteDraft[] {
  const { built, outputs } = timed;
  const kindOf = ({ resourcePath, loaders, type, importers: [first] }: BuiltModule) =>
    JSON.stringify([resourcePath, loaders, type, first?.layer, first?.compiler]);
  const imported = built.modules.filter(
    (it) => it.loaders.length > 0 && !it.extracted && !it.importers.some((by) => by.isFromSameFile),
  );
  const repeats = groupBy(imported, kindOf)
    .map(([, modules]) => modules)
    .filter((it) => new Set(it.map(({ resource }) => resource)).size > 1)
    .filter(([{ resourcePath }]) => outputs.countFor(resourcePath) === 1);
  const copies = new Map(repeats.map((it) => [it[0].resourcePath, it.length]));
  const files = built.loaderTimes
    .flatMap(({ slowest }) => slowest.filter(({ file }) => copies.has(file)))
    .map((it) => ({ ...it, ms: it.ms * (1 - 1 / (copies.get(it.file) ?? 1)) }));
  if (!repeats[0] || !isWorthSaying(savableMs(files), timed)) return [];
  const requests = listed(repeats[0].map((it) => withoutRoot(it.resource, built.setup?.root)));
  return [
    {
      problem: `${formatDuration(savableMs(files))} went into building ${plural(copies.size, 'file')} more than once, with the same result: ${requests}.`,
      fix: 'Import each with the same query everywhere. Its code then runs once, and its importers share its state.',
      files,
    },
  ];
}

function setOptionIn(rule: ListedRule, position: number, setting: OptionSetting): Suggestion {
  const name = rule.loaders[position]?.name ?? '';
  const loader = { rule: rule.path, name, position, count: rule.loaders.length };
  return {
    title: describeSetting(loader, setting.path, setting.value),
    changes: [{ type: 'set-option', loader, ...setting }],
  };
}

function toWaste(draft: WasteDraft, { modules, setup }: BuildReport): Waste {
  const { problem, suggestion, cachedLoader, rule, fix = `${suggestion?.title ?? ''}.` } = draft;
  const importers = new Map(modules.map((it) => [it.resourcePath, it.importers[0]]));
  const files = slowestFirst(
    groupBy(draft.files, ({ file }) => file).map(([file, each]) => ({ file, ms: totalOf(each) })),
  );
  const finding = completeFinding({
    code: 'wasted-work',
    severity: 'warning',
    problem,
    fix,
    evidence: files
      .slice(0, 3)
      .map(({ file, ms }) => `${withoutRoot(file, setup?.root)} took ${formatDuration(ms)}`),
    rule: rule?.path,
    location: rule?.location ?? (files[0] && { file: files[0].file }),
    modules: files.flatMap(({ file }) => {
      const importer = importers.get(file);
      return importer ? { ...importer, file } : [];
    }),
  });
  return { finding, suggestion, cachedLoader };
}
