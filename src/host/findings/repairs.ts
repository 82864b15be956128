import type { SourceLocation } from '../../model/failure';
import {
  baseName,
  escapeRegExp,
  installedPackageOf,
  listed,
  withoutRoot,
} from '../../model/format';
import type { Change, ListedLoader, Repair, Value } from '../../model/repair';
import { parseRequest, stringifyRequest, type ParsedRequest } from '../../model/request';
import { allTraces, type Loader, type Trace } from '../../model/trace';

// What detectors share when they say how to make a fix.

/** A repair from one loader of the config. Nothing if it is not in a rule of the user's. */
export function withListed(
  root: Trace,
  loader: Loader | undefined,
  title: string,
  changesFor: (listed: ListedLoader) => Change[],
): Repair | undefined {
  const listed = listedLoader(root, loader);
  return listed && { title, changes: changesFor(listed) };
}

/** A nested request repeats only some of a rule's loaders, so the trace that has them all is asked. */
export function listedLoader(root: Trace, loader: Loader | undefined): ListedLoader | undefined {
  const { rule, name = '', path } = loader ?? {};
  for (const { loaders } of rule === undefined ? [] : allTraces(root)) {
    const own = loaders.filter((it) => it.rule === rule && it.origin === 'config');
    const position =
      loader && own.includes(loader)
        ? own.indexOf(loader)
        : own.findIndex((it) => it.path === path);
    if (position >= 0 && rule !== undefined) return { rule, name, position, count: own.length };
  }
  return undefined;
}

export function setOption(
  root: Trace,
  loader: Loader | undefined,
  path: string[],
  value: Value,
): Repair | undefined {
  return withListed(root, loader, describeSetting(loader, path, value), (listed) => [
    { type: 'set-option', loader: listed, path, value },
  ]);
}

export function describeSetting(loader: Loader | undefined, path: string[], value: Value): string {
  const shown = JSON.stringify(value)
    .replace(/"(\w+)":/g, '$1: ')
    .replaceAll('"', "'")
    .replaceAll(',', ', ');
  return `Set ${loader?.name ?? ''}'s ${path.join('.')} to ${shown}`;
}

export function addLoaders(
  root: Trace,
  names: string[],
  side: 'before' | 'after',
  loader: Loader | undefined,
): Repair | undefined {
  const title = `Add ${listed(names)} ${side} ${loader?.name ?? ''}`;
  return withListed(root, loader, title, (beside) =>
    names.map((name, added) => ({
      type: 'add-loader',
      name,
      side,
      beside: { ...beside, position: beside.position + added, count: beside.count + added },
    })),
  );
}

export function removeLoader(root: Trace, loader: Loader): Repair | undefined {
  return withListed(root, loader, `Remove ${loader.name} from ${loader.rule ?? ''}`, (it) => [
    { type: 'remove-loader', loader: it },
  ]);
}

export function setInRule(
  rule: string | undefined,
  key: string,
  value: string | boolean,
): Repair | undefined {
  const shown = typeof value === 'string' ? `'${value}'` : String(value);
  return rule === undefined
    ? undefined
    : {
        title: `Set ${key} to ${shown} in ${rule}`,
        changes: [{ type: 'set-field', rule, path: [key], value }],
      };
}

/** Only the outermost request is one that the user wrote. */
export function rewriteRequest(
  trace: Trace,
  title: string,
  rewrite: (parsed: ParsedRequest) => ParsedRequest,
): Repair | undefined {
  const { via, location: at, rawRequest: from } = trace;
  if (via || !at) return undefined;
  const request = stringifyRequest(rewrite(parseRequest(from)));
  return { title, request, changes: [{ type: 'replace', at, from, to: request }] };
}

/** Corrects the first name in quotes at or after a place. */
export function renameAt(
  at: SourceLocation | undefined,
  from: string,
  to: string,
): Repair | undefined {
  return (
    at && { title: `Write ${to}`, changes: [{ type: 'replace', at, from, to, isQuoted: true }] }
  );
}

export function switchConfigOff(trace: Trace): Repair | undefined {
  return rewriteRequest(trace, 'Start the request with !!', (it) => ({ ...it, prefix: '!!' }));
}

/** A condition for the paths that have these parts, on any system. */
export function patternFor(parts: string[], end: '$' | 'folder'): RegExp {
  const separator = '[\\\\/]';
  return new RegExp(
    separator + parts.map(escapeRegExp).join(separator) + (end === '$' ? end : separator),
  );
}

/** A condition for the package, or else the folder, that has a file. */
export function patternAround(file: string, root: Trace): RegExp {
  const installed = installedPackageOf(file);
  const own = withoutRoot(file, root.setup?.root)
    .split(/[\\/]/)
    .filter((it) => it !== '..' && it !== '');
  if (installed) return patternFor(['node_modules', ...installed.name.split('/')], 'folder');
  return own.length > 1 ? patternFor(own.slice(0, -1), 'folder') : patternFor(own, '$');
}

export function patternForExtension(extension: string): RegExp {
  return new RegExp(`\\.${extension}$`);
}

/** As an option takes it: from the folder that the build runs in. */
export function fromRoot(file: string, root: Trace): string {
  return withoutRoot(file, root.setup?.root)
    .replaceAll('\\', '/')
    .replace(/^(?!\.\.\/|\/|\w:)/, './');
}

export function saveAsUtf8(file: string): Repair {
  return {
    title: `Save ${baseName(file)} as UTF-8, with no byte order mark`,
    changes: [{ type: 'recode', file }],
  };
}
