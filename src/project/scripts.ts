import path from 'node:path';
import { parse } from 'shell-quote';
import { asRecord, asString } from '../model/guards';
import type { Manifest } from './manifest';

/** One command of a `package.json` script. */
export interface ScriptCommand {
  script: string;
  /** `webpack` for `npx webpack` and `node node_modules/webpack/bin/webpack.js` too. */
  program: string;
  args: string[];
  variables: Record<string, string>;
  folder: string;
}

const LAUNCHERS = [
  'cross-env',
  'cross-env-shell',
  'env',
  'npx',
  'pnpx',
  'bunx',
  'exec',
  'node',
  'run',
];
const PACKAGE_MANAGERS = ['npm', 'yarn', 'pnpm', 'bun'];
const ASSIGNMENT = /^([A-Za-z_]\w*)=(.*)$/s;

export function scriptCommands(manifest: Manifest): ScriptCommand[] {
  const scripts = asRecord(manifest.fields.scripts);

  const commandsOf = (name: string, extra: string[], outer: ScriptCommand, depth: number) => {
    const commands = splitCommands(asString(scripts[name]) ?? '');
    commands.at(-1)?.push(...extra);
    let { folder } = outer;
    const exported = { ...outer.variables };

    return commands.flatMap((words): ScriptCommand[] => {
      if (words[0] === 'cd') folder = path.resolve(folder, words[1] ?? '');
      const persists = words[0] === 'export' || words[0] === 'set';
      const variables = persists ? exported : { ...exported };
      const [first = '', ...args] = skipLaunchers(words.slice(persists ? 1 : 0), variables);
      const command = { ...outer, program: path.basename(first, '.js'), args, variables, folder };

      const runsScript = words.some((it) => PACKAGE_MANAGERS.includes(it)) && first in scripts;
      if (!runsScript || first === name || depth > 4) return [command];
      return commandsOf(
        first,
        args.filter((it) => it !== '--'),
        command,
        depth + 1,
      );
    });
  };

  const folder = path.dirname(manifest.path);
  return Object.keys(scripts).flatMap((script) =>
    commandsOf(script, [], { script, program: '', args: [], variables: {}, folder }, 0),
  );
}

function splitCommands(line: string): string[][] {
  const commands: string[][] = [[]];
  try {
    for (const token of parse(line, process.env)) {
      if (typeof token === 'string') commands.at(-1)?.push(token);
      else if ('pattern' in token) commands.at(-1)?.push(token.pattern);
      else commands.push([]);
    }
  } catch {
    // A script in shell syntax beyond this parser offers no candidate, but the others still do.
    return [];
  }
  return commands.filter((words) => words.length > 0);
}

/** Collects the variables that are set on the way to the program's name. */
function skipLaunchers(words: string[], variables: Record<string, string>): string[] {
  const start = words.findIndex((word) => {
    const [, name, value = ''] = ASSIGNMENT.exec(word) ?? [];
    if (name !== undefined) variables[name] = value;
    const isLauncher = LAUNCHERS.includes(word) || PACKAGE_MANAGERS.includes(word);
    return name === undefined && !isLauncher && !word.startsWith('-');
  });
  return start < 0 ? [] : words.slice(start);
}
