export interface Word {
  /** As written, for the shell. */
  text: string;
  /** Without quotes, and with variables as they stand now. Only a guess at what the shell makes. */
  value: string;
}

/** One command of a line of shell, with all that the commands before it have set up. */
export interface Command {
  /** With the assignments that lead it. A loop or a condition is one word. */
  words: Word[];
  redirects: string;
  /** The commands before it that change the folder or set variables, each up to its `&&`. */
  prelude: string[];
  folder: string;
  variables: Record<string, string>;
  /** It runs only if another has failed. */
  isRecovery: boolean;
}

export type Scope = Pick<Command, 'prelude' | 'folder' | 'variables'>;

export const ASSIGNMENT = /^([A-Za-z_]\w*)=(.*)$/s;

export function variablesIn(words: Word[]): Record<string, string> {
  const pairs = words.map(({ value }) => ASSIGNMENT.exec(value)).filter((it) => it !== null);
  return Object.fromEntries(pairs.map(([, name = '', value = '']) => [name, value]));
}
