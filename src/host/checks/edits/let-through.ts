// For a script that was not transpiled: finds why not, and the edits that give it to a transpiler.
import path from 'node:path';
import { baseName, escapeRegExp, isInstalled } from '../../../model/format';
import { hasRole, knownLoader, LOADER_NAMES } from '../../../model/loaders';
import type { Suggestion, Value } from '../../../model/suggestion';
import { isBuiltin } from '../../../model/request';
import type { RuleVerdict, Trace } from '../../../model/trace';
import { findInstalled } from '../../../source/manifest';
import type { ToolSettings } from '../../project/tools/tool';
import { extensionOf } from '../facts/languages';
import { addRule, extendCondition } from './changes';
import { frameworkOf } from './frameworks';
import { optionsToLower, type Unlowered } from './lower-target';
import { patternForExtension, relativeTo } from './path-patterns';

/** A package other than the app's own: an installed one, or one of its workspace. */
export interface OtherPackage {
  name: string;
  folder: string;
}

const compilerOf = ({ loaders }: RuleVerdict) =>
  loaders.find((name) => hasRole({ name }, 'transpiles'));

export function letThrough(
  trace: Trace,
  other: OtherPackage | undefined,
  browsers: string[],
): Unlowered {
  const framework = frameworkOf(trace);
  const missed = trace.rules.filter((it) => it.miss && compilerOf(it));
  const own = missed.filter(({ author }) => author === 'user');
  if (framework && other) {
    const bySetting = inToolsSettings(trace, framework, other);
    if (bySetting) return bySetting;
  }
  const byRule = own.flatMap((rule) => widenRule(trace, rule, other) ?? []);
  if (byRule[0]) return { ...byRule[0], suggestions: byRule.flatMap((it) => it.suggestions ?? []) };
  const subject = other?.name ?? `.${extensionOf(trace)} files`;
  if (!framework) return withNewRule(trace, other, browsers, subject);
  const tool = trace.setup?.tool ?? '';
  return {
    why: `${tool} does not compile ${subject}`,
    fix: `Have ${tool} compile ${subject}, through ${(other && framework.transpileSwitch) ?? framework.rulesGo}.`,
  };
}

/** Matches the files of a package, under any package manager and on any system. */
function patternFor({ name, folder }: OtherPackage, trace: Trace): RegExp {
  const inProject = relativeTo(trace.setup?.realRoot ?? trace.setup?.root, folder).split('/');
  const parts = isInstalled(folder)
    ? ['node_modules', ...name.split('/')]
    : ['', ...inProject.filter((it) => it !== '.' && it !== '..')];
  return new RegExp([...parts, ''].map(escapeRegExp).join('[\\\\/]'));
}

function inToolsSettings(
  trace: Trace,
  { transpiledPackages, transpiledPaths, manifestKey }: ToolSettings,
  other: OtherPackage,
): Unlowered | undefined {
  const list = transpiledPackages ?? transpiledPaths;
  if (!list) return undefined;
  const { config, tool = '', root = '' } = trace.setup ?? {};
  const value = transpiledPackages ? other.name : patternFor(other, trace);
  const isOwn = config !== undefined && !isInstalled(config);
  const file = isOwn || manifestKey === undefined ? config : path.join(root, 'package.json');
  const isEditable = file !== undefined && !isInstalled(file);
  const title = `Add ${other.name} to ${list.join('.')} in ${isEditable ? baseName(file) : `the settings of ${tool}`}`;
  const changes: Suggestion['changes'] =
    isEditable && !isOwn
      ? [{ type: 'append-in-file', file, path: [manifestKey ?? '', ...list], value: other.name }]
      : [{ type: 'append-field', path: list, value, orElse: [] }];
  return {
    why: `${tool} compiles a package only if ${list.join('.')} lists it`,
    fix: `${title}.`,
    suggestions: [{ title, changes, isToolSetting: true }],
    location: isEditable ? { file } : undefined,
  };
}

function widenRule(
  trace: Trace,
  rule: RuleVerdict,
  other: OtherPackage | undefined,
): Unlowered | undefined {
  const { path: name, miss } = rule;
  const extension = extensionOf(trace);
  if (!miss) return undefined;
  const { property, condition } = miss;
  const offer = (reason: string, suggestion: Suggestion): Unlowered => ({
    why: `${name} has ${compilerOf(rule) ?? ''}, but ${reason}`,
    fix: `${suggestion.title}.`,
    suggestions: [suggestion],
    rule: name,
  });
  if (property === 'test') {
    // Only `.mjs` and `.cjs` are added, and only to a rule for `.js`. Adding `.js` to a rule for
    // `.jsx` or `.ts` would make it match every package.
    if (!/^[cm]js$/.test(extension) || !/js(?!on|x(?!\?))/.test(condition)) return undefined;
    const title = `Let ${name} take .${extension} files too`;
    const suggestion = extendCondition(title, name, property, patternForExtension(extension));
    return offer(`its test ${condition} does not take .${extension} files`, suggestion);
  }
  const folder = path.dirname(trace.resourcePath);
  const place = other ?? { name: relativeTo(trace.setup?.root, folder), folder };
  const value = patternFor(place, trace);
  // Only a regular expression is quoted, since a function has no short text.
  const written = condition.startsWith('/') ? `${property} ${condition}` : property;
  if (property === 'include') {
    const suggestion = extendCondition(
      `Add ${place.name} to ${name}.include`,
      name,
      property,
      value,
    );
    return offer(`its ${written} does not have ${place.name}`, suggestion);
  }
  if (property !== 'exclude') return undefined;
  const suggestion: Suggestion = {
    title: `Let ${place.name} through ${name}.exclude`,
    changes: [{ type: 'except-from-condition', rule: name, key: property, value }],
  };
  const kept = offer(`its ${written} keeps ${place.name} out`, suggestion);
  // A user who excludes a file of their own does so on purpose, so no edit is suggested.
  return other ? kept : { ...kept, suggestions: [] };
}

function withNewRule(
  trace: Trace,
  other: OtherPackage | undefined,
  browsers: string[],
  subject: string,
): Unlowered {
  const inUse = trace.rules.flatMap((it) => (it.author === 'user' && compilerOf(it)) || []);
  const isAtHand = (name: string) =>
    isBuiltin(name)
      ? trace.engine.name === 'rspack'
      : findInstalled(name, trace.setup?.root ?? '.') !== undefined;
  const installed = LOADER_NAMES.filter(
    (name) => hasRole({ name }, 'transpiles') && isAtHand(name),
  );
  const where: Record<string, Value> = other
    ? { include: patternFor(other, trace) }
    : { exclude: /node_modules/ };
  const test = other ? /\.[cm]?js$/ : patternForExtension(extensionOf(trace));
  const suggestions = [...new Set([...inUse, ...installed])].map((loader) =>
    addRule(`Add a rule that compiles ${subject} with ${loader}`, {
      test,
      ...where,
      loader,
      options: optionsToLower(knownLoader(loader).compiler, browsers),
    }),
  );
  const [first] = suggestions;
  return {
    why: `no rule gives ${subject} to a compiler`,
    fix: first
      ? `${first.title}.`
      : `Install a loader that compiles to older syntax, such as the one for Babel or SWC, and add a rule for ${subject}.`,
    needsInstall: first ? undefined : true,
    suggestions,
  };
}
