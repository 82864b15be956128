import type { ScriptGap, ShellLine } from '../../model/launch';

export interface ShellWord {
  /** As written, for the shell. */
  text: string;
  /** Without quotes, and with variables expanded as far as reading tells. See `isUnknown`. */
  value: string;
}

/** A variable that has been unset is `undefined`. */
export type Variables = Record<string, string | undefined>;

/** Whether a command runs. It is `maybe` behind a condition that only the shell can decide. */
export type Runs = 'yes' | 'maybe' | 'no' | 'on failure';

/** A command that starts a program, with what the commands before it have set up. */
export interface Command {
  /** Without its redirects. */
  text: string;
  /** With the assignments that lead it. Syntax that we do not follow is one word. */
  words: ShellWord[];
  redirects: string[];
  folder: string;
  variables: Variables;
  runs: Runs;
  /** The shell has something to do before it, such as a `cd` or a test. */
  isPrepared: boolean;
  /** It is in a loop whose turns only the shell can count. */
  isInLoop?: boolean;
  gaps: ScriptGap[];
}

/** One script's text, read as its shell would read it. */
export interface Script {
  commands: Command[];
  /** The text with these commands replaced by the given words, and all other commands left out. */
  keeping(
    kept: Map<Command, string>,
  ): Pick<ShellLine, 'text' | 'buildText'> & { gaps: ScriptGap[] };
}

/** What a script starts with. */
export interface ScriptStart {
  folder: string;
  variables: Variables;
  /** The values of the arguments that npm appends, for which the text has placeholders. */
  appended?: string[];
}

/** The value of what reading cannot tell. */
export const UNKNOWN = '$(…)';
/** Is among the variables once any may have been set, as by `dotenv`. */
export const ANY_VARIABLE = '*';

/** A `$(…)` stays in a value as it is written, since only running it tells what it gives. */
export function isUnknown(value: string | undefined): boolean {
  return value?.includes('$(') ?? false;
}

export const ASSIGNMENT = /^([A-Za-z_]\w*)=(.*)$/s;

export function variablesIn(words: ShellWord[]): Record<string, string> {
  const pairs = words.map(({ value }) => ASSIGNMENT.exec(value)).filter((it) => it !== null);
  return Object.fromEntries(pairs.map(([, name = '', value = '']) => [name, value]));
}

export function textOf(words: ShellWord[]): string {
  return words.map(({ text }) => text).join(' ');
}

/** Whether a command runs that is inside, or is called by, another. */
export function runsWithin(outer: Runs, inner: Runs): Runs {
  return outer === 'yes' || (outer === 'maybe' && inner !== 'yes') ? inner : outer;
}
