// The programs that run a script in many packages of a workspace: Turborepo, Nx, Lerna and Yarn.
import { parseArgs } from 'node:util';
import path from 'node:path';
import { readText } from '../../source/files';

/** One script, in the packages that the filters pick. See `selectMembers` for those. */
export interface Task {
  script: string;
  filters: string[];
}

/** Any other flag is taken to have no value, unless it is written with `=`. */
const FLAGS_WITH_VALUES = `filter scope ignore include exclude from projects targets target
  concurrency jobs cache-dir output-logs log-order log-prefix env-mode ui configuration base head
  output-style loglevel npm-client`.split(/\s+/);
const SHORT_FLAGS: Record<string, Record<string, string> | undefined> = {
  turbo: { filter: 'F' },
  nx: { projects: 'p', targets: 't', configuration: 'c' },
  yarn: { jobs: 'j' },
};

/** Nothing for any other command. An empty list where we cannot tell what it runs. */
export function tasksOf(program: string, args: string[], folder: string): Task[] | undefined {
  const isYarn = program === 'yarn' && args[0] === 'workspaces';
  if (/^(rush|lage|wireit|wsrun|moon)$/.test(program)) return [];
  if (!isYarn && !/^(turbo|nx|lerna)$/.test(program)) return undefined;

  const { operands, valuesOf, hasRest } = read(program, args);
  const filters = [
    ...valuesOf('filter', 'scope', 'include', 'projects'),
    ...valuesOf('from').map((it) => `${it}...`),
    ...valuesOf('ignore', 'exclude').map((it) => `!${it}`),
  ];
  const [verb, ...rest] = operands;
  if (program === 'lerna' && verb !== 'run' && verb !== 'exec') return undefined;
  // What follows `--` goes to each script, and Nx's configurations change its options.
  if (hasRest || verb === 'exec' || valuesOf('configuration').length > 0) return [];

  if (program === 'turbo') {
    return operands
      .filter((it) => it !== 'run')
      .map((task) => {
        const [script = '', member] = task.split('#').reverse();
        const own = member === undefined ? filters : [member];
        // With `"dependsOn": ["^build"]`, a package's dependencies are built too.
        const hasDependencies = readText(path.join(folder, 'turbo.json'))?.includes(`"^${script}"`);
        const widen = (it: string) => (/^!|\.\.\.$/.test(it) ? it : `${it}...`);
        return { script, filters: hasDependencies ? own.map(widen) : own };
      });
  }
  if (program !== 'nx') {
    const script = operands.find((it) => !/^(workspaces|foreach|run)$/.test(it));
    return script === undefined ? [] : [{ script, filters }];
  }
  if (verb === 'run-many' || verb === 'affected') {
    return [...valuesOf('targets', 'target'), ...rest].map((script) => ({ script, filters }));
  }
  // `nx run shop:build`, or `nx build shop`.
  const [member, script] = verb === 'run' ? (rest[0]?.split(/:(.*)/) ?? []) : [rest[0], verb];
  return member && script ? [{ script, filters: [member] }] : [];
}

function read(program: string, args: string[]) {
  const options = Object.fromEntries(
    FLAGS_WITH_VALUES.map((name) => {
      const short = SHORT_FLAGS[program]?.[name];
      return [name, { type: 'string', multiple: true, ...(short && { short }) } as const];
    }),
  );
  const { values, positionals } = parseArgs({ args, options, strict: false });
  const valuesOf = (...names: string[]) =>
    names
      .flatMap((name) => values[name] ?? [])
      .flatMap((it) => (program === 'nx' ? String(it).split(',') : String(it)));
  return { operands: positionals, valuesOf, hasRest: args.includes('--') };
}
