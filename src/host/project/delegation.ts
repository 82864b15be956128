import path from 'node:path';
import { escapeRegExp } from '../../model/format';
import { packageManagerOf, readManifest, type Manifest } from '../../source/manifest';
import type { Word } from './command';
import { commandsIn } from './commands';
import { scriptsOf, settingVariable } from './npm';
import { workspaceAround } from './workspaces';
import { firstOperand, programName } from './wrappers';

/** What a command hands its work to. */
export type Delegate =
  | {
      kind: 'script';
      manifest: Manifest;
      name: string;
      args: Word[];
      settings: Record<string, string>;
    }
  | { kind: 'line'; text: string }
  /** `yarn webpack` is `webpack`. */
  | { kind: 'program'; call: Word[] };

const FOLDER_FLAG = /^(--prefix|--cwd|--dir|-C)$/;
const MEMBER_FLAG = /^(--workspace|-w|--filter|-F|workspace)$/;
const CONCURRENTLY_FLAG =
  /^(-[cnmplst]|--(names|prefix(-colors|-length)?|success|max-processes|restart-\w+|hide|timestamp-format))$/;

/** Nothing for a command that does its own work. */
export function delegatesOf(
  call: Word[],
  manifest: Manifest,
  folder: string,
): Delegate[] | undefined {
  const [first, ...args] = call;
  const program = programName(first?.value ?? '');
  const after = (flag: RegExp) => args.find((_, at) => flag.test(args[at - 1]?.value ?? ''));
  const asLine = (word: Word | undefined): Delegate[] | undefined =>
    word && [{ kind: 'line', text: word.value }];

  if (/^(npm|yarn|pnpm|bun)$/.test(program)) return byManager(program, args, manifest, folder);
  if (/^"?\$\{?npm_execpath\b/.test(first?.text ?? '')) {
    return byManager(packageManagerOf(folder), args, manifest, folder);
  }
  if (program === 'node' && args[0]?.value === '--run') {
    return byManager('npm', [{ text: 'run', value: 'run' }, ...args.slice(1)], manifest, folder);
  }
  if (/^(npm-run-all2?|run-[sp])$/.test(program)) {
    return operandsOf(args, /^--(max-parallel|npm-path)$/).flatMap((it) => byPattern(it, manifest));
  }
  if (/^conc(urrently)?$/.test(program)) {
    return operandsOf(args, CONCURRENTLY_FLAG).flatMap((text): Delegate[] => {
      const short = /^(?:npm|yarn|pnpm|bun|node):(.*)/s.exec(text)?.[1];
      if (short === undefined) return [{ kind: 'line', text }];
      return byPattern(short.replace(/^(\S*?)\*+/, '$1**'), manifest);
    });
  }
  if (/^(ba|z)?sh$/.test(program)) return asLine(after(/^-\w*c$/));
  if (program === 'nodemon') return asLine(after(/^(-x|--exec)$/));
  // What cross-env-shell is given.
  return call.length === 1 && /^["'].* /.test(first?.text ?? '') ? asLine(first) : undefined;
}

function operandsOf(args: Word[], takesValue: RegExp): string[] {
  const rest = args.slice(firstOperand(args, takesValue));
  return rest[0] ? [rest[0].value, ...operandsOf(rest.slice(1), takesValue)] : [];
}

/** `build:*`, or `build:js -- --watch`. One star stops at a colon, and two do not. */
function byPattern(text: string, manifest: Manifest): Delegate[] {
  const [pattern = '', rest = ''] = text.split(/\s+(?:--(?:\s+|$))?(.*)/s);
  const expression = escapeRegExp(pattern).replaceAll('\\*\\*', '.*').replaceAll('\\*', '[^:]*');
  const args = commandsIn(`: ${rest}`, { folder: '', variables: {} })[0]?.words.slice(1) ?? [];
  return Object.keys(scriptsOf(manifest))
    .filter((name) => new RegExp(`^${expression}$`).test(name))
    .map((name) => ({ kind: 'script', manifest, name, args, settings: {} }));
}

function byManager(
  manager: string,
  words: Word[],
  own: Manifest,
  folder: string,
): Delegate[] | undefined {
  let manifest = readManifest(folder) ?? own;
  const settings: Record<string, string> = {};
  const operands: Word[] = [];
  const rest = [...words];
  const isVerb = (word: Word | undefined) => /^(run(-script)?|exec|x)$/.test(word?.value ?? '');
  // npm reads flags up to `--`. The others hand on all that follows the script's name.
  const isNamed = () => manager !== 'npm' && operands.length > Number(isVerb(operands[0]));

  for (let word = rest.shift(); word && word.value !== '--'; word = rest.shift()) {
    const [flag = '', inline] = word.value.split(/=(.*)/s);
    if (FOLDER_FLAG.test(flag) || MEMBER_FLAG.test(flag)) {
      const value = inline ?? rest.shift()?.value ?? '';
      const members = MEMBER_FLAG.test(flag) ? workspaceAround(folder) : [];
      const found =
        members.find(({ fields }) => fields.name === value) ??
        readManifest(path.resolve(folder, value));
      if (!found) return undefined;
      manifest = found;
    } else if (/^(--workspaces|-ws|-r|--recursive)$/.test(flag)) return undefined;
    else if (flag.startsWith('--')) settings[settingVariable(flag.slice(2))] = inline ?? 'true';
    else if (!flag.startsWith('-')) operands.push(word);
    if (isNamed()) break;
  }

  const verb = isVerb(operands[0]) ? operands.shift()?.value : undefined;
  const [named, ...args] = [
    ...operands,
    ...rest.slice(Number(isNamed() && rest[0]?.value === '--')),
  ];
  if (!named) return undefined;
  const name = named.value;
  const mayBeScript = verb?.startsWith('run') ?? (manager !== 'npm' || /^(start|test)$/.test(name));
  if (mayBeScript && name in scriptsOf(manifest)) {
    const given = args.slice(Number(args[0]?.value === '--'));
    return [{ kind: 'script', manifest, name, args: given, settings }];
  }
  const runsProgram = manager === 'npm' ? /^(exec|x)$/.test(verb ?? '') : true;
  return runsProgram ? [{ kind: 'program', call: [named, ...args] }] : undefined;
}
