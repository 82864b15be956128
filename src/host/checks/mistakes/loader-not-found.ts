import { baseName } from '../../../model/format';
import type { Remedy, Repair } from '../../../model/repair';
import { splitLoader } from '../../../model/request';
import { ruleLocation, type Trace } from '../../../model/trace';
import { firstLine, type Detector, type Drafts } from '../check';
import { adviseOnPackage } from '../edits/install-advice';
import { renameAt, rewriteInRule, rewriteRequest } from '../edits/changes';
import { typeForLoader } from '../edits/module-types';

const ORIGINS = {
  inline: 'the request',
  cli: 'the command line',
  config: 'the config',
  plugin: 'a plugin',
};

export const loaderNotFound: Detector = {
  code: 'loader-not-found',
  stage: 'request',
  symptomOf: ['bang-in-path'],
  detect(trace, root) {
    const { missingLoader, missingPackage } = trace.evidence ?? {};
    if (!missingLoader) return inFailingConfig(trace);
    const { name, origin, rule, searched, packageManager, present, nearName } = missingLoader;
    const rename = (from: string, to: string) => [
      renameAt(ruleLocation(root, rule), from, to) ?? renameInline(trace, name, from, to),
    ];

    // An absolute path is put together in the config, where only its last part may be written.
    const respell = (to: string) => [
      ...rename(name, to),
      rewriteInRule(root, rule, `Write ${baseName(to)}`, baseName(name), baseName(to)),
    ];
    let remedy: Remedy = {
      fix: 'Correct the path, or create the loader there.',
    };
    const asType = typeForLoader(trace);
    if (asType) remedy = { fix: `That is a module type. ${asType.title}.`, repairs: [asType] };
    else if (missingPackage) {
      remedy = adviseOnPackage(missingPackage, {
        packageManager,
        otherwise: 'correct the name',
        rename: (to) => rename(missingPackage.name, to),
      });
      if (/^[a-z]+$/.test(name) && !name.endsWith('loader')) {
        remedy.fix += ' The ending -loader is never added for you.';
      }
    } else if (nearName !== undefined) {
      remedy = {
        fix: `Another loader has nearly that name. Write ${nearName}.`,
        repairs: respell(nearName),
      };
    } else if (present === 'file') {
      const fix = `Write ./${name}: without the dot it names a package.`;
      remedy = { fix, repairs: rename(name, `./${name}`) };
    } else if (present === 'package') {
      const packageName = name.split('/', name.startsWith('@') ? 2 : 1).join('/');
      remedy.fix = `${packageName} is installed. Check the path within it, and that resolveLoader.modules includes the node_modules that holds it.`;
    }
    const places = searched.length > 3 ? [...searched.slice(0, 3), 'and above'] : searched;
    return {
      ...remedy,
      rule,
      problem: `The loader ${name}, named by ${rule ?? ORIGINS[origin]}, was not found. Searched: ${places.join(', ')}.`,
      evidence: searched.map((place) => `Not at ${place}`),
    };
  },
};

function inFailingConfig({ evidence, error }: Trace): Drafts {
  if (!evidence?.misspeltInConfig) return [];
  const { name, meant, location } = evidence.misspeltInConfig;
  return {
    location,
    problem: `The config names the loader ${name}, which is not installed, and the build cannot start.`,
    fix: `The project has a package with nearly that name. Write ${meant}.`,
    repairs: [renameAt(location, name, meant)],
    evidence: [firstLine(error?.message ?? '')],
  };
}

function renameInline(trace: Trace, loader: string, from: string, to: string): Repair | undefined {
  return rewriteRequest(trace, `Write ${to}`, (request) => ({
    ...request,
    loaders: request.loaders.map((it) =>
      splitLoader(it.text).path === loader ? { ...it, text: it.text.replace(from, () => to) } : it,
    ),
  }));
}
