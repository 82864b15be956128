// A line as cmd.exe reads it: a backslash escapes nothing, a caret does, and only double quotes group.
import path from 'node:path';
import { variablesIn, type Command, type Scope, type Word } from './command';

const PIECE = String.raw`"[^"]*"?|\^.`;
const COMMAND = new RegExp(String.raw`(&&|\|\||[&|]|^)((?:${PIECE}|>&\d|[^"^&|])*)`, 'g');
const WORD = new RegExp(String.raw`(\d?(?:>&\d|[<>]+\s*))?((?:${PIECE}|[^\s"^<>])*)`, 'g');

export function cmdCommandsIn(line: string, outer: Omit<Scope, 'prelude'>): Command[] {
  let scope: Scope = { ...outer, prelude: [] };
  return [...line.matchAll(COMMAND)].flatMap(([, operator, written = '']): Command[] => {
    const text = written.replace(/^[\s(@]+/, '').replace(/(?<=^[^(]*)\)\s*$/, '');
    const isRecovery = operator === '||';
    const parts = [...text.matchAll(WORD)].filter(([whole]) => whole !== '');
    const words = parts
      .filter(([, redirect]) => !redirect)
      .map(([word]) => ({ text: word, value: valueOf(word, scope) }));
    const prepared = isRecovery ? undefined : prepare(scope, text, words);
    if (prepared) scope = prepared;
    if (prepared || words.length === 0) return [];
    const redirects = parts
      .filter(([, redirect]) => redirect)
      .map(([whole]) => whole)
      .join(' ');
    return [{ ...scope, words, redirects, isRecovery }];
  });
}

/** Names of variables ignore case, and one that is not set stays as it is written. */
function expand(text: string, { variables }: Scope): string {
  const known = Object.entries({ ...process.env, ...variables });
  return text.replace(
    /%(\w+)%/g,
    (whole, name: string) =>
      known.findLast(([it]) => it.toLowerCase() === name.toLowerCase())?.[1] ?? whole,
  );
}

function valueOf(word: string, scope: Scope): string {
  return expand(word, scope).replace(
    /"([^"]*)"?|\^(.)/g,
    (_, quoted?: string, escaped?: string) => quoted ?? escaped ?? '',
  );
}

/** The scope after a command that only prepares the shell. Nothing for any other. */
function prepare(scope: Scope, text: string, words: Word[]): Scope | undefined {
  const [first = '', ...rest] = words.map(({ value }) => value);
  const prelude = [...scope.prelude, text];
  if (/^(cd|chdir|pushd)$/i.test(first)) {
    const folder = rest
      .filter((it) => !/^\/d$/i.test(it))
      .join(' ')
      .replaceAll('\\', path.sep);
    return { ...scope, prelude, folder: path.resolve(scope.folder, folder) };
  }
  if (!/^set$/i.test(first)) return undefined;
  // Without quotes, the value runs up to the `&`, and takes a space before that along.
  const [, quoted, bare] = /^set\s+(?:"(.*)"|(.*))/is.exec(text) ?? [];
  const value = expand(quoted ?? bare ?? '', scope);
  return {
    ...scope,
    prelude,
    variables: { ...scope.variables, ...variablesIn([{ text, value }]) },
  };
}
