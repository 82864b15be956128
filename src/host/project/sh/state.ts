// The shell's state, as far as it can be known from a script's text. It is used to find the
// bundler's steps, their folders and their configs. The values that a build gets come from the real
// shell.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import type { CommandArgument, Word as ShWord, WordPart } from 'unbash';
import type { ScriptGap } from '../../../model/launch';
import { isFile } from '../../../source/files';
import { fillArguments, quoted } from '../../../source/shell';
import { ANY_VARIABLE, ASSIGNMENT, isUnknown, UNKNOWN } from '../command';
import type { ScriptStart, Variables, ShellWord } from '../command';

/** Its fields are replaced and never changed in place, so a shallow copy acts as a subshell. */
export interface Shell extends ScriptStart {
  /** The variables that are not exported, and `$1` and the like. */
  locals: Variables;
  /** `set -a` is on. */
  exportsAll?: boolean;
  /** Whether the last command succeeded. Absent if only the shell can tell. */
  succeeded?: boolean;
  /** How many commands so far may have changed a variable or the folder. */
  changes: number;
  gaps: ScriptGap[];
}

/** The shell or the package manager sets these itself. */
const SET_ELSEWHERE =
  /^([0?$#!-]|PATH|OLDPWD|OSTYPE|RANDOM|E?UID|HOSTNAME|BASH\w*|NODE|npm_(\w*execpath|command|config_user_agent))$/;

function lookUp(name: string, { folder, variables, locals }: Shell): string | undefined {
  if (SET_ELSEWHERE.test(name)) return UNKNOWN;
  const known: Variables = { ...process.env, ...variables, PWD: folder, ...locals };
  if (/^[\d@*]+$/.test(name)) return locals[name === '*' ? '@' : name];
  return known[name] ?? variables[ANY_VARIABLE];
}

export function assign(shell: Shell, name: string, value?: string, exports = false): void {
  const isExported = exports || shell.exportsAll || name in { ...process.env, ...shell.variables };
  if (isExported) shell.variables = { ...shell.variables, [name]: value };
  shell.locals = { ...shell.locals, [name]: value };
  shell.changes++;
}

/** Sets `$1`, `$2` and so on, and `$@`. */
export function setArguments(shell: Shell, values: string[]): void {
  const named = Object.entries(shell.locals).filter(([name]) => !/^\d/.test(name));
  const numbered = values.map((value, index) => [index + 1, value] as const);
  shell.locals = { ...Object.fromEntries([...named, ...numbered]), '@': values.join(' ') };
}

export function valueOf({ text, value, parts }: ShWord, shell: Shell): string {
  const expanded = parts?.map((it) => valueOfPart(it, shell)).join('') ?? value;
  const withHome = text.startsWith('~/') ? os.homedir() + expanded.slice(1) : expanded;
  return fillArguments(withHome, shell.appended ?? []);
}

function valueOfPart(part: WordPart, shell: Shell): string {
  switch (part.type) {
    case 'DoubleQuoted':
      return part.parts.map((it) => valueOfPart(it, shell)).join('');
    case 'SimpleExpansion':
      return lookUp(part.text.slice(1), shell) ?? '';
    case 'ParameterExpansion': {
      const { parameter, operation, prefix, index } = part;
      const value = prefix || index ? UNKNOWN : lookUp(parameter, shell);
      if (!operation) return value ?? '';
      if (operation.type !== 'Default' || isUnknown(value)) return UNKNOWN;
      const { operator, operand } = operation;
      const isSet = operator.startsWith(':') ? Boolean(value) : value !== undefined;
      if (operator.endsWith('+')) return isSet ? valueOf(operand, shell) : '';
      if (isSet) return value ?? '';
      const otherwise = valueOf(operand, shell);
      if (operator.endsWith('=')) assign(shell, parameter, otherwise);
      return otherwise;
    }
    case 'CommandExpansion':
      if (/^(\$\(|`)pwd[)`]$/.test(part.text)) return shell.folder;
      return part.text.replace(/^`(.*)`$/s, '$($1)');
    case 'BraceExpansion':
      return part.text;
    default:
      return 'value' in part ? part.value : UNKNOWN;
  }
}

/**
 * Expands one word into the words that the shell makes of it. An unquoted variable is split at
 * spaces.
 */
export function expandWord(word: CommandArgument, shell: Shell): ShellWord[] {
  const { text } = word;
  if (word.type === 'Assignment') {
    const isPlain = word.value.type === 'Word' && !word.append;
    return [{ text, value: `${word.name}=${isPlain ? valueOf(word.value, shell) : UNKNOWN}` }];
  }
  const value = valueOf(word, shell);
  const splits = text === '"$@"' || /^[^'"]*\$[^'"]*$/.test(text);
  if (!splits || isUnknown(value) || /^\S+$/.test(value)) return [{ text, value }];
  return (value.match(/\S+/g) ?? []).map((field) => ({ text: quoted(field), value: field }));
}

/** Applies a shell builtin to the state. Returns false for any other command. */
export function applyBuiltin(name: string, args: string[], shell: Shell, text: string): boolean {
  const operands = args.filter((it) => !it.startsWith('-'));
  shell.succeeded = name !== 'false';
  if (name === 'test' || name === '[') {
    shell.succeeded = passesTest(name === '[' ? args.slice(0, -1) : args, shell.folder);
  } else if (/^(cd|pushd|popd)$/.test(name)) {
    const [folder = UNKNOWN] = operands;
    if (isUnknown(folder)) shell.gaps = [...shell.gaps, { kind: 'folder', text }];
    else shell.folder = path.resolve(shell.folder, folder);
    shell.changes++;
  } else if (name === 'set') {
    const allExport = /(?:^| )([-+])(?:[a-z]*a|o allexport)/.exec(args.join(' '))?.[1];
    if (allExport) shell.exportsAll = allExport === '-';
    if (args.includes('--')) setArguments(shell, args.slice(args.indexOf('--') + 1));
  } else if (name === 'shift') {
    const rest = shell.locals['@']?.split(' ').slice(Number(args[0] ?? 1));
    setArguments(shell, rest ?? []);
  } else if (/^(export|local|readonly|declare|typeset|unset|read)$/.test(name)) {
    const exports = name === 'export' || args.includes('-x');
    for (const operand of operands) {
      const [, variable = operand, given] = ASSIGNMENT.exec(operand) ?? [];
      const value = name === 'read' ? UNKNOWN : (given ?? lookUp(variable, shell));
      if (isUnknown(variable)) assign(shell, ANY_VARIABLE, UNKNOWN, true);
      else assign(shell, variable, name === 'unset' ? undefined : value, exports);
    }
  } else return /^(:|true|false|break|continue|ulimit|umask|shopt)$/.test(name);
  return true;
}

/** Evaluates a `test` command. Undefined if only the shell can tell. */
function passesTest(args: string[], folder: string): boolean | undefined {
  const [first = '', second = '', third] = args;
  if (args.some(isUnknown) || args.length > 4) return undefined;
  if (args.length <= 1) return first !== '';
  if (args.length === 3 && /^!?=$/.test(second)) return (first === third) === (second === '=');
  if (first === '!') return not(passesTest(args.slice(1), folder));
  if (args.length > 2) return undefined;
  if (first === '-n' || first === '-z') return (second === '') === (first === '-z');
  if (!/^-[def]$/.test(first) || /[*?]/.test(second)) return undefined;
  const file = path.resolve(folder, second);
  const exists = second !== '' && fs.existsSync(file);
  return exists && (first === '-e' || isFile(file) === (first === '-f'));
}

export function not(condition: boolean | undefined): boolean | undefined {
  return condition === undefined ? undefined : !condition;
}
