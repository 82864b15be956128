// Reads a script as cmd.exe does: a caret escapes, a backslash does not, and only double quotes
// group.
import path from 'node:path';
import type { ScriptGap } from '../../model/launch';
import { fillArguments } from '../../source/shell';
import {
  textOf,
  variablesIn,
  type Command,
  type Script,
  type ScriptStart,
  type ShellWord,
} from './command';

const PIECE = String.raw`"[^"]*"?|\^.`;
const COMMAND = new RegExp(String.raw`(&&|\|\||[&|]|^)((?:${PIECE}|>&\d|[^"^&|])*)`, 'g');
const WORD = new RegExp(String.raw`(\d?(?:>&\d|[<>]+\s*))?((?:${PIECE}|[^\s"^<>])*)`, 'g');
/** Commands that may set variables or change the folder, and that we do not follow. */
const NOT_FOLLOWED = /^((if|for|call)\s.*\b(set|cd|call)\s|call\s.*\.(bat|cmd)\b|popd\b)/i;

export function readCmdScript(line: string, start: ScriptStart): Script {
  let state = start;
  const preparations: string[] = [];
  const gaps: ScriptGap[] = [];
  const preparationsOf = new Map<Command, string[]>();

  for (const [, operator, written = ''] of line.matchAll(COMMAND)) {
    const text = written.replace(/^[\s(@]+/, '').replace(/(?<=^[^(]*)\)\s*$/, '');
    const parts = [...text.matchAll(WORD)].filter(([whole]) => whole !== '');
    const words = parts
      .filter(([, redirect]) => !redirect)
      .map(([word]) => ({ text: word, value: valueOf(word, state) }));
    const prepared = stateAfter(state, text, words);
    if (NOT_FOLLOWED.test(text) || (prepared && operator === '||')) {
      gaps.push({ kind: 'shell', text: text.trim() });
    }
    if (prepared && operator !== '||') {
      state = prepared;
      preparations.push(text);
    } else if (words.length > 0) {
      const command: Command = {
        text: textOf(words),
        words,
        redirects: parts.filter(([, redirect]) => redirect).map(([whole]) => whole),
        folder: state.folder,
        variables: state.variables,
        runs: operator === '||' ? 'on failure' : 'yes',
        isPrepared: preparations.length > 0,
        gaps: [...gaps],
      };
      preparationsOf.set(command, [...preparations]);
    }
  }

  const keeping: Script['keeping'] = (kept) => {
    // Only one command is ever kept here: several are kept only behind a condition, and we do not
    // follow the conditions of cmd.exe.
    const [command, words] = [...kept][0] ?? [];
    const before = (command && preparationsOf.get(command)) ?? [];
    const text = [...before, words].join('&& ');
    return { text, buildText: [text, ...(command?.redirects ?? [])].join(' '), gaps: [] };
  };
  return { commands: [...preparationsOf.keys()], keeping };
}

/** Expands `%NAME%`. Names ignore case, and a variable that is not set stays as it is written. */
function expand(text: string, { variables }: ScriptStart): string {
  const known = Object.entries({ ...process.env, ...variables });
  return text.replace(
    /%(\w+)%/g,
    (whole, name: string) =>
      known.findLast(([it]) => it.toLowerCase() === name.toLowerCase())?.[1] ?? whole,
  );
}

function valueOf(word: string, state: ScriptStart): string {
  const unquoted = expand(word, state).replace(
    /"([^"]*)"?|\^(.)/g,
    (_, quoted?: string, escaped?: string) => quoted ?? escaped ?? '',
  );
  return fillArguments(unquoted, state.appended ?? []);
}

/** The folder and variables after a `cd` or a `set`. Nothing for any other command. */
function stateAfter(state: ScriptStart, text: string, words: ShellWord[]): ScriptStart | undefined {
  const [first = '', ...rest] = words.map(({ value }) => value);
  if (/^(cd|chdir|pushd)$/i.test(first)) {
    const folder = rest
      .filter((it) => !/^\/d$/i.test(it))
      .join(' ')
      .replaceAll('\\', path.sep);
    return { ...state, folder: path.resolve(state.folder, folder) };
  }
  if (!/^set$/i.test(first)) return undefined;
  // Without quotes, the value runs up to the `&`, including any space before it.
  const [, quoted, bare] = /^set\s+(?:"(.*)"|(.*))/is.exec(text) ?? [];
  const value = expand(quoted ?? bare ?? '', state);
  return { ...state, variables: { ...state.variables, ...variablesIn([{ text, value }]) } };
}
