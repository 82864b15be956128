import fs from 'node:fs';
import path from 'node:path';
import { SESSION_FILES, type ShellLine } from '../model/launch';
import { ancestorsOf } from './files';

const IS_WINDOWS = process.platform === 'win32';

/** The word after the worker's script that makes it run a step's next line. */
export const RELAY = '--relay';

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
  { folder, variables }: Pick<ShellLine, 'folder' | 'variables'>,
  session: string,
): NodeJS.ProcessEnv {
  if (folder === undefined) return env;
  const key = pathVariableIn(env);
  const programs = ancestorsOf(folder).map((it) => path.join(it, 'node_modules', '.bin'));
  const kept = Object.entries(env).filter(([name]) => !/^npm_(package|lifecycle)_/.test(name));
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
  /** What the line before this one handed on. */
  args?: string[];
}

/** What `spawn` needs to run one of a step's lines in the shell that npm would use. */
export function shellCall(lines: ShellLine[], index: number, options: LineOptions) {
  const { script, session, env, isBuild, args = [] } = options;
  const line = lines[index];
  if (!line) throw new Error(`The step has no line ${index}.`);
  const relay = ['node', quoted(script), RELAY, index + 1, line.handsOn];
  const words = [
    line.text,
    ...(index + 1 < lines.length ? relay : []),
    ...(line.takesArguments ? args.map(quoted) : []),
    isBuild && line.redirects,
  ];
  return {
    command: words.filter(Boolean).join(' '),
    options: {
      cwd: line.folder,
      env: scriptEnvironment(env, line, session),
      shell: line.shell ?? true,
    },
  };
}
