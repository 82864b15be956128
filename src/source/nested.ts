import path from 'node:path';
import { installedPackageOf } from '../model/format';
import { knownLoader } from '../model/loaders';
import { parseRequest, schemeOf, splitResource } from '../model/request';
import type { Loader, NestedKind, Step, Trace } from '../model/trace';

/**
 * Whether a dependency of a module is a request that its loaders made, and of what kind.
 * The user's own imports are not, and neither are the helpers that a loader's output needs.
 */
export function nestedKind(parent: Trace, request: string, category = ''): NestedKind | undefined {
  const parsed = parseRequest(request);
  if (schemeOf(parsed.resource.text)) return undefined;
  const { path: written, query } = splitResource(parsed.resource.text);
  const target = path.resolve(path.dirname(parent.resourcePath), written);
  const source = parent.source && 'text' in parent.source ? parent.source.text : '';

  const isMarkup = /^(css|html)/.test(parent.moduleType);
  if (isMarkup) return category === 'url' ? 'url' : 'import';
  if (parent.loaders.length === 0) return undefined;

  const extractsReferences = parent.loaders.some(({ name }) => knownLoader(name).importsReferences);
  const userWroteIt = ['"', "'", '`'].some((quote) => source.includes(quote + request + quote));
  if (userWroteIt && !extractsReferences) return undefined;

  const hasOwnChain = parsed.loaders.length > 0 || parsed.matchResource !== undefined;
  if (target === parent.resourcePath) {
    if (query !== splitResource(parent.resource).query) return 'block';
    if (parent.steps.some((step) => step.skipped)) return 'pitch';
    if (extractsReferences) return 'import';
    return parsed.matchResource === undefined ? 'request' : 'block';
  }
  if (hasOwnChain) return extractsReferences ? 'import' : 'request';
  if (isHelper(parent, target, written)) return undefined;
  if (extractsReferences || category === 'url') return 'url';
  return query ? 'block' : undefined;
}

/** Whether a request that a step waits for is a pitch's way to run the rest of its chain. */
export function handedOn({ resourcePath }: Trace, { phase }: Step, request: string): boolean {
  const target = splitResource(parseRequest(request).resource.text).path;
  return phase === 'pitch' && target === resourcePath;
}

/** A pitch or an `@import` repeats its parent's loaders inline. Each gets the rule of one, in turn. */
export function withInheritedRules(loaders: Loader[], parent: Trace | undefined): Loader[] {
  const answered = parent?.steps.find((step) => step.skipped);
  const unclaimed = parent?.loaders.slice(answered ? answered.loaderIndex + 1 : 0) ?? [];
  return loaders.map((loader) => {
    const isRepeat = loader.origin === 'inline' && loader.rule === undefined;
    const index = isRepeat ? unclaimed.findIndex((it) => it.path === loader.path) : -1;
    return { ...loader, rule: index < 0 ? loader.rule : unclaimed.splice(index, 1)[0]?.rule };
  });
}

function isHelper(parent: Trace, target: string, written: string): boolean {
  if (!/\.[cm]?js$/.test(target)) return false;
  return parent.loaders.some((loader) => {
    const folder = installedPackageOf(loader.path)?.folder ?? path.dirname(loader.path);
    return target.startsWith(folder + path.sep) || written.startsWith(`${loader.name}/`);
  });
}
