import type { NearMiss } from '../../model/evidence';
import { baseName, isInstalled } from '../../model/format';
import { knownLoader } from '../../model/loaders';
import type { Repair } from '../../model/repair';
import type { Trace } from '../../model/trace';
import { firstLine, loaderSteps, type Detector, type Draft, type Drafts } from './detector';
import { appendOption, relativeTo, replaceAt } from '../repairs/changes';

export const nearMiss: Detector = {
  code: 'near-miss',
  stage: 'imports',
  symptomOf: ['fully-specified', 'loader-options'],
  detect(trace, root) {
    const { evidence, error, via } = trace;
    if (evidence?.lostSheet) return folderNotSearched(trace, root);
    const { request = '', nearMiss: miss, writtenAt, asWritten } = evidence?.unresolved ?? {};
    if (!error || !miss || !writtenAt || asWritten === undefined) return [];
    const { relative } = miss;
    const rewrite: Repair | false = !isInstalled(writtenAt.file) && {
      ...replaceAt(`Write ${relative}`, writtenAt, asWritten, relative),
      request:
        error.kind === 'import' || via ? undefined : request.replace(asWritten, () => relative),
    };
    const { problem, fix, repairs } = explain(miss, rewrite, root);
    return {
      location: writtenAt,
      problem: `${baseName(writtenAt.file)} asks for ${asWritten}, ${problem}`,
      fix,
      repairs,
      evidence: [firstLine(error.message), `The nearest path on disk is ${miss.file}`],
    };
  },
};

function folderNotSearched(trace: Trace, root: Trace): Drafts {
  const { stepIndex, request = '', file = '', folder = '' } = trace.evidence?.lostSheet ?? {};
  const at = loaderSteps(trace).find((it) => it.stepIndex === stepIndex);
  if (!at) return [];
  const { step, loader } = at;
  const { searchedFolders: options = [] } = knownLoader(loader.name);
  const relative = relativeTo(root.setup?.root, folder);
  return {
    stepIndex,
    problem: `${loader.name} does not find ${request}, which is ${file}: that folder is not among those that it searches.`,
    fix: `Add '${relative}' to its ${options[0]?.join('.') ?? ''}, or write the path from the importing sheet.`,
    repairs: options.map((it) => appendOption(root, loader, it, relative)),
    evidence: [firstLine(step.errors[0] ?? ''), `${file} exists`],
  };
}

function explain(
  { how, file, relative, mapping, alias }: NearMiss,
  rewrite: Repair | false,
  { engine, setup }: Trace,
): Pick<Draft, 'problem' | 'fix' | 'repairs'> {
  const extension = /\.\w+$/.exec(file)?.[0] ?? '';
  const hasWebpack5Resolver =
    engine.name !== 'builtin' && !(engine.name === 'webpack' && engine.version < '5');
  const addAlias: Repair | undefined = alias && {
    title: `Add the alias '${alias.name}' for ${relativeTo(setup?.root, alias.target)}`,
    changes: [{ type: 'set-path', path: ['resolve', 'alias', alias.name], target: alias.target }],
  };
  switch (how) {
    case 'extension': {
      const title = `Add '${extension}' to resolve.extensions`;
      const orElse = hasWebpack5Resolver ? ['...'] : ['.wasm', '.mjs', '.js', '.json'];
      const path = ['resolve', 'extensions'];
      return {
        problem: `which is ${relative}, but ${extension} is not among the extensions that are tried.`,
        fix: `${title}, or write the name in full.`,
        repairs: [{ title, changes: [{ type: 'append-field', path, value: extension, orElse }] }],
      };
    }
    case 'compiled-name': {
      const compiled = extension.replace(/tsx?$/, 'js');
      const value = [...new Set([compiled.replace('js', 'ts'), extension, compiled])];
      const title = `Let resolve.extensionAlias map '${compiled}' to '${extension}'`;
      const path = ['resolve', 'extensionAlias', compiled];
      return {
        problem: `the name that ${relative} has once it is compiled. TypeScript understands that, and the bundler does not.`,
        fix: `${title}.`,
        repairs: [hasWebpack5Resolver && { title, changes: [{ type: 'set-field', path, value }] }],
      };
    }
    case 'mapped':
      return {
        problem: `which ${mapping?.key ?? ''} in ${mapping?.settings ?? ''} maps to ${file}. The bundler does not read that setting.`,
        fix: `Repeat it in resolve.${mapping?.key === 'baseUrl' ? 'modules' : 'alias'}.`,
        repairs: [addAlias],
      };
    case 'alias':
      return {
        problem: `which is no package. It would be ${file} with an alias, and the config has none for it.`,
        fix: `${addAlias?.title ?? ''} to resolve.alias, or write ${relative}.`,
        repairs: [addAlias],
      };
    case 'spelling':
      return {
        problem: `which is not there. A file with nearly that name is: ${relative}.`,
        fix: `Write ${relative}, if that is what is meant.`,
        repairs: [rewrite],
      };
    case 'case':
      return {
        problem: `but the name on disk is ${relative}, in another case.`,
        fix: `Write ${relative}.`,
        repairs: [rewrite],
      };
    case 'site-root':
      return {
        problem: `as a browser would ask the site for ${file}. The bundler looks for that path in the project's folder.`,
        fix: `Write ${relative}. Or, if the site does serve it there, put /* webpackIgnore: true */ before it.`,
        repairs: [rewrite],
      };
  }
}
