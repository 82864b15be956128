// Works out how little of an app must be compiled to show one file.
import path from 'node:path';
import type { Mention } from '../../model/search';
import { filesBelow, readText } from '../../source/files';
import { isInside } from '../../source/paths';
import { untracked } from '../recorder/untracked';
import { isSheet } from './sheets';

/** An empty scope is the whole app. */
export interface Scope {
  /** The files of the only routes to compile. */
  routes?: string[];
  /** A file that no style sheet leads to, so that the other sheets may be left empty. */
  onlyFor?: string;
  /** Nor is it a sheet, or imports one, so that a sheet may be a stub in place of CSS. */
  needsNoCss?: boolean;
}

export interface RouteFolders {
  app?: string;
  pages?: string;
}

const MOST_IMPORTERS = 200;
const ROUTE = /^(page|route)\./;
/** Next.js imports these for each page in their folder and below it. */
const AROUND_PAGES = /^(layout|template|default|loading|error|not-found|forbidden|unauthorized)\./;
/** Next.js imports these by rules of its own. */
const IMPORTED_BY_NEXT =
  /^(mdx-components|_app|_document|_error|global-\w+|sitemap|robots|manifest|(apple-|fav)?icon|\w+-image)[.\d-]/;

/** Follows the project's text from the file up to the routes. */
export async function scopeFor(
  file: string,
  folders: RouteFolders,
  whoMentions: (file: string) => Promise<Mention[]>,
): Promise<Scope> {
  const importers = new Set([file]);
  let onlyFor: string | undefined = file;
  for (const each of importers) {
    if (importers.size > MOST_IMPORTERS || IMPORTED_BY_NEXT.test(path.basename(each))) {
      return { onlyFor: each === file ? undefined : onlyFor };
    }
    const mentions = await whoMentions(each);
    if (each === file && mentions.some((it) => isSheet(it.file))) onlyFor = undefined;
    for (const mention of mentions) importers.add(mention.file);
  }
  const routes = [...new Set([...importers].flatMap((it) => routesOf(it, folders)))];
  if (routes.length === 0) return { onlyFor };
  const text = untracked(() => readText(file)) ?? '';
  const needsNoCss = onlyFor !== undefined && !isSheet(file) && !/\.(p?css|s[ac]ss)\b/.test(text);
  return { onlyFor, routes, needsNoCss };
}

function routesOf(file: string, { app, pages }: RouteFolders): string[] {
  if (pages !== undefined && isInside(pages, file)) return [file];
  if (app === undefined || !isInside(app, file)) return [];
  const candidates = AROUND_PAGES.test(path.basename(file))
    ? untracked(() => filesBelow(path.dirname(file)))
    : [file];
  return candidates.filter((it) => ROUTE.test(path.basename(it)));
}

/** What has once been compiled stays so. Where no route is added, the list is the same object. */
export function joined(before: Scope, { routes, onlyFor, needsNoCss }: Scope): Scope {
  const added = routes?.filter((it) => !before.routes?.includes(it));
  const needsNoOtherSheet =
    onlyFor !== undefined && (onlyFor === before.onlyFor || !isSheet(onlyFor));
  return {
    routes:
      added?.length === 0 ? before.routes : before.routes && added && [...before.routes, ...added],
    onlyFor: needsNoOtherSheet ? before.onlyFor : undefined,
    needsNoCss: Boolean(before.needsNoCss && needsNoCss),
  };
}
