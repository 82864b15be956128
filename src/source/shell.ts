import fs from 'node:fs';
import path from 'node:path';
import { SESSION_FILES, type ShellLine } from '../model/launch';
import { ancestorsOf } from './files';

const IS_WINDOWS = process.platform === 'win32';

/** The word after the worker's script that makes it run a step's next line. */
export const RELAY = '--relay';

/** Stands in a line's text for the command that runs the line with this index. */
export const relayPlaceholder = (index: number) => `__loader_chain_relay_${index}__`;

/** Stand in a line's text for the arguments that npm appends to the script. */
export function argumentPlaceholders(count: number): string[] {
  const name = (index: number) => (index === count - 1 ? 'rest' : 'arg');
  return Array.from({ length: count }, (_, index) => `__loader_chain_${name(index)}_${index}__`);
}

/** The last placeholder takes all that are left, since the shell may make more words than we saw. */
export function fillArguments(text: string, args: string[]): string {
  return text.replace(/__loader_chain_(arg|rest)_(\d+)__/g, (_, name: string, index: string) =>
    args.slice(Number(index), name === 'arg' ? Number(index) + 1 : undefined).join(' '),
  );
}

export function quoted(word: string): string {
  if (IS_WINDOWS) return `"${word.replaceAll('"', '""')}"`;
  return `'${word.replaceAll("'", "'\\''")}'`;
}

/** Writes a program that runs these words, and then its own arguments. */
export function writeProgram(file: string, words: string[]): void {
  const command = words.map(quoted).join(' ');
  fs.writeFileSync(file, `#!/bin/sh\nexec ${command} "$@"\n`, { mode: 0o700 });
  if (IS_WINDOWS) fs.writeFileSync(`${file}.cmd`, `@${command} %*\r\n`);
}

export function pathVariableIn(env: NodeJS.ProcessEnv): string {
  return Object.keys(env).find((key) => key.toUpperCase() === 'PATH') ?? 'PATH';
}

/** `env` as npm changes it for a script of the package in `folder`. */
export function scriptEnvironment(
  env: NodeJS.ProcessEnv,
  { folder, variables, inherits }: Pick<ShellLine, 'folder' | 'variables' | 'inherits'>,
  session: string,
): NodeJS.ProcessEnv {
  if (folder === undefined) return env;
  const key = pathVariableIn(env);
  const programs = ancestorsOf(folder).map((it) => path.join(it, 'node_modules', '.bin'));
  const kept = Object.entries(env).filter(
    ([name]) => inherits === true || !/^npm_(package|lifecycle)_/.test(name),
  );
  return {
    ...Object.fromEntries(kept),
    PWD: folder,
    ...variables,
    [key]: [path.join(session, SESSION_FILES.programs), ...programs, env[key]].join(path.delimiter),
  };
}

export interface LineOptions {
  /** The path of `dist/worker.js`. */
  script: string;
  session: string;
  env: NodeJS.ProcessEnv;
  isBuild: boolean;
  /** The arguments that the calling line gives to this script. */
  args?: string[];
}

/** What `spawn` needs to run one of a step's lines in the shell that npm would use. */
export function shellCall(lines: ShellLine[], index: number, options: LineOptions) {
  const { script, session, env, isBuild, args = [] } = options;
  const line = lines[index];
  if (!line) throw new Error(`The step has no line ${index}.`);
  const text = (isBuild ? line.buildText : line.text).replace(
    /__loader_chain_relay_(\d+)__/g,
    (_, next: string) => ['node', quoted(script), RELAY, next].join(' '),
  );
  return {
    command: fillArguments(text, args.map(quoted)),
    options: {
      cwd: line.folder,
      env: scriptEnvironment(env, line, session),
      shell: line.shell ?? true,
    },
  };
}
