// Reads a repository's history. No command here changes the working tree or the index.
import { spawnSync } from 'node:child_process';
import path from 'node:path';
import { FailureError } from '../../model/failure';
import { realPathOf } from '../../source/files';

export interface Revision {
  /** As the user wrote it. */
  name: string;
  id: string;
  /** The repository's root folder. */
  top: string;
}

/** With these, git neither refreshes the index nor starts a program that the repository names. */
const READ_ONLY = [
  '--no-optional-locks',
  '--literal-pathspecs',
  '-c',
  'diff.autoRefreshIndex=false',
  '-c',
  'core.fsmonitor=false',
  '-c',
  'log.showSignature=false',
];

const unusable = (message: string, hint: string) =>
  new FailureError({ kind: 'usage', code: 'no-revision', message, hint });

/** Runs git, and returns its output. Undefined if git fails. */
function git(cwd: string, args: string[], input?: string): Buffer | undefined {
  const { error, status, stdout } = spawnSync('git', [...READ_ONLY, ...args], {
    cwd,
    input,
    maxBuffer: Infinity,
    windowsHide: true,
  });
  if (error) {
    throw unusable(
      `git could not be started: ${error.message}.`,
      'Install git, or compare with a file from diff --save.',
    );
  }
  return status === 0 ? stdout : undefined;
}

const textOf = (cwd: string, ...args: string[]) => git(cwd, args)?.toString().replace(/\n$/, '');
const listOf = (cwd: string, ...args: string[]) =>
  textOf(cwd, ...args)
    ?.split('\0')
    .filter(Boolean) ?? [];

export function findRevision(folder: string, name: string): Revision {
  const top = textOf(folder, 'rev-parse', '--show-toplevel');
  if (top === undefined) {
    throw unusable(
      `${folder} is in no git repository, so there is no ${name} to compare with.`,
      'Run diff --save FILE before a change, and diff FILE after it.',
    );
  }
  // No revision starts with a dash, and git would take one for a flag.
  const id = name.startsWith('-')
    ? undefined
    : textOf(top, 'rev-parse', '--verify', '--quiet', `${name}^{commit}`);
  if (id !== undefined && /^[\da-f]+$/.test(id)) {
    return { name, id, top: realPathOf(path.resolve(top)) };
  }
  if (textOf(top, 'rev-parse', '--is-shallow-repository') === 'true') {
    throw unusable(
      `This is a shallow clone, and its history does not have "${name}".`,
      'Fetch more of it, as with git fetch --unshallow.',
    );
  }
  const isEmpty = textOf(top, 'rev-parse', '--verify', '--quiet', 'HEAD') === undefined;
  throw unusable(
    isEmpty
      ? 'The repository has no commit yet.'
      : `"${name}" is neither a revision of this repository nor a file.`,
    'Name a commit, a branch or a tag, or a saved file.',
  );
}

/** The files that may differ between a revision and the working tree, including untracked files. */
export function changedSince({ id, top }: Revision): string[] {
  const tracked = listOf(
    top,
    'diff',
    '--name-only',
    '-z',
    '--no-renames',
    '--ignore-submodules',
    id,
    '--',
  );
  const untracked = listOf(
    top,
    'ls-files',
    '-z',
    '--others',
    '--exclude-standard',
    '--exclude=node_modules',
  );
  return [...new Set([...tracked, ...untracked])].map((it) => path.join(top, it));
}

/** The bytes of each file at a revision. A file that did not exist then is left out. */
export function contentsAt({ id, top }: Revision, files: string[]): Map<string, Buffer> {
  const named = files.filter((it) => !it.includes('\n'));
  const input = named
    .map((it) => `${id}:${path.relative(top, it).replaceAll(path.sep, '/')}\n`)
    .join('');
  const output = git(top, ['cat-file', '--batch'], input);
  if (!output) {
    throw unusable(`git could not read the files of ${id}.`, 'Check the repository with git fsck.');
  }
  const contents = new Map<string, Buffer>();
  let at = 0;
  for (const file of named) {
    const start = output.indexOf('\n', at) + 1;
    const [, type, size] =
      /^[\da-f]+ (\w+) (\d+)\n$/.exec(output.toString('latin1', at, start)) ?? [];
    at = size === undefined ? start : start + Number(size) + 1;
    if (type === 'blob') contents.set(file, output.subarray(start, at - 1));
  }
  return contents;
}

/** The last commit since the revision that has added or removed this text in a file. */
export function commitOf(
  { id, top }: Revision,
  file: string,
  text: string,
): { id: string; subject: string } | undefined {
  const [short, subject = ''] = listOf(
    top,
    'log',
    '-1',
    '--no-textconv',
    '--format=%h%x00%s',
    `-S${text}`,
    `${id}..HEAD`,
    '--',
    file,
  );
  return short === undefined ? undefined : { id: short, subject };
}

/** HEAD, the branches and the last few commits, to choose from. Empty outside a repository. */
export function revisionsOnOffer(folder: string): { name: string; subject: string }[] {
  const rowsOf = (...args: string[]) =>
    (textOf(folder, ...args)?.split('\n') ?? []).filter(Boolean).map((line) => {
      const [name = '', subject = ''] = line.split('\0');
      return { name, subject };
    });
  try {
    const [head, ...earlier] = rowsOf('log', '-15', '--format=%h%x00%s');
    const branches = rowsOf(
      'for-each-ref',
      '--count=15',
      '--sort=-committerdate',
      '--format=%(refname:short)%00%(subject)',
      'refs/heads',
    );
    return head ? [{ ...head, name: 'HEAD' }, ...branches, ...earlier] : [];
  } catch (error) {
    if (error instanceof FailureError) return [];
    throw error;
  }
}
