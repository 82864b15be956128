// Asks the project's own Browserslist which browsers a build is for.
import { createRequire } from 'node:module';
import path from 'node:path';
import type { Browsers } from '../../model/evidence';
import { installedPackageOf, isInstalled } from '../../model/format';
import { asList, asRecord, isFunction } from '../../model/guards';
import { ancestorsOf, isFile } from '../../source/files';
import { readManifest } from '../../source/manifest';
import type { Compiler } from './api';

type Browserslist = (...given: unknown[]) => unknown;

const known = new WeakMap<Compiler, Browsers | undefined>();

/** Nothing for a build that runs elsewhere, or where the project names no browsers. */
export function browsersOf(compiler: Compiler): Browsers | undefined {
  if (!known.has(compiler)) {
    known.set(compiler, runsInBrowsers(compiler) ? ask(compiler) : undefined);
  }
  return known.get(compiler);
}

function runsInBrowsers({ options, name }: Compiler): boolean {
  const { node, electron, nwjs } = asRecord(asRecord(options).externalsPresets);
  // A server at the edge is built as a worker, or as a page with only its name to tell.
  const isElsewhere = (it: unknown) =>
    it === false || /^((async-)?node|electron|nwjs|webworker)/.test(String(it));
  return (
    ![node, electron, nwjs].some(Boolean) &&
    !asList(options.target).some(isElsewhere) &&
    !/(^|[^a-z])(server|ssr)($|[^a-z])/i.test(name ?? '')
  );
}

function ask({ options, context }: Compiler): Browsers | undefined {
  // What follows the colon is a file, an environment, both, or else a query.
  const given = asList(options.target)
    .map((it) => /^browserslist:(.+)/s.exec(String(it))?.[1])
    .find((it) => it !== undefined);
  const [, named, envInFile] =
    (path.isAbsolute(given ?? '') && FILE_AND_ENV.exec(given ?? '')) || [];
  const { BROWSERSLIST, BROWSERSLIST_CONFIG } = process.env;
  const file = named ?? BROWSERSLIST_CONFIG ?? settingsFileFor(context);
  const isOwnFile = file !== undefined && !isInstalled(file);
  const isQuery = !named && given !== undefined && !(file && /^[\w-]+$/.test(given));
  if (!isOwnFile && !isQuery && !BROWSERSLIST) return undefined;
  const browserslist = loadBrowserslist(context);
  const api = browserslist as {
    loadConfig?: Browserslist;
    clearCaches?: () => void;
  };
  try {
    const where = {
      path: context,
      config: named,
      env: isQuery ? undefined : (envInFile ?? (named ? undefined : given)),
    };
    // Without a list for this environment, Browserslist would answer with its defaults.
    const queries = isQuery ? given : api.loadConfig?.(where);
    if (asList(queries).length === 0) return undefined;
    const oldest = oldestOfEach(asList(browserslist(queries, where)).map(String));
    if (isQuery) return { oldest, namedBy: isOwnFile ? 'file' : 'target', file };
    return BROWSERSLIST ? { oldest, namedBy: 'variable' } : { oldest, namedBy: 'file', file };
  } catch {
    // A list that cannot be read is the error of whichever tool needs it.
    return undefined;
  } finally {
    // Otherwise a loader would not read the list itself, and its step would not show that file.
    api.clearCaches?.();
  }
}

const FILE_AND_ENV = /^((?:\w:)?[^:]+)(?::(.+))?$/;

/** Most projects have none, and are spared the loading of Browserslist. */
function settingsFileFor(context: string): string | undefined {
  for (const folder of ancestorsOf(context)) {
    const file = ['browserslist', '.browserslistrc']
      .map((it) => path.join(folder, it))
      .find(isFile);
    const manifest = file === undefined ? readManifest(folder) : undefined;
    if (file ?? manifest?.fields.browserslist) return file ?? manifest?.path;
  }
  return undefined;
}

/** The copy that the build has loaded, or else one that the project can reach, or else ours. */
function loadBrowserslist(context: string): Browserslist {
  const loaded = Object.keys(require.cache).filter(
    (it) => it.includes('browserslist') && installedPackageOf(it)?.name === 'browserslist',
  );
  const load = createRequire(path.join(context, 'package.json'));
  const folders = loaded.slice(0, 1).flatMap((it) => installedPackageOf(it)?.folder ?? []);
  for (const request of [...folders, 'next/dist/compiled/browserslist', 'browserslist']) {
    try {
      const found: unknown = load(request);
      if (isFunction(found)) return found;
    } catch {
      continue;
    }
  }
  // Its data is large and seldom needed, so it is a bundle of its own.
  const own = createRequire(__filename)(path.join(__dirname, 'browserslist.js')) as {
    default: Browserslist;
  };
  return own.default;
}

function oldestOfEach(browsers: string[]): string[] {
  const oldest = new Map<string, string>();
  const versionOf = (browser = '') => parseFloat(browser.split(' ')[1] ?? '') || Infinity;
  for (const browser of browsers) {
    const [name = ''] = browser.split(' ');
    if (versionOf(browser) < versionOf(oldest.get(name))) oldest.set(name, browser);
  }
  return [...oldest.values()];
}
