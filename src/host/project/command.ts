import type { ScriptGap, ShellLine } from '../../model/launch';

export interface ShellWord {
  /** As written, for the shell. */
  text: string;
  /**
   * Without quotes, and with variables expanded as far as the script's text tells. See `isUnknown`.
   */
  value: string;
}

/** A variable that has been unset is `undefined`. */
export type Variables = Record<string, string | undefined>;

/** Whether a command runs. It is `maybe` behind a condition that only the shell can decide. */
export type Runs = 'yes' | 'maybe' | 'no' | 'on failure';

/** A command that starts a program, with what the commands before it have set up. */
export interface Command {
  /** The command's text, without its redirects. */
  text: string;
  /** The words, including leading assignments. Syntax that we do not follow is kept as one word. */
  words: ShellWord[];
  redirects: string[];
  folder: string;
  variables: Variables;
  runs: Runs;
  /** The shell has to do something before this command, such as a `cd` or a test. */
  isPrepared: boolean;
  /** The command is in a loop whose number of iterations only the shell knows. */
  isInLoop?: boolean;
  gaps: ScriptGap[];
}

/** One script's text, read as its shell would read it. */
export interface Script {
  commands: Command[];
  /**
   * The script's text with each of these commands replaced by the given words, and all other
   * commands left out.
   */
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

/** Stands for a value that is known only when the script runs. */
export const UNKNOWN = '$(…)';
/** A key that is added to the variables once any variable may have been set, as by `dotenv`. */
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

/** Whether a command runs, given whether the command that contains or calls it does. */
export function runsWithin(outer: Runs, inner: Runs): Runs {
  return outer === 'yes' || (outer === 'maybe' && inner !== 'yes') ? inner : outer;
}
