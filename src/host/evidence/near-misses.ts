import path from 'node:path';
import type { NearMiss } from '../../model/evidence';
import { escapeRegExp } from '../../model/format';
import { ancestorsOf, isFile, namesIn, readText } from '../../source/files';

const EXTENSIONS = ['.ts', '.tsx', '.js', '.jsx', '.mjs', '.cjs', '.vue', '.svelte', '.json'];
/** The folders whose files a site commonly serves from its root. */
const SERVED_FOLDERS = ['public', 'static', 'src'];

type Found = Omit<NearMiss, 'relative'>;

/**
 * The file that a failing request nearly names. `writtenIn` has the request in its text, and
 * `folder` is where it was resolved from.
 */
export function findNearMiss(
  wanted: string,
  { writtenIn, folder, root }: { writtenIn: string; folder: string; root: string },
): NearMiss | undefined {
  const found = findFile(wanted, folder, root);
  // The loaders of sheets and pages resolve with settings of their own.
  const isScript = /\.([cm]?[jt]sx?|vue|svelte)$/.test(writtenIn);
  if (!found || !(isScript || found.how === 'case' || found.how === 'site-root')) return undefined;
  const relative = path.relative(path.dirname(writtenIn), found.file).replaceAll('\\', '/');
  return { ...found, relative: relative.replace(/^(?!\.\.\/)/, './') };
}

function findFile(wanted: string, folder: string, root: string): Found | undefined {
  if (wanted.startsWith('/')) {
    const file = SERVED_FOLDERS.map((it) => path.join(root, it, wanted)).find(isFile);
    return file === undefined ? undefined : { how: 'site-root', file };
  }
  if (!wanted.startsWith('.')) return mappedByTypeScript(wanted, folder);

  const target = path.resolve(folder, wanted);
  const completed = withExtension(target);
  if (completed !== undefined) {
    return completed === target ? undefined : { how: 'extension', file: completed };
  }
  const source = ['.$1ts', '.tsx'].map((it) => target.replace(/\.([cm]?)jsx?$/, it)).find(isFile);
  if (source !== undefined) return { how: 'compiled-name', file: source };
  const file = findInAnyCase(target);
  return file === undefined ? undefined : { how: 'case', file };
}

function withExtension(target: string): string | undefined {
  const endings = ['', ...EXTENSIONS, ...EXTENSIONS.map((it) => `${path.sep}index${it}`)];
  return endings.map((it) => target + it).find(isFile);
}

function findInAnyCase(target: string): string | undefined {
  const [top = '', ...below] = ancestorsOf(target).toReversed();
  const respelt = below.reduce((folder, each) => {
    const name = path.basename(each);
    const names = namesIn(folder).flatMap((it) =>
      EXTENSIONS.includes(path.extname(it)) ? [it, path.parse(it).name] : it,
    );
    const alike = names.find((it) => it.toLowerCase() === name.toLowerCase());
    return path.join(folder, names.includes(name) ? name : (alike ?? name));
  }, top);
  return withExtension(respelt) === undefined ? undefined : respelt;
}

/** By `paths` or `baseUrl`. A tsconfig.json may have comments, so it is searched as text. */
function mappedByTypeScript(wanted: string, folder: string): Found | undefined {
  const settings = ancestorsOf(folder)
    .flatMap((it) => ['tsconfig.json', 'jsconfig.json'].map((name) => path.join(it, name)))
    .find(isFile);
  if (settings === undefined) return undefined;
  const text = readText(settings) ?? '';
  const baseUrl = /^(?!\s*\/[/*]).*?"baseUrl"\s*:\s*"([^"]*)"/m.exec(text)?.[1];
  const paths = /"paths"\s*:\s*\{([^}]*)\}/.exec(text)?.[1] ?? '';
  const mappings = [...paths.matchAll(/"([^"]+)"\s*:\s*\[\s*"([^"]+)"/g)].flatMap(
    ([, pattern = '', to = '']) => {
      const match = new RegExp(`^${pattern.split('*').map(escapeRegExp).join('(.*)')}$`).exec(
        wanted,
      );
      return match ? { key: pattern, to: to.replace('*', () => match[1] ?? '') } : [];
    },
  );
  if (baseUrl !== undefined) mappings.push({ key: 'baseUrl', to: wanted });
  for (const { key, to } of mappings) {
    const file = withExtension(path.resolve(path.dirname(settings), baseUrl ?? '', to));
    if (file !== undefined) return { how: 'mapped', file, mapping: { settings, key } };
  }
  return undefined;
}
