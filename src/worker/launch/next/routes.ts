import path from 'node:path';
import { untracked } from '../../../engines/recorder/untracked';
import { requestForFile } from '../../../model/request';
import { filesBelow, isFile, readText } from '../../../source/files';

export const COMPILERS = ['client', 'server', 'edge-server'] as const;

type Entries = Record<(typeof COMPILERS)[number], Record<string, unknown>>;

const APP_FILE =
  /^(page|route|layout|template|default|loading|(global-)?(error|not-found)|forbidden|unauthorized|sitemap|robots|manifest|(apple-)?icon\d?|(opengraph|twitter)-image\d?)$/;
const ON_EDGE = /\bruntime\b\s*[=:]\s*['"](experimental-)?edge['"]/;

/**
 * Each route's own files, as entries. A build reaches them through loaders that generate a wrapper;
 * Next gives these the same layers by their names.
 */
export function entriesOf(
  app: string | undefined,
  pages: string | undefined,
  extensions: string[],
): Entries {
  const entries: Entries = { client: {}, server: {}, 'edge-server': {} };
  const routesIn = (folder: string | undefined) =>
    (folder === undefined ? [] : filesBelow(folder)).flatMap((file) => {
      const extension = extensions.find((it) => file.endsWith(`.${it}`) && !file.endsWith('.d.ts'));
      const name =
        extension &&
        path
          .relative(folder ?? '', file)
          .slice(0, -extension.length - 1)
          .replaceAll(path.sep, '/');
      return name ? [{ file, name, request: requestForFile(file) }] : [];
    });
  const isOnEdge = (file: string) => ON_EDGE.test(untracked(() => readText(file)) ?? '');

  const appFiles = routesIn(app).filter(
    ({ name }) => APP_FILE.test(path.posix.basename(name)) && !/(^|\/)_/.test(name),
  );
  for (const route of appFiles.filter(
    ({ name }) =>
      !/(layout|template|default|loading|error|found|forbidden|unauthorized)$/.test(name),
  )) {
    // A page brings the layouts above it into its own compiler.
    const isAround = ({ file, name }: typeof route) =>
      !/(page|route)$/.test(name) && route.file.startsWith(path.dirname(file) + path.sep);
    const files = [route, ...(route.name.endsWith('page') ? appFiles.filter(isAround) : [])];
    const compiler = files.some(({ file }) => isOnEdge(file)) ? 'edge-server' : 'server';
    for (const { name, request } of files) {
      entries[compiler][`app/${name}`] = { import: request, layer: 'rsc' };
    }
  }

  for (const { file, name, request } of routesIn(pages)) {
    entries[isOnEdge(file) ? 'edge-server' : 'server'][`pages/${name}`] = [request];
    if (!/^(api\/|_document$)/.test(name)) entries.client[`pages/${name}`] = [request];
  }

  const beside = path.dirname(app ?? pages ?? '');
  const compilers = {
    middleware: 'edge-server',
    proxy: 'server',
    instrumentation: 'server',
    'instrumentation-client': 'client',
  } as const;
  for (const [name, compiler] of Object.entries(compilers)) {
    const file = extensions.map((it) => path.join(beside, `${name}.${it}`)).find(isFile);
    if (file) {
      entries[compiler][name] = {
        import: requestForFile(file),
        ...(name === 'proxy' && { layer: 'middleware' }),
      };
    }
  }
  return entries;
}
