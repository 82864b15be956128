import type { SourceLocation } from '../../model/failure';
import { baseName, isInstalled } from '../../model/format';
import { asList, asRecord } from '../../model/guards';
import { totalOf, type LoaderTime } from '../../model/loader-times';
import type { Project } from '../../model/project';
import type { Opened } from '../../model/protocol';
import { givesLoader, type ListedRule } from '../../model/rules-report';
import type { WrittenRule } from '../../model/trace';
import { readText } from '../../source/files';

export interface RuleOrigin {
  location?: SourceLocation;
  /** The tool that made the rule, if the user did not. */
  addedBy?: string;
}

/** Where each rule of a config comes from, by its path. A tool's config is a mix of its own and the user's. */
export async function ruleOriginsOf(
  { configFiles, rules }: Opened,
  { launch, fallback }: Project,
  overlays?: Record<string, string>,
): Promise<Map<string, RuleOrigin>> {
  if (rules.length === 0) return new Map();
  const { locateRules } = await import('../../source/rule-positions');
  const places = configFiles.length > 0 ? locateRules(configFiles, rules, overlays) : undefined;
  const tool = fallback ? undefined : launch?.tool;
  const ownText = tool
    ? configFiles
        .filter((it) => !isInstalled(it))
        .map(readText)
        .join('\n')
    : '';

  const originOf = (rule: WrittenRule): RuleOrigin => {
    const location = places?.get(rule.path);
    const isPlaced = location?.line !== undefined;
    const isOwn = isPlaced ? !isInstalled(location.file) : appearsIn(rule, ownText);
    return tool === undefined || isOwn
      ? { location }
      : { location: isPlaced ? location : undefined, addedBy: tool };
  };
  return new Map(rules.map((rule) => [rule.path, originOf(rule)]));
}

/**
 * Adds to each rule the place where it is written, and the time that its loaders spent on its
 * files.
 */
export function completeRules(
  rules: ListedRule[],
  origins: Map<string, RuleOrigin>,
  times: LoaderTime[] = [],
): ListedRule[] {
  return rules.map((rule) => {
    const { location = rule.location, addedBy } = origins.get(rule.path) ?? {};
    const files = new Set(rule.files);
    const own = times
      .filter(({ name }) => givesLoader(rule, name))
      .flatMap(({ slowest }) => slowest.filter(({ file }) => files.has(file)));
    const placed = { ...rule, location, ms: own.length > 0 ? totalOf(own) : undefined };
    return addedBy ? { ...placed, author: 'framework', label: `added by ${addedBy}` } : placed;
  });
}

/**
 * Whether the user's text has a rule's pattern or loader. That also finds a rule that is computed,
 * or built with webpack-chain.
 */
function appearsIn({ written: { test, loader, use } }: WrittenRule, text: string): boolean {
  const loaders = [loader, ...asList(use).map((it) => asRecord(it).loader ?? it)];
  const names = loaders
    .filter((it) => typeof it === 'string' && !isInstalled(it))
    .map((it) => baseName(String(it)));
  return [...(typeof test === 'string' ? [test] : []), ...names].some(
    (it) => it !== '' && text.includes(it),
  );
}
