import { ASSIGNMENT, isUnknown, type ShellWord } from './command';

/**
 * Programs that run the rest of their command. Each pattern matches the program's flags that take a
 * value.
 */
const SETS_VARIABLES: Record<string, RegExp | undefined> = {
  'cross-env': /^$/,
  'cross-env-shell': /^$/,
  env: /^(-u|--unset)$/,
  dotenv: /^-[ecv]$/,
  dotenvx: /^(-[ef]|--env(-file)?)$/,
  'env-cmd': /^(-[efr]|--(environments|file|rc-file))$/,
};
const ONLY_RUNS: Record<string, RegExp | undefined> = {
  npx: /^(-p|--package|--node-options)$/,
  pnpx: /^$/,
  bunx: /^$/,
  exec: /^$/,
  time: /^$/,
  nice: /^-n$/,
  nohup: /^$/,
  command: /^$/,
};

export interface Unwrapped {
  /** The words before the program that decide its variables. */
  environment: ShellWord[];
  /** The program and its arguments. */
  call: ShellWord[];
}

/** Takes `cross-env A=1 npx webpack` apart. */
export function unwrap(words: ShellWord[], followsEnv = false): Unwrapped {
  const [first, ...rest] = words;
  const name = programName(first?.value ?? '');
  // In `env $(cat .env) webpack`, the substitution expands to assignments.
  const isAssignment =
    ASSIGNMENT.test(first?.value ?? '') ||
    (followsEnv && rest.length > 0 && isUnknown(name) && !first?.text.includes('npm_execpath'));
  const flags = [SETS_VARIABLES, ONLY_RUNS].find((it) => Object.hasOwn(it, name))?.[name];
  if (!isAssignment && !flags) return { environment: [], call: words };

  const own = flags ? 1 + ownWordsOf(name, rest, flags) : 1;
  const inner = unwrap(words.slice(own), followsEnv || name.endsWith('env'));
  const kept = isAssignment || name in SETS_VARIABLES ? words.slice(0, own) : [];
  return { ...inner, environment: [...kept, ...inner.environment] };
}

function ownWordsOf(wrapper: string, args: ShellWord[], takesValue: RegExp): number {
  // The value of `dotenv -c` is optional, and `dotenvx` has a command of its own.
  const dashes = wrapper.startsWith('dotenv') ? args.findIndex(({ value }) => value === '--') : -1;
  return dashes < 0 ? firstOperand(args, takesValue) : dashes + 1;
}

/** The index of the first word that is neither a flag nor the value of one. */
export function firstOperand(args: ShellWord[], takesValue: RegExp): number {
  const index = args.findIndex(
    ({ value }, at) => !value.startsWith('-') && !takesValue.test(args[at - 1]?.value ?? '-'),
  );
  return index < 0 ? args.length : index;
}

/**
 * A program's name: `webpack`, also for a path into node_modules. Any other path is returned as it
 * is.
 */
export function programName(word: string): string {
  const installed =
    /node_modules[\\/](?:(webpack-cli)[\\/].*|.*?([^\\/]+?)(?:\.(?:[cm]?js|cmd))?)$/;
  const [, cli, other] = installed.exec(word) ?? [];
  return cli ?? other ?? word.replace(/^(webpack[\w-]*|turbo|nx|lerna|pnpm|yarn|npm)@.*/, '$1');
}
