import { readCmdScript } from './cmd';
import type { Script, ScriptStart } from './command';
import { readShScript } from './sh/script';

/** Reads a script as the shell that npm would use reads it, and runs none of it. */
export function readScript(text: string, start: ScriptStart, shell?: string): Script {
  const isCmd = shell === undefined ? process.platform === 'win32' : /\bcmd(\.exe)?$/i.test(shell);
  return isCmd ? readCmdScript(text, start) : readShScript(text, start);
}
