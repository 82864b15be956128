import type { Evidence } from '../../../model/evidence';
import type { SourceLocation } from '../../../model/failure';
import { baseName, isInstalled } from '../../../model/format';
import { LOADER_NAMES } from '../../../model/loaders';
import type { Advice, Suggestion } from '../../../model/suggestion';
import { isBuiltin, splitLoader } from '../../../model/request';
import { ruleLocation, type Trace } from '../../../model/trace';
import { readText } from '../../../source/files';
import { withLocalImports } from '../../../source/local-imports';
import { locationAt } from '../../../source/request-position';
import { firstLine, hasNotStarted, type Check, type FindingDrafts } from '../check';
import { renameAt, rewriteInRule, rewriteRequest } from '../edits/changes';
import { adviseOnPackage } from '../edits/install-advice';
import { typeForLoader } from '../edits/module-types';
import { judgeName, packagesAround } from '../facts/missing-package';
import { respelt } from '../facts/near-misses';
import { nearestNames } from '../facts/spelling';

const ORIGINS = {
  inline: 'the request',
  cli: 'the command line',
  config: 'the config',
  plugin: 'a plugin',
};

type MissingLoader = NonNullable<Evidence['missingLoader']> & { nearName?: string };

interface Facts {
  missingLoader?: MissingLoader;
  /** A misspelt loader name that keeps the config from loading. */
  misspeltInConfig?: { name: string; meant: string; location: SourceLocation };
}

export const loaderNotFound: Check<Facts> = {
  code: 'loader-not-found',
  stage: 'request',
  symptomOf: ['bang-in-path'],
  gather: (trace, disk) => ({
    missingLoader: trace.evidence?.missingLoader && withNearName(trace.evidence.missingLoader),
    misspeltInConfig: findMisspeltInConfig(trace, disk.root),
  }),
  detect(trace, root, { missingLoader, misspeltInConfig }) {
    const { missingPackage } = trace.evidence ?? {};
    if (!missingLoader) return inFailingConfig(trace, misspeltInConfig);
    const { name, origin, rule, searched, packageManager, present, nearName } = missingLoader;
    const rename = (from: string, to: string) => [
      renameAt(ruleLocation(root, rule), from, to) ?? renameInline(trace, name, from, to),
    ];

    // The config builds an absolute path from parts, so its text may have only the file name.
    const respell = (to: string) => [
      ...rename(name, to),
      rewriteInRule(root, rule, `Write ${baseName(to)}`, baseName(name), baseName(to)),
    ];
    let advice: Advice = {
      fix: 'Correct the path, or create the loader there.',
    };
    const asType = typeForLoader(trace);
    if (asType) advice = { fix: `That is a module type. ${asType.title}.`, suggestions: [asType] };
    else if (missingPackage) {
      advice = adviseOnPackage(missingPackage, {
        packageManager,
        otherwise: 'correct the name',
        rename: (to) => rename(missingPackage.name, to),
      });
      if (/^[a-z]+$/.test(name) && !name.endsWith('loader')) {
        advice.fix += ' The ending -loader is never added for you.';
      }
    } else if (nearName !== undefined) {
      advice = {
        fix: `Another loader has nearly that name. Write ${nearName}.`,
        suggestions: respell(nearName),
      };
    } else if (present === 'file') {
      const fix = `Write ./${name}: without the dot it names a package.`;
      advice = { fix, suggestions: rename(name, `./${name}`) };
    } else if (present === 'package') {
      const packageName = name.split('/', name.startsWith('@') ? 2 : 1).join('/');
      advice.fix = `${packageName} is installed. Check the path within it, and that resolveLoader.modules includes the node_modules that holds it.`;
    }
    const places = searched.length > 3 ? [...searched.slice(0, 3), 'and above'] : searched;
    return {
      ...advice,
      rule,
      problem: `The loader ${name}, named by ${rule ?? ORIGINS[origin]}, was not found. Searched: ${places.join(', ')}.`,
      evidence: searched.map((place) => `Not at ${place}`),
    };
  },
};

function inFailingConfig({ error }: Trace, misspelt: Facts['misspeltInConfig']): FindingDrafts {
  if (!misspelt) return [];
  const { name, meant, location } = misspelt;
  return {
    location,
    problem: `The config names the loader ${name}, which is not installed, and the build cannot start.`,
    fix: `The project has a package with nearly that name. Write ${meant}.`,
    suggestions: [renameAt(location, name, meant)],
    evidence: [firstLine(error?.message ?? '')],
  };
}

function renameInline(
  trace: Trace,
  loader: string,
  from: string,
  to: string,
): Suggestion | undefined {
  return rewriteRequest(trace, `Write ${to}`, (request) => ({
    ...request,
    loaders: request.loaders.map((it) =>
      splitLoader(it.text).path === loader ? { ...it, text: it.text.replace(from, () => to) } : it,
    ),
  }));
}

/**
 * A config that resolves its loaders itself, or a plugin that looks for one in the rules, fails
 * before any file is built. So the config's text is searched for a typo of an installed package's
 * name.
 */
function findMisspeltInConfig(trace: Trace, root: string): Facts['misspeltInConfig'] {
  const { error, setup } = trace;
  if (!hasNotStarted(trace) || setup?.config === undefined || isInstalled(setup.config)) {
    return undefined;
  }
  const packages = packagesAround(trace, root);
  for (const file of withLocalImports(setup.config)) {
    const text = readText(file) ?? '';
    for (const { 1: name = '', index } of text.matchAll(/['"`]([a-z][\w]*-[\w-]+)['"`]/g)) {
      if (packages.installed.includes(name)) continue;
      const meant = judgeName(name, packages).meant.find((it) => it.isInProject)?.name ?? '';
      // The error must mention the name, in either spelling.
      const isBlamed = [name, meant].some((it) => error?.message.includes(it));
      if (meant.endsWith('loader') && isBlamed) {
        return { name, meant, location: locationAt(file, text, index) };
      }
    }
  }
  return undefined;
}

/** Adds the name of a file, or of a built-in loader, that is nearly the missing loader's name. */
function withNearName(missing: MissingLoader): MissingLoader {
  const { name, searched } = missing;
  const builtins = LOADER_NAMES.filter((it) => isBuiltin(it) && it !== name);
  return { ...missing, nearName: respelt(name, searched[0]) ?? nearestNames([name], builtins)[0] };
}
