import path from 'node:path';
import { parse } from 'shell-quote';
import { asRecord, asString } from '../../model/guards';
import type { Manifest } from '../../source/manifest';

/** One command of a `package.json` script. */
export interface ScriptCommand {
  script: string;
  /** `webpack` for `npx webpack` and `node node_modules/webpack/bin/webpack.js` too. */
  program: string;
  args: string[];
  variables: Record<string, string>;
  folder: string;
  /** A launcher whose variables are missing from `variables`. */
  unread?: string;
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
/** These set variables from a file that we do not read. */
const ENV_FILE_READERS = /^(dotenvx?|env-cmd)$/;
/** These take whole commands as arguments. */
const COMMAND_RUNNERS = /^(concurrently|conc|cross-env-shell|sh|bash|nodemon)$/;
const WEBPACK_BIN = /(^|\/)(webpack(-cli|-dev-server)?(\.js)?|webpack-cli\/bin\/cli\.js)$/;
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
      const program =
        first.endsWith('/cli.js') && WEBPACK_BIN.test(first)
          ? 'webpack'
          : path.basename(first, '.js');
      const unread = words.find((word) => ENV_FILE_READERS.test(word)) ?? outer.unread;
      const command = { ...outer, program, args, variables, folder, unread };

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

  const { name, version } = manifest.fields;
  const setByNpm = (script: string) => ({
    npm_lifecycle_event: script,
    ...(typeof name === 'string' && { npm_package_name: name }),
    ...(typeof version === 'string' && { npm_package_version: version }),
  });
  const folder = path.dirname(manifest.path);
  return Object.keys(scripts).flatMap((script) =>
    commandsOf(
      script,
      [],
      { script, program: '', args: [], variables: setByNpm(script), folder },
      0,
    ),
  );
}

function splitCommands(line: string): string[][] {
  const commands: string[][] = [[]];
  try {
    for (const token of parse(line, valueOf)) {
      if (typeof token === 'string') commands.at(-1)?.push(token);
      else if ('pattern' in token) commands.at(-1)?.push(token.pattern);
      else commands.push([]);
    }
  } catch {
    // A script in shell syntax beyond this parser offers no candidate, but the others still do.
    return [];
  }
  return commands
    .filter((words) => words.length > 0)
    .flatMap((words) => {
      const inner = words.some((it) => COMMAND_RUNNERS.test(it))
        ? words.filter((it) => /\s/.test(it) && !ASSIGNMENT.test(it))
        : [];
      const assignments = words.filter((it) => ASSIGNMENT.test(it));
      return inner.length === 0
        ? [words]
        : inner.flatMap(splitCommands).map((it) => [...assignments, ...it]);
    });
}

/** `NAME`, or `NAME:-fallback`. */
function valueOf(expansion: string): string {
  const [name = '', fallback = ''] = expansion.split(/:?-(.*)/s);
  return process.env[name]?.length ? process.env[name] : fallback;
}

/** Collects the variables that are set on the way to the program's name. */
function skipLaunchers(words: string[], variables: Record<string, string>): string[] {
  // A launcher's own options may take values, so webpack is looked for behind all of them.
  const launcher = words.find((word) => !ASSIGNMENT.test(word)) ?? '';
  const isLaunched = LAUNCHERS.includes(launcher) || ENV_FILE_READERS.test(launcher);
  const webpack = isLaunched
    ? words.find((word) => WEBPACK_BIN.test(word) && !/^(\.\/|scripts\/)?webpack\.js$/.test(word))
    : undefined;
  const start = words.findIndex((word) => {
    const [, name, value = ''] = ASSIGNMENT.exec(word) ?? [];
    if (name !== undefined) variables[name] = value;
    const isLauncher = LAUNCHERS.includes(word) || PACKAGE_MANAGERS.includes(word);
    return webpack ? word === webpack : name === undefined && !isLauncher && !word.startsWith('-');
  });
  return start < 0 ? [] : words.slice(start);
}
