import path from 'node:path';
import type { NearMiss } from '../../../model/evidence';
import { baseName, isInstalled } from '../../../model/format';
import { knownLoader } from '../../../model/loaders';
import type { Trace } from '../../../model/trace';
import { firstLine, loaderSteps, stepAt, type Check, type FindingDrafts } from '../check';
import type { ProjectDisk } from '../disk';
import { appendOption, replaceAt } from '../edits/changes';
import { relativeTo } from '../edits/path-patterns';
import { settingToReach } from '../edits/resolve-settings';
import { MISTAKES_IN_REQUEST } from '../facts/near-misses';

interface Facts {
  /** A style sheet that a compiler did not find, since it does not search `folder`. */
  lostSheet?: { stepIndex: number; request: string; file: string; folder: string };
}

export const nearMiss: Check<Facts> = {
  code: 'near-miss',
  stage: 'imports',
  symptomOf: ['fully-specified', 'loader-options'],
  gather: (trace, disk) => ({ lostSheet: findLostSheet(trace, disk) }),
  detect(trace, root, { lostSheet }) {
    const { evidence, error, via } = trace;
    if (lostSheet) return folderNotSearched(trace, root, lostSheet);
    const { request = '', nearMiss: miss, writtenAt, asWritten } = evidence?.unresolved ?? {};
    if (!error || !miss || !writtenAt || asWritten === undefined) return [];
    const { relative } = miss;
    const isRequestAtFault = MISTAKES_IN_REQUEST.includes(miss.how) && !isInstalled(writtenAt.file);
    const rewrite = {
      ...replaceAt(`Write ${relative}`, writtenAt, asWritten, relative),
      request:
        error.kind === 'import' || via ? undefined : request.replace(asWritten, () => relative),
    };
    const setting = settingToReach(miss, root);
    const [problem, fix] = explain(miss, setting?.title);
    return {
      location: writtenAt,
      problem: `${baseName(writtenAt.file)} asks for ${asWritten}, ${problem}`,
      fix,
      suggestions: [isRequestAtFault ? rewrite : setting],
      evidence: [firstLine(error.message), `The nearest path on disk is ${miss.file}`],
    };
  },
};

function folderNotSearched(
  trace: Trace,
  root: Trace,
  lost: Required<Facts>['lostSheet'],
): FindingDrafts {
  const { stepIndex, request, file, folder } = lost;
  const at = stepAt(trace, stepIndex);
  if (!at) return [];
  const { step, loader } = at;
  const { searchedFolders: options = [] } = knownLoader(loader.name);
  const relative = relativeTo(root.setup?.root, folder);
  return {
    stepIndex,
    problem: `${loader.name} does not find ${request}, which is ${file}: that folder is not among those that it searches.`,
    fix: `Add '${relative}' to its ${options[0]?.join('.') ?? ''}, or write the path from the importing sheet.`,
    suggestions: options.map((it) => appendOption(root, loader, it, relative)),
    evidence: [firstLine(step.errors[0] ?? ''), `${file} exists`],
  };
}

/** `setting` is the title of the edit to the config that would help. */
function explain(miss: NearMiss, setting = 'Write its real name'): [problem: string, fix: string] {
  const { how, file, relative, mapping, folder } = miss;
  const extension = /\.\w+$/.exec(file)?.[0] ?? '';
  const sentences: Record<NearMiss['how'], [string, string]> = {
    extension: [
      `which is ${relative}, but ${extension} is not among the extensions that are tried.`,
      `${setting}, or write the name with its extension.`,
    ],
    'compiled-name': [
      `the name that ${relative} has once it is compiled. TypeScript understands that, and the bundler does not.`,
      `${setting}.`,
    ],
    mapped: [
      `which ${mapping?.key ?? ''} in ${mapping?.settings ?? ''} maps to ${file}. The bundler does not read that setting.`,
      `Repeat it in resolve.${mapping?.key === 'baseUrl' ? 'modules' : 'alias'}.`,
    ],
    alias:
      folder === undefined
        ? [
            `which is not a package. It would be ${file} with an alias, and the config has none for it.`,
            `${setting} to resolve.alias, or write ${relative}.`,
          ]
        : [
            `which is not a package. It is ${file}, in a folder that resolve.modules leaves out.`,
            `${setting}.`,
          ],
    'alias-target': [
      `which would be ${file}, but its alias leads to another folder.`,
      `${setting}, where more of the project's imports with that alias resolve.`,
    ],
    'relative-alias': [
      `which would be ${file}, but its alias is a relative path, which is resolved from each importing file and not from the config.`,
      `${setting}.`,
    ],
    modules: [`which is at ${file}, in a folder that resolve.modules leaves out.`, `${setting}.`],
    spelling: [
      `which is not there. A file with nearly that name is: ${relative}.`,
      `Write ${relative}, if that is what is meant.`,
    ],
    case: [
      `but the name on disk is ${relative}, which differs in upper and lower case.`,
      `Write ${relative}.`,
    ],
    'site-root': [
      `as a browser would ask the site for ${file}. The bundler looks for that path in the project's folder.`,
      `Write ${relative}. Or, if the site does serve it there, put /* webpackIgnore: true */ before it.`,
    ],
  };
  return sentences[how];
}

/**
 * The errors of Sass, which shows the failing line in a code frame, and of Less, which names the
 * file.
 */
const NOT_FOUND =
  /Can't find stylesheet[^]*?@(?:use|import|forward) +['"]([^'"]+)['"]|'([^']+)' wasn't found/;

/** A sheet that a compiler could not find, and the one folder of the project that has it. */
function findLostSheet(trace: Trace, disk: ProjectDisk): Facts['lostSheet'] {
  const failed = loaderSteps(trace).find(({ step }) => step.errors.length > 0);
  const { extensions = [], searchedFolders } = knownLoader(failed?.loader.name);
  const [, bySass, byLess] = NOT_FOUND.exec(failed?.step.errors[0] ?? '') ?? [];
  const request = bySass ?? byLess;
  if (!failed || !searchedFolders || request === undefined || /^[./]/.test(request)) {
    return undefined;
  }

  const { dir, base } = path.posix.parse(request);
  const endings = [base, `_${base}`, `${base}/index`, `${base}/_index`]
    .flatMap((name) => [name, ...extensions.map((it) => `${name}.${it}`)])
    .map((name) => path.join(path.sep, dir, name));
  const [only, another] = disk.sourceFiles.flatMap((file) => {
    const ending = endings.find((it) => file.endsWith(it));
    return ending === undefined ? [] : { file, folder: file.slice(0, -ending.length) };
  });
  return only && !another ? { stepIndex: failed.stepIndex, request, ...only } : undefined;
}
