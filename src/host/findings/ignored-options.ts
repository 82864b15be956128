// Options that a loader's schema lets through, although nothing reads them any more.
import { asRecord, valueAt } from '../../model/guards';
import { knownLoader } from '../../model/loaders';
import type { Change, ListedLoader } from '../../model/repair';
import type { Loader, Trace } from '../../model/trace';
import { firstLine, type Draft, type Drafts, type LoaderStep } from './detector';
import { editLoaderEntry } from '../repairs/changes';

/** The path of a `plugins` option that is a function, which postcss-loader called before version 4. */
export function pluginsFunctionIn(
  { name, options }: Loader,
  ...owner: string[]
): string[] | undefined {
  const plugins = valueAt(options, [...owner, 'plugins']);
  const isFunction = typeof plugins === 'string' && plugins.startsWith('[Function');
  return knownLoader(name).compiler === 'PostCSS' && isFunction ? [...owner, 'plugins'] : undefined;
}

export const unwrapOption = (loader: ListedLoader, path: string[] | undefined): Change[] =>
  path ? [{ type: 'unwrap-option', loader, path }] : [];

export function ignoredOptions(at: LoaderStep, root: Trace): Draft[] {
  return [ignoredPlugins(at, root), ignoredBySass(at, root)].flat();
}

function ignoredPlugins({ loader, stepIndex }: LoaderStep, root: Trace): Drafts {
  const path = pluginsFunctionIn(loader, 'postcssOptions');
  if (!path) return [];
  const title = `Write ${path.join('.')} as the list that it returns`;
  return {
    stepIndex,
    severity: 'warning',
    problem: `${loader.name} never calls the function in ${path.join('.')}, so none of those plugins runs.`,
    fix: `${title}.`,
    evidence: [`Its options are: ${firstLine(JSON.stringify(loader.options))}`],
    repairs: [editLoaderEntry(root, loader, title, (it) => unwrapOption(it, path))],
  };
}

/** Sass takes any option without complaint, also one that its modern API knows by another name. */
function ignoredBySass({ step, stepIndex, loader }: LoaderStep, root: Trace): Draft[] {
  const { options } = loader;
  const complaint = step.errors.find((it) => it.includes("Can't find stylesheet"));
  if (complaint === undefined) return [];
  const { api } = asRecord(options);
  const major = parseInt(loader.package?.version ?? '');
  return (knownLoader(loader.name).movedOptions ?? []).flatMap(({ from, to, since }) => {
    const isModern = typeof api === 'string' ? api !== 'legacy' : major >= since;
    const isOnlyInOldPlace =
      valueAt(options, from) !== undefined && valueAt(options, to) === undefined;
    if (!isModern || !isOnlyInOldPlace) return [];
    const title = `Write ${from.join('.')} as ${to.join('.')}`;
    return {
      stepIndex,
      problem: `${loader.name} uses Sass's modern API, which ignores ${from.join('.')}, so those folders are not searched.`,
      fix: `${title}.`,
      evidence: [firstLine(complaint), `Its options are: ${firstLine(JSON.stringify(options))}`],
      repairs: [
        editLoaderEntry(root, loader, title, (it) => [
          { type: 'move-option', loader: it, from, to },
        ]),
      ],
    };
  });
}
