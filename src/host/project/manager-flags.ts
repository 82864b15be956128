// The arguments of npm, Yarn, pnpm and Bun.
import path from 'node:path';
import { readManifest, type Manifest } from '../../source/manifest';
import { isUnknown, type Word } from './command';
import { settingVariable, type Manager } from './npm';
import { selectMembers, workspaceAround } from './workspaces';

const FOLDER_FLAG = /^(--prefix|--cwd|--dir|-C)$/;
const MEMBER_FLAG = /^(--workspace|-w|--filter|-F|workspace)$/;
const EVERY_MEMBER_FLAG = /^(--?ws|--workspaces|-r|--recursive|recursive)$/;
/** The package managers' other flags that take the next word as their value. */
const TAKES_VALUE =
  /^--(loglevel|reporter|registry|cache(-folder)?|(user|global)config|script-shell|node-options|logs-(dir|max)|omit|include|only|tag|otp|scope|access|before|location|depth|name|message|os|cpu|libc|(https-|no)?proxy|ca(file)?|maxsockets|user-agent|umask|package|mutex|modules-folder|network-\w+|workspace-concurrency)$/;
const SHORT_FLAGS: Record<string, string | undefined> = {
  '-s': '--loglevel=silent',
  '--silent': '--loglevel=silent',
  '-q': '--loglevel=warn',
  '--quiet': '--loglevel=warn',
  '-d': '--loglevel=info',
  '--verbose': '--loglevel=verbose',
};

export function isVerb(word: Word | undefined): boolean {
  return /^(run(-script)?|exec|x)$/.test(word?.value ?? '');
}

/** `packages` are those that the flags name, with `undefined` for any that we cannot find or list. */
export function readManagerFlags(words: Word[], manager: Manager, folder: string) {
  const settings: Record<string, string> = {};
  const packages: (Manifest | undefined)[] = [];
  let filters: string[] | undefined;
  const operands: Word[] = [];
  const rest = [...words];
  // npm reads flags up to `--`. The others hand on all that follows the script's name.
  const isNamed = () => manager !== 'npm' && operands.length > Number(isVerb(operands[0]));

  while (!isNamed() && rest[0] && rest[0].value !== '--') {
    const [word = rest[0]] = rest.splice(0, 1);
    const [flag = '', inline] = (SHORT_FLAGS[word.value] ?? word.value).split(/=(.*)/s);
    const value = () => inline ?? rest.shift()?.value ?? '';
    if (EVERY_MEMBER_FLAG.test(flag)) filters ??= [];
    else if (flag === '-w' && manager === 'pnpm') {
      packages.push(readManifest(workspaceAround(folder).root));
    } else if (FOLDER_FLAG.test(flag)) packages.push(readManifest(path.resolve(folder, value())));
    else if (MEMBER_FLAG.test(flag)) filters = [...(filters ?? []), value()];
    else if (flag.startsWith('--no-')) settings[settingVariable(flag.slice(5))] = '';
    else if (flag.startsWith('--')) {
      const given = TAKES_VALUE.test(flag) ? value() : (inline ?? 'true');
      settings[settingVariable(flag.slice(2))] = given === 'false' ? '' : given;
    } else if (!flag.startsWith('-')) operands.push(word);
  }
  // pnpm hands a `--` after the script's name on to the script.
  const keepsDashes = manager === 'pnpm' && isNamed();
  operands.push(...rest.slice(Number(rest[0]?.value === '--' && !keepsDashes)));
  if (filters) {
    const members = filters.some(isUnknown) ? [] : selectMembers(folder, filters);
    packages.push(...(members.length > 0 ? members : [undefined]));
    if (settings.npm_config_include_workspace_root) packages.unshift(readManifest(folder));
  }
  return { operands, settings, packages, isFiltered: filters !== undefined };
}
