// Finds the missing package behind a failure, and judges whether its name can be trusted.
import path from 'node:path';
import type { MissingPackage } from '../../../model/evidence';
import { isInstalled } from '../../../model/format';
import { asRecord } from '../../../model/guards';
import { knownPackages, usualLoaderFor } from '../../../model/loaders';
import type { Trace } from '../../../model/trace';
import { ancestorsOf, namesIn } from '../../../source/files';
import { readManifest } from '../../../source/manifest';
import { unfoundModuleIn } from '../check';
import { packageNameOf } from './packages';
import { looksMisspelt, nearestNames } from './spelling';

const LOADER_LIKE = /loader|plugin|@/;

interface Packages {
  installed: string[];
  /** In a `package.json` of the project. */
  listed: string[];
  known: string[];
}

/** The rest of the trace's `evidence` must have been gathered first. */
export function findMissingPackage(trace: Trace, root: string): MissingPackage | undefined {
  const { missingLoader, unresolved, blamedSetting } = trace.evidence ?? {};
  if (missingLoader) return judgeLoader(trace, root);
  const complaint = trace.steps.flatMap(({ errors }) => errors)[0] ?? '';
  // Only an import that a loader added leads to advice to install, and not one that the user wrote.
  const added = unresolved?.writtenAt ? undefined : unresolved?.package?.name;
  const unfound = packageNameOf(unfoundModuleIn(complaint) ?? '') ?? added;
  const names = [unfound ?? [], advisedIn(complaint, blamedSetting?.word)].flat();
  if (names.length === 0) return undefined;

  const packages = packagesAround(trace, root);
  return (
    names
      .filter((name) => !packages.installed.includes(name))
      .map((name) => judgeName(name, packages))
      // If the tool itself advises installing a correctly spelt package, there is nothing to add.
      .find(({ name, standing }) => name === unfound || standing === 'misspelt')
  );
}

/**
 * The names after the word "install" in a tool's error. The tool may be repeating the user's typo.
 */
function advisedIn(complaint: string, setting: string | undefined): string[] {
  const advice = /\binstall\b(.*)/i.exec(complaint)?.[1] ?? '';
  return [...advice.matchAll(/(?<=\s)(['"`]?)(@?\w[\w./-]*\w)/g)]
    .filter(([, quote, word = '']) => quote !== '' || /[-/]/.test(word) || word === setting)
    .flatMap(([, , word = '']) => packageNameOf(word) ?? []);
}

function judgeLoader(trace: Trace, root: string): MissingPackage | undefined {
  const { name: request = '', rule, searched, present } = trace.evidence?.missingLoader ?? {};
  const name = packageNameOf(request);
  const isLoaderLike = LOADER_LIKE.test(request);
  const isOwnFile = present === 'file' || /^[^/]+\.[cm]?js$|^loaders?\//.test(request);
  if (name === undefined || isOwnFile || (present && isLoaderLike)) return undefined;

  // If the request names a whole package, only loader packages are candidates, so that `sass` is
  // never advised as a loader.
  const fits = (it: string) => name !== request || LOADER_LIKE.test(it);
  const { installed, listed, known } = packagesAround(trace, root, searched);
  const packages = {
    installed: installed.filter(fits),
    listed: listed.filter(fits),
    known: known.filter(fits),
  };
  const judged = judgeName(name, packages, isLoaderLike ? [name] : [name, `${name}-loader`]);
  if (judged.standing === 'unknown' && !isLoaderLike) return { ...judged, standing: 'misspelt' };

  // scss-loader is as near to css-loader as to sass-loader, so the rule and the file decide.
  const inRule = trace.rules.find((it) => it.path === rule)?.loaders ?? [];
  const usual = usualLoaderFor(path.extname(trace.resourcePath).slice(1));
  const lacking = judged.meant.filter((it) => !inRule.includes(it.name));
  const choices = [lacking.filter((it) => it.name === usual), lacking];
  return { ...judged, meant: choices.find(({ length }) => length > 0) ?? judged.meant };
}

export function judgeName(name: string, packages: Packages, spellings = [name]): MissingPackage {
  const { installed, listed, known } = packages;
  if (listed.includes(name) && !looksMisspelt(name)) return { name, standing: 'listed', meant: [] };
  if (known.includes(name)) return { name, standing: 'known', meant: [] };

  const inProject = new Set([...installed, ...listed.filter((it) => !looksMisspelt(it))]);
  const candidates = [...new Set([...inProject, ...known])].filter((it) => it !== name);
  const meant = nearestNames(spellings, candidates)
    .slice(0, 3)
    .map((it) => ({ name: it, isInProject: inProject.has(it) }));
  const isMisspelt = meant.length > 0 || looksMisspelt(name);
  return { name, standing: isMisspelt ? 'misspelt' : 'unknown', meant };
}

/** `searched` are further folders that hold loaders, from `resolveLoader.modules`. */
export function packagesAround(
  { resourcePath }: Pick<Trace, 'resourcePath'>,
  root: string,
  searched: string[] = [],
): Packages {
  const folders = [
    ...new Set([...ancestorsOf(path.dirname(resourcePath || root)), ...ancestorsOf(root)]),
  ];
  const stores = new Set([...searched, ...folders.map((it) => path.join(it, 'node_modules'))]);
  const listed = folders
    .filter((it) => !isInstalled(it))
    .map((it) => readManifest(it)?.fields ?? {})
    .flatMap((it) => [it.dependencies, it.devDependencies, it.optionalDependencies])
    .flatMap((it) => Object.keys(asRecord(it)));
  return { installed: [...stores].flatMap(packagesIn), listed, known: knownPackages() };
}

function packagesIn(folder: string): string[] {
  return namesIn(folder)
    .filter((name) => !name.startsWith('.'))
    .flatMap((name) =>
      name.startsWith('@') ? namesIn(path.join(folder, name)).map((it) => `${name}/${it}`) : name,
    )
    .map((name) => name.replace(/(?<=loader)\.[cm]?js$/, ''));
}
