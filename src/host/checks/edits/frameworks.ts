// Where a tool makes the config, a fix belongs in that tool's own settings.
import { baseName, isInstalled } from '../../../model/format';
import type { Change, Advice, Suggestion } from '../../../model/suggestion';
import type { Trace } from '../../../model/trace';
import { findInstalled } from '../../../source/manifest';
import { toolNamed } from '../../project/tools';
import type { ToolSettings } from '../../project/tools/tool';
import type { Check } from '../check';
import { extensionOf, isScript, languageOf } from '../facts/languages';

/**
 * The settings of the tool that makes the config. Undefined if the user writes the config, as after
 * `eject`.
 */
export function frameworkOf({ setup, engine }: Trace): ToolSettings | undefined {
  // Findings under Turbopack are already worded for Next.js.
  if (engine.name === 'turbopack') return undefined;
  const settings = toolNamed(setup?.tool)?.settings;
  return settings?.appliesTo?.(setup?.config ?? '') === false ? undefined : settings;
}

/** A finding's advice, as a user of the tool that makes the config would apply it. */
export function inToolsOwnTerms<Draft extends Advice & { rule?: string }>(
  draft: Draft,
  { meansNoRule }: Pick<Check, 'meansNoRule'>,
  trace: Trace,
  root: Trace,
): Draft {
  const framework = frameworkOf(root);
  if (!framework) return draft;
  const isUsers = trace.rules.some(({ path, author }) => path === draft.rule && author === 'user');
  const suggestions = draft.suggestions?.map((it) => it && forSettings(it, root));
  const where = `${root.setup?.tool ?? ''} makes the config, so that goes through ${framework.rulesGo}.`;
  if (draft.suggestions?.some((it) => it && it.isToolSetting)) return draft;
  if (meansNoRule && !isUsers && !draft.suggestions?.some((it) => it && it.dropsFile)) {
    return {
      ...draft,
      suggestions,
      fix: `${draft.fix} ${where}`,
      ...adviceForLanguage(framework, trace, root),
    };
  }
  const isAboutConfig =
    (draft.rule !== undefined && !isUsers) ||
    draft.suggestions?.some((it) => it && it.changes.some(isToWholeConfig));
  return isAboutConfig ? { ...draft, suggestions, fix: `${draft.fix} ${where}` } : draft;
}

const TO_WHOLE_CONFIG: Change['type'][] = [
  'add-rule',
  'add-plugin',
  'append-field',
  'append-path',
  'set-path',
];
const isToWholeConfig = (change: Change) =>
  TO_WHOLE_CONFIG.includes(change.type) ||
  (change.type === 'set-field' && change.rule === undefined);

/**
 * Moves a suggestion's changes into the field that the tool merges into the config. Undefined if
 * the tool has no such field.
 */
export function forSettings(suggestion: Suggestion, root: Trace): Suggestion | undefined {
  const framework = frameworkOf(root);
  if (!framework || suggestion.isToolSetting || !suggestion.changes.some(isToWholeConfig)) {
    return suggestion;
  }
  return framework.mergedField && { ...suggestion, within: framework.mergedField };
}

function adviceForLanguage(framework: ToolSettings, trace: Trace, root: Trace): Partial<Advice> {
  const { config, root: folder = '' } = root.setup ?? {};
  const isOwn = config !== undefined && !isInstalled(config);
  const settings = isOwn ? baseName(config) : "the tool's settings";
  const append = (path: string[], value: string): Suggestion => ({
    title: `Add '${value}' to ${path.join('.')} in ${settings}`,
    changes: [{ type: 'append-field', path, value, orElse: [] }],
    isToolSetting: true,
  });
  const offer = (suggestions: Suggestion[]) => ({
    fix: `${suggestions[0]?.title ?? ''}.`,
    suggestions,
    rule: undefined,
    location: isOwn ? { file: config } : undefined,
  });

  const { name, path: manifest = '' } = trace.evidence?.packageJson ?? {};
  const isOtherPackage =
    name !== undefined && manifest.slice(0, -'/package.json'.length) !== folder;
  if (framework.transpiledPackages && isOtherPackage && isScript(trace)) {
    return offer([append(framework.transpiledPackages, name)]);
  }
  const language = languageOf(trace);
  const { list = [], byLanguage = [] } = framework.addOns ?? {};
  const [, addOns] = byLanguage.find(([pattern]) => pattern.test(language)) ?? [];
  if (addOns) return offer(addOns.map((it) => append(list, it)));
  const plugin = toolPluginFor(language, root);
  if (plugin) return { ...offer([]), ...plugin };
  const [, what] = framework.switches?.find(([pattern]) => pattern.test(language)) ?? [];
  return what ? { fix: `Turn on .${extensionOf(trace)} files with ${what}, in ${settings}.` } : {};
}

/** Advises the plugin that adds a language to the tool that makes the config. */
export function toolPluginFor(language: string, root: Trace): Advice | undefined {
  const [, name, from] = frameworkOf(root)?.plugins?.find(([it]) => it.test(language)) ?? [];
  if (name === undefined || from === undefined) return undefined;
  const title = `Add ${name}() of ${from} to the plugins of ${root.setup?.tool ?? ''}`;
  if (!findInstalled(from, root.setup?.root ?? '.')) {
    return { fix: `Install ${from}. ${title}.`, needsInstall: true };
  }
  const change: Change = { type: 'add-plugin', name, from, isNamedExport: true, isFactory: true };
  return { fix: `${title}.`, suggestions: [{ title, changes: [change], isToolSetting: true }] };
}

/** Leaves a package out of a server's bundle, so that Node loads it at run time. */
export function makeExternal(name: string, root: Trace): Suggestion {
  const list = frameworkOf(root)?.externalPackages;
  if (list) {
    const change: Change = { type: 'append-field', path: list, value: name, orElse: [] };
    const title = `Add '${name}' to ${list.join('.')}`;
    return { title, changes: [change], isToolSetting: true, dropsFile: true };
  }
  const change: Change = {
    type: 'set-field',
    path: ['externals', name],
    value: `commonjs ${name}`,
  };
  return { title: `Add '${name}' to the externals`, changes: [change], dropsFile: true };
}
