// The arguments of npm, Yarn, pnpm and Bun.
import path from 'node:path';
import { readManifest, type Manifest } from '../../source/manifest';
import type { ShellWord } from './command';
import { fileSettings, settingVariable, type Manager, type ManagerStart } from './manager-settings';
import { selectMembers, type FilterSyntax } from './member-filters';
import { workspaceAround } from './workspaces';

const FOLDER_FLAG = /^(--prefix|--cwd|--dir|-C)$/;
const MEMBER_FLAG = /^(--workspace|-w|--filter(-prod)?|-F)$/;
/**
 * Each package manager's flags that select every package of the workspace, and those that select
 * its root.
 */
const EVERY_MEMBER_FLAG: Partial<Record<Manager, RegExp>> = {
  npm: /^(--?ws|--workspaces)$/,
  pnpm: /^(-r|--recursive|--parallel|recursive|multi|m)$/,
  bun: /^--workspaces$/,
};
const ROOT_FLAG: Partial<Record<Manager, RegExp>> = {
  pnpm: /^(-w|--workspace-root)$/,
  berry: /^(-T|--top-level)$/,
};
/** The package managers' other flags that take the next word as their value. */
const TAKES_VALUE =
  /^--(loglevel|reporter|registry|cache(-folder)?|(user|global)config|script-shell|node-options|logs-(dir|max)|omit|include|only|tag|otp|scope|access|before|location|depth|name|message|os|cpu|libc|(https-|no)?proxy|ca(file)?|maxsockets|user-agent|umask|package|mutex|modules-folder|network-\w+|workspace-concurrency|elide-lines)$/;
/**
 * Switches that are known not to change how scripts run. npm needs no such list, since it treats
 * any long flag as a setting.
 */
const HARMLESS_SWITCH =
  /^--(no-)?(aggregate-output|bail|color|emoji|fail-if-no-match|frozen-lockfile|if-present|ignore-(engines|scripts)|include-workspace-root|non-interactive|(prefer-)?offline|progress|report-summary|reporter-hide-prefix|reverse|sequential|sort|stream|use-stderr)$/;
const SHORT_FLAGS: Record<string, string | undefined> = {
  '-s': '--loglevel=silent',
  '--silent': '--loglevel=silent',
  '-q': '--loglevel=warn',
  '--quiet': '--loglevel=warn',
  '-d': '--loglevel=info',
  '--verbose': '--loglevel=verbose',
  '-y': '--yes',
  '-iwr': '--include-workspace-root',
};
const FILTER_SYNTAX: Record<Manager, FilterSyntax> = {
  npm: 'npm',
  node: 'npm',
  pnpm: 'pnpm',
  bun: 'pnpm',
  yarn: 'yarn',
  berry: 'yarn',
};

export interface ManagerFlags {
  operands: ShellWord[];
  /** The variables that the flags set. */
  settings: Record<string, string>;
  start: ManagerStart;
  /** The packages that the command runs in. Absent if no flag names any. */
  packages?: Manifest[];
  isFiltered: boolean;
  /** False if a flag or a filter may mean something that we do not know. */
  isUnderstood: boolean;
}

export function isVerb(word: ShellWord | undefined): boolean {
  return /^(run(-script)?|exec|x|dlx)$/.test(word?.value ?? '');
}

export function readManagerFlags(
  words: ShellWord[],
  manager: Manager,
  folder: string,
): ManagerFlags {
  const settings: Record<string, string> = {};
  let start: ManagerStart | undefined;
  let filters: string[] | undefined;
  let isAtRoot = false;
  let isUnderstood = true;
  const operands: ShellWord[] = [];
  const rest = [...words];
  const isYarn = manager === 'yarn' || manager === 'berry';
  // npm reads flags up to `--`. The others pass on everything after the script's name.
  const isPastScriptName = () => manager !== 'npm' && operands.length > Number(isVerb(operands[0]));

  while (!isPastScriptName() && rest[0] && rest[0].value !== '--') {
    const [word = rest[0]] = rest.splice(0, 1);
    const written = (SHORT_FLAGS[word.value] ?? word.value).replace(/^--config\./, '--');
    const [flag = '', inline] = written.split(/=(.*)/s);
    const value = () => inline ?? rest.shift()?.value ?? '';
    if (!flag.startsWith('-') && operands.length > 0) operands.push(word);
    else if (EVERY_MEMBER_FLAG[manager]?.test(flag)) {
      if (inline !== 'false') filters ??= [];
    } else if (ROOT_FLAG[manager]?.test(flag)) isAtRoot = true;
    else if (FOLDER_FLAG.test(flag)) {
      start = { folder: path.resolve(folder, value()), isPrefix: true };
    } else if (MEMBER_FLAG.test(flag) || (isYarn && flag === 'workspace')) {
      filters = [...(filters ?? []), value()];
    } else if (flag.startsWith('--')) {
      const given = TAKES_VALUE.test(flag) ? value() : (inline ?? 'true');
      const isOff = flag.startsWith('--no-') || given === 'false';
      settings[settingVariable(flag.replace(/^--(no-)?/, ''))] = isOff ? '' : given;
      isUnderstood &&= manager === 'npm' || TAKES_VALUE.test(flag) || HARMLESS_SWITCH.test(flag);
    } else if (flag.startsWith('-')) isUnderstood = false;
    else operands.push(word);
  }
  // pnpm and Yarn 2 or later pass a `--` after the script's name on to the script.
  const keepsDashes = (manager === 'pnpm' || manager === 'berry') && isPastScriptName();
  operands.push(...rest.slice(Number(rest[0]?.value === '--' && !keepsDashes)));

  const read = { operands, settings, start: start ?? { folder }, isFiltered: !!filters };
  const from = read.start.folder;
  const manifestsIn = (it: string) => [readManifest(it) ?? []].flat();
  const root = () => manifestsIn(workspaceAround(from).root);
  if (!filters) {
    return { ...read, isUnderstood, packages: isAtRoot ? root() : start && manifestsIn(from) };
  }
  const { members, isSure } = selectMembers(from, filters, FILTER_SYNTAX[manager]);
  const { project, workspace } = fileSettings(manager, read.start, process.env);
  const hasRoot = { ...project, ...workspace, ...settings }.npm_config_include_workspace_root;
  const packages = [...(isAtRoot || hasRoot === 'true' ? root() : []), ...members];
  return { ...read, packages, isUnderstood: isUnderstood && isSure };
}
