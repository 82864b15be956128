// Options that a loader's schema lets through, although nothing reads them any more.
import { asRecord } from '../../model/guards';
import type { Change, ListedLoader } from '../../model/repair';
import type { Loader, Trace } from '../../model/trace';
import { firstLine, type Draft, type LoaderStep } from './detector';
import { withListed } from './repairs';

/** Before version 4, postcss-loader called such a function. Its schema still lets one through. */
export function pluginsFunctionIn(
  { name, options }: Loader,
  ...owner: string[]
): string[] | undefined {
  const { plugins } = owner.reduce((object, key) => asRecord(object[key]), asRecord(options));
  const isFunction = typeof plugins === 'string' && plugins.startsWith('[Function');
  return name === 'postcss-loader' && isFunction ? [...owner, 'plugins'] : undefined;
}

export const unwrap = (loader: ListedLoader, path: string[] | undefined): Change[] =>
  path ? [{ type: 'unwrap-option', loader, path }] : [];

export function ignoredOptions(at: LoaderStep, root: Trace): Draft[] {
  return [...ignoredPlugins(at, root), ...ignoredIncludePaths(at, root)];
}

function ignoredPlugins({ loader, stepIndex }: LoaderStep, root: Trace): Draft[] {
  const path = pluginsFunctionIn(loader, 'postcssOptions');
  if (!path) return [];
  const title = `Write ${path.join('.')} as the list that it returns`;
  return [
    {
      stepIndex,
      severity: 'warning',
      problem: `${loader.name} never calls the function in ${path.join('.')}, so none of those plugins runs.`,
      fix: `${title}.`,
      evidence: [`Its options are: ${firstLine(JSON.stringify(loader.options))}`],
      repairs: [withListed(root, loader, title, (it) => unwrap(it, path))],
    },
  ];
}

/** Sass takes any option without complaint, and its modern API has another name for this one. */
function ignoredIncludePaths({ step, stepIndex, loader }: LoaderStep, root: Trace): Draft[] {
  const { api, sassOptions } = asRecord(loader.options);
  const { includePaths, loadPaths } = asRecord(sassOptions);
  const isModern =
    typeof api === 'string' ? api !== 'legacy' : parseInt(loader.package?.version ?? '') >= 16;
  const complaint = step.errors.find((it) => it.includes("Can't find stylesheet"));
  if (!isModern || includePaths === undefined || loadPaths !== undefined || !complaint) return [];
  const [from, to] = [
    ['sassOptions', 'includePaths'],
    ['sassOptions', 'loadPaths'],
  ];
  const title = `Write ${from.join('.')} as ${to.join('.')}`;
  return [
    {
      stepIndex,
      problem: `${loader.name} uses Sass's modern API, which ignores ${from.join('.')}, so those folders are not searched.`,
      fix: `${title}.`,
      evidence: [
        firstLine(complaint),
        `Its options are: ${firstLine(JSON.stringify(loader.options))}`,
      ],
      repairs: [
        withListed(root, loader, title, (it) => [{ type: 'move-option', loader: it, from, to }]),
      ],
    },
  ];
}
