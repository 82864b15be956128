import picomatch from 'picomatch';
import type { ScriptGap } from '../../model/launch';
import { readManifest, type Manifest } from '../../source/manifest';
import { quoted } from '../../source/shell';
import { isUnknown, type ShellWord } from './command';
import { readScript } from './read-script';
import { isVerb, readManagerFlags, type ManagerFlags } from './manager-flags';
import type { Manager } from './manager-settings';
import { managerIn, scriptsOf, type ScriptCall } from './npm';
import { runOf } from './runners';
import type { RunnerTasks } from './runners/tasks';
import { yarnRun } from './runners/yarn';
import { firstOperand, programName } from './wrappers';

/** What a command runs in turn, as `npm run build` runs a script. */
export type Delegate =
  | { kind: 'script'; call: ScriptCall; name: string; args: ShellWord[] }
  /** Text for a shell. With `call`, it runs in that package's folder. */
  | { kind: 'line'; text: string; args: ShellWord[]; shell?: string; call?: ScriptCall }
  /** Another program: `yarn webpack` runs `webpack`. */
  | { kind: 'program'; words: ShellWord[] }
  /** Scripts that we cannot list, such as those that Rush picks, or that we may have listed wrongly. */
  | { kind: 'unfollowed'; gap: ScriptGap['kind'] };

/** Where a command runs, and which package manager has started its script. */
interface Caller {
  folder: string;
  manifest: Manifest;
  manager: Manager;
}

const UNFOLLOWED: Delegate[] = [{ kind: 'unfollowed', gap: 'scripts' }];
const PARTLY_FOLLOWED: Delegate[] = [{ kind: 'unfollowed', gap: 'arguments' }];
const CONCURRENTLY_FLAG =
  /^(-[cnmplst]|--(names|name-separator|prefix(-colors|-length)?|success|max-processes|restart-\w+|hide|timestamp-format|kill-(signal|timeout)|default-input-target|teardown))$/;

const wordOf = (value: string): ShellWord => ({ text: quoted(value), value });

/** What a command delegates to. Undefined for a command that does its own work. */
export function delegatesOf(words: ShellWord[], caller: Caller): Delegate[] | undefined {
  const [first, ...args] = words;
  const { folder, manager } = caller;
  const values = args.map(({ value }) => value);
  const program = programName(first?.value ?? '');
  const after = (flag: RegExp) => values.findIndex((_, at) => flag.test(values[at - 1] ?? ''));

  const run = runOf(program, args, folder);
  if (run) return byRun(run, folder);
  if (/^(npm|yarn|pnpm|bun)$/.test(program)) {
    return byManager(args, { ...caller, manager: managerIn(folder, program) });
  }
  if (/^"?\$\{?npm_execpath\b/.test(first?.text ?? '')) return byManager(args, caller);
  if (program === 'node' && values[0] === '--run') {
    return byManager([wordOf('run'), ...args.slice(1)], { ...caller, manager: 'node' });
  }
  if (/^(npm-run-all2?|run-[sp])$/.test(program)) {
    const settings = args.filter(({ value }) => /^--(?!npm-path|max-parallel)[^:=]+=/.test(value));
    return tasksIn(args, /^--(max-parallel|npm-path)$/).flatMap((task) =>
      byPattern(task, settings, { ...caller, manager: manager === 'node' ? 'npm' : manager }),
    );
  }
  if (/^conc(urrently)?$/.test(program)) {
    const passesArguments = values.some((it) => /^(-P|--passthrough-arguments)$/.test(it));
    const own = passesArguments ? args : args.filter(({ value }) => value !== '--');
    return tasksIn(own, CONCURRENTLY_FLAG, passesArguments).flatMap((it) =>
      byConcurrently(it, caller),
    );
  }
  if (/^(ba|da|z)?sh$/.test(program)) {
    // The word after the text is its `$0`, which we cannot set, and the rest are `$1` and so on.
    const at = after(/^-\w*c$/);
    const text = values[at];
    if (text === undefined || /\$\{?0/.test(text)) return undefined;
    const given = args
      .slice(at + 2)
      .map(({ value }) => (isUnknown(value) ? `"${value}"` : quoted(value)));
    const setUp = given.length > 0 ? `set -- ${given.join(' ')}; ` : '';
    return [{ kind: 'line', text: setUp + text, args: [], shell: program }];
  }
  // A single quoted word with spaces is a command line, as cross-env-shell takes it.
  const isLine =
    words.length === 1 && /^["'].* /.test(first?.text ?? '') && first?.text !== first?.value;
  const text = program === 'nodemon' ? values[after(/^(-x|--exec)$/)] : isLine && first?.value;
  return text ? [{ kind: 'line', text, args: [] }] : undefined;
}

/**
 * A runner's operands. Placeholders such as `{1}` and `{@}` are filled from the arguments after
 * `--`.
 */
function tasksIn(args: ShellWord[], takesValue: RegExp, hasPlaceholders = true): string[] {
  const dashes = args.findIndex(({ value }) => value === '--');
  const given = dashes < 0 ? [] : args.slice(dashes + 1).map(({ value }) => value);
  const asText = (value: string) => (isUnknown(value) ? `"${value}"` : quoted(value));
  const defaults = new Map<string, string>();
  const fill = (_: string, id: string, operator?: string, otherwise?: string) => {
    if (id === '@') return given.map(asText).join(' ');
    if (operator === ':=' && otherwise) defaults.set(id, otherwise);
    const value =
      id === '*' ? given.join(' ') : (given[Number(id) - 1] ?? otherwise ?? defaults.get(id));
    return value === undefined ? '' : asText(value);
  };
  const tasks = operandsOf(dashes < 0 ? args : args.slice(0, dashes), takesValue);
  if (!hasPlaceholders) return tasks;
  return tasks
    .flatMap((it) =>
      it.includes('{%}') ? given.map((_, at) => it.replace('{%}', `{${at + 1}}`)) : it,
    )
    .map((it) => it.replace(/\{([@*]|\d+)(?:(:[-=])([^}]*))?\}/g, fill));
}

function operandsOf(args: ShellWord[], takesValue: RegExp): string[] {
  const rest = args.slice(firstOperand(args, takesValue));
  return rest[0] ? [rest[0].value, ...operandsOf(rest.slice(1), takesValue)] : [];
}

/**
 * A task of concurrently. `npm:js` is short for `npm run js`, a `*` also matches colons, and `(!x)`
 * leaves names out.
 */
function byConcurrently(task: string, { folder, manifest }: Caller): Delegate[] {
  const text = task.replace(/^(npm|yarn|pnpm|bun):/, '$1 run ').replace(/^node:/, 'node --run ');
  const [, runner, start = '', end = '', omitted, rest] =
    /^(\w+ (?:--)?run) ([^\s*]*)\*([^\s(]*)(?:\(!([^)]+)\))?(.*)/s.exec(text) ?? [];
  if (runner === undefined) return [{ kind: 'line', text, args: [] }];
  return Object.keys(scriptsOf(readManifest(folder) ?? manifest))
    .filter((name) => name.startsWith(start) && name.slice(start.length).endsWith(end))
    .filter((name) => !omitted?.split('|').some((it) => name.includes(it)))
    .map((name) => ({ kind: 'line', text: `${runner} ${name}${rest}`, args: [] }));
}

/**
 * A task of npm-run-all: `build:*`, or `build:js -- --watch`. In its globs, a colon separates as a
 * slash does in a path.
 */
function byPattern(task: string, settings: ShellWord[], caller: Caller): Delegate[] {
  const { folder, manifest } = caller;
  const [pattern = '', rest = ''] = task.trim().split(/\s+(.*)/s);
  const args = readScript(`run ${rest}`, { folder, variables: {} }).commands[0]?.words.slice(1);
  const asPath = (name: string) => name.replaceAll(':', '/');
  const names = Object.keys(scriptsOf(readManifest(folder) ?? manifest)).filter(
    (name) =>
      pattern !== '' && picomatch.isMatch(asPath(name), asPath(pattern), { nonegate: true }),
  );
  if (isUnknown(pattern) || pattern.startsWith('!') || !args) return UNFOLLOWED;
  return names.flatMap(
    (name) => byManager([wordOf('run'), ...settings, wordOf(name), ...args], caller) ?? [],
  );
}

/** The scripts that a task runner runs. A package without the script is skipped. */
function byRun({ tasks, isUnderstood, readsEnvFile }: RunnerTasks, folder: string): Delegate[] {
  const manager = managerIn(folder);
  const scripts = tasks
    .filter(({ manifest, script }) => script in scriptsOf(manifest))
    .map(({ manifest, script, args }): Delegate => {
      return { kind: 'script', call: { manager, manifest }, name: script, args };
    });
  if (scripts.length === 0) return UNFOLLOWED;
  if (readsEnvFile) scripts.push({ kind: 'unfollowed', gap: 'variables' });
  return isUnderstood ? scripts : [...scripts, ...PARTLY_FOLLOWED];
}

function byManager(words: ShellWord[], caller: Caller): Delegate[] | undefined {
  const flags = readManagerFlags(words, caller.manager, caller.folder);
  const delegates = byOperands(flags, caller);
  const isNamed = delegates?.some(({ kind }) => kind === 'unfollowed');
  return !delegates || flags.isUnderstood || isNamed
    ? delegates
    : [...delegates, ...PARTLY_FOLLOWED];
}

function byOperands(flags: ManagerFlags, caller: Caller): Delegate[] | undefined {
  const { manager, folder } = caller;
  const { settings, start, isFiltered } = flags;
  const verb = isVerb(flags.operands[0]) ? flags.operands[0]?.value : undefined;
  const operands = flags.operands.slice(verb ? 1 : 0);
  const [named, ...args] = operands;
  if (!named) return undefined;
  const name = named.value;
  if (!verb && name === 'workspaces' && (manager === 'yarn' || manager === 'berry')) {
    const run = yarnRun(args, start.folder);
    return run && byRun(run, start.folder);
  }
  const isRun = verb?.startsWith('run') ?? false;
  const mayBeScript = isRun || (!verb && (manager !== 'npm' || /^(start|test)$/.test(name)));
  const isManagersOwn = !verb && (!mayBeScript || /^(i|install|add|publish|pack)$/.test(name));
  if (isManagersOwn) return undefined;
  if (isUnknown(name)) return UNFOLLOWED;

  const runsOnlyScripts = manager === 'npm' || (manager === 'pnpm' && (isRun || isFiltered));
  // No program has a name like `build:*`, so such a name must mean scripts, in a syntax that we do
  // not know.
  const mayBeProgram = !mayBeScript || (!runsOnlyScripts && !/[:*]/.test(name));
  const mayBeMissing = 'npm_config_if_present' in settings;
  const passesOver = isFiltered && mayBeScript && (manager === 'pnpm' || manager === 'bun');
  const own = readManifest(folder) ?? caller.manifest;
  const delegates = (flags.packages ?? [own]).flatMap((manifest): Delegate[] => {
    // Yarn starts itself again in each package.
    const call = { manager, manifest, settings, start: manager === 'yarn' ? undefined : start };
    const names = mayBeScript ? scriptsNamed(name, manifest, manager) : [];
    if (names.length > 0) return names.map((it) => ({ kind: 'script', call, name: it, args }));
    if (passesOver || (mayBeMissing && !mayBeProgram)) return [];
    if (!mayBeProgram) return UNFOLLOWED;
    if (manifest === own) return [{ kind: 'program', words: operands }];
    return [{ kind: 'line', text: named.text, args, call }];
  });
  return delegates.length > 0 || mayBeMissing ? delegates : UNFOLLOWED;
}

/** pnpm also takes a regular expression, as in `pnpm run "/^build:/"`. */
function scriptsNamed(name: string, manifest: Manifest, manager: Manager): string[] {
  const names = Object.keys(scriptsOf(manifest));
  const [, source] = /^\/(.+)\/$/s.exec(name) ?? [];
  if (manager !== 'pnpm' || source === undefined) return names.filter((it) => it === name);
  try {
    return names.filter((it) => new RegExp(source).test(it));
  } catch {
    return [];
  }
}
