import type { SourceLocation } from '../../../model/failure';
import { baseName, isInstalled } from '../../../model/format';
import { valueAt } from '../../../model/guards';
import type { Overlays } from '../../../model/job';
import type { OptionSetting } from '../../../model/loaders';
import type { Change, ListedLoader, Advice, Suggestion, Value } from '../../../model/suggestion';
import { parseRequest, stringifyRequest, type ParsedRequest } from '../../../model/request';
import { allTraces, ruleLocation, type Loader, type Trace } from '../../../model/trace';
import type { Places } from '../../../source/edits/locate';

// Helpers that build suggestions. Each returns undefined if it has no place to edit.

/** A suggestion that changes one loader's entry in a rule of the user's config. */
export function editLoaderEntry(
  root: Trace,
  loader: Loader | undefined,
  title: string,
  changesFor: (listed: ListedLoader) => Change[],
): Suggestion | undefined {
  const listed = listedLoader(root, loader);
  return listed && { title, changes: changesFor(listed) };
}

/**
 * A loader's position in its rule. A nested request repeats only some of a rule's loaders, so
 * parent traces are searched first.
 */
export function listedLoader(root: Trace, loader: Loader | undefined): ListedLoader | undefined {
  const { rule, name = '', path } = loader ?? {};
  if (rule === undefined) return undefined;
  for (const { loaders } of allTraces(root)) {
    const own = loaders.filter((it) => it.rule === rule && it.origin === 'config');
    const position =
      loader && own.includes(loader)
        ? own.indexOf(loader)
        : own.findIndex((it) => it.path === path);
    if (position >= 0) return { rule, name, position, count: own.length };
  }
  return undefined;
}

export function setOption(
  root: Trace,
  loader: Loader | undefined,
  path: string[],
  value: Value,
): Suggestion | undefined {
  return editLoaderEntry(root, loader, describeSetting(loader, path, value), (listed) => [
    { type: 'set-option', loader: listed, path, value },
  ]);
}

/**
 * Sets an option from the table of loaders. `files` are the settings files that the loader has
 * read.
 */
export function applySetting(
  root: Trace,
  loader: Loader,
  { path, value, ofAddOn }: OptionSetting,
  files: string[] = [],
): Advice {
  const title = describeSetting(ofAddOn ?? loader, path, value);
  const name = ofAddOn?.packages;
  const places = [ruleLocation(root, loader.rule)?.file ?? [], files].flat();
  const suggestions = name
    ? places.map((file): Suggestion => ({
        title,
        changes: [{ type: 'set-add-on-option', file, name, key: path.join('.'), value }],
      }))
    : [setOption(root, loader, path, value)];
  return { fix: `${title}.`, suggestions };
}

/** Adds to an option that is a list, such as Babel's `presets`. */
export function appendOption(
  root: Trace,
  loader: Loader,
  path: string[],
  value: string,
): Suggestion | undefined {
  if (valueAt(loader.options, path) === undefined) {
    return setOption(root, loader, path, [value]);
  }
  const title = `Add ${value} to ${loader.name}'s ${path.join('.')}`;
  return editLoaderEntry(root, loader, title, (it) => [
    { type: 'append-option', loader: it, path, value },
  ]);
}

export function describeSetting(
  loader: { name: string } | undefined,
  path: string[],
  value: Value,
): string {
  return `Set ${loader?.name ?? ''}'s ${path.join('.')} to ${describeValue(value)}`;
}

export function describeValue(value: Value): string {
  if (typeof value === 'string') return `'${value}'`;
  if (Array.isArray(value)) return `[${value.map(describeValue).join(', ')}]`;
  if (typeof value !== 'object' || value instanceof RegExp) return String(value);
  const fields = Object.entries(value).map(([key, it]) => `${key}: ${describeValue(it)}`);
  return `{${fields.join(', ')}}`;
}

export function addLoader(
  root: Trace,
  name: string,
  side: 'before' | 'after',
  loader: Loader | undefined,
): Suggestion | undefined {
  return editLoaderEntry(root, loader, `Add ${name} ${side} ${loader?.name ?? ''}`, (beside) => [
    { type: 'add-loader', name, side, beside },
  ]);
}

export function removeLoader(root: Trace, loader: Loader): Suggestion | undefined {
  return editLoaderEntry(root, loader, `Remove ${loader.name} from ${loader.rule ?? ''}`, (it) => [
    { type: 'remove-loader', loader: it },
  ]);
}

export function setInRule(
  rule: string | undefined,
  key: string,
  value: string | boolean,
): Suggestion | undefined {
  if (rule === undefined) return undefined;
  const title = `Set ${key} to ${describeValue(value)} in ${rule}`;
  return { title, changes: [{ type: 'set-field', rule, path: [key], value }] };
}

export function setInConfig(path: string[], value: Value, title?: string): Suggestion {
  return {
    title: title ?? `Set ${path.join('.')} to ${describeValue(value)}`,
    changes: [{ type: 'set-field', path, value }],
  };
}

/**
 * Rewrites a request in its importer. Only the outermost request can be, since the user wrote no
 * other.
 */
export function rewriteRequest(
  trace: Trace,
  title: string,
  rewrite: (parsed: ParsedRequest) => ParsedRequest,
): Suggestion | undefined {
  const { via, location: at, rawRequest: from } = trace;
  if (via || !at) return undefined;
  const request = stringifyRequest(rewrite(parseRequest(from)));
  return { ...replaceAt(title, at, from, request), request };
}

/** Corrects a text that is a part of a rule. */
export function rewriteInRule(
  root: Trace,
  rule: string | undefined,
  title: string,
  from: string,
  to: string,
): Suggestion | undefined {
  const at = ruleLocation(root, rule);
  return at && { title, changes: [{ type: 'replace', at, from, to, mayBeElsewhere: true }] };
}

/** Corrects a name in quotes. */
export function renameAt(
  at: SourceLocation | undefined,
  from: string,
  to: string,
): Suggestion | undefined {
  return (
    at && {
      title: `Write ${to}`,
      changes: [{ type: 'replace', at, from, to, isQuoted: true, mayBeElsewhere: true }],
    }
  );
}

export function replaceAt(title: string, at: SourceLocation, from: string, to: string): Suggestion {
  return { title, changes: [{ type: 'replace', at, from, to }] };
}

/** Where the config and the user's rules are written, as far as a trace knows. */
export function placesOf(root: Trace, overlays?: Overlays): Places {
  const rules = new Map(
    allTraces(root)
      .flatMap((it) => it.rules)
      .flatMap(({ path, author, location }) =>
        author === 'user' && location ? [[path, location] as const] : [],
      ),
  );
  const { config } = root.setup ?? {};
  return {
    config: config === undefined || isInstalled(config) ? undefined : config,
    rules,
    overlays,
  };
}

/**
 * Copies a rule for just the files that match `test`. It is for when widening the rule would change
 * other files.
 */
export function copyRule(rule: string, test: RegExp): Suggestion {
  return {
    title: `Add a copy of ${rule} for ${String(test)}`,
    changes: [{ type: 'copy-rule', rule, test }],
    isLastResort: true,
  };
}

export function addRule(title: string, value: Record<string, Value>, use?: string[]): Suggestion {
  return { title, changes: [{ type: 'add-rule', value, use }] };
}

export function extendCondition(
  title: string,
  rule: string,
  key: string,
  value: RegExp,
): Suggestion {
  return { title, changes: [{ type: 'extend-condition', rule, key, value }] };
}

export function saveAsUtf8(file: string): Suggestion {
  return {
    title: `Save ${baseName(file)} as UTF-8, with no byte order mark`,
    changes: [{ type: 'recode', file }],
  };
}
