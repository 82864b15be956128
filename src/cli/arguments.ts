import { parseArgs } from 'node:util';
import { FailureError } from '../model/failure';
import type { Choices } from '../model/project';
import type { CiFormat } from './ci/formats';
import { COMMANDS, COMMANDS_BY_FLAG, FLAGS, type Command } from './flags';

export interface Arguments {
  command: Command | 'help' | 'version';
  json: boolean;
  verbose: boolean;
  fix?: 'apply' | 'dry-run';
  request: string;
  issuer?: string;
  bundle: boolean;
  inside: boolean;
  summary: boolean;
  files: boolean;
  step?: string;
  compare?: string;
  save?: string;
  maxWarnings?: number;
  timeout?: number;
  use?: number;
  choices: Choices;
}

/** How to print. It is read leniently, since a mistake in the arguments is printed that way too. */
export function outputOf(argv: string[]): { command?: Command; json: boolean; ci?: CiFormat } {
  const { values, positionals } = parseArgs({ args: argv, options: FLAGS, strict: false });
  const command = positionals.flatMap((word) => COMMANDS.filter((it) => it === word))[0];
  const json = argv.includes('--json');
  const { format } = values;
  const isForCi = command === 'check' && !json && (format === 'github' || format === 'sarif');
  return { command, json, ci: isForCi ? format : undefined };
}

export function usageError(message: string, hint = 'Run loader-chain --help to see the usage.') {
  return new FailureError({ kind: 'usage', message, hint });
}

export function parseArguments(argv: string[]): Arguments {
  // A request may start with `-!`, and a text with a vendor's prefix. Both would be read as flags.
  const isFind = outputOf(argv).command === 'find';
  const isRequest = (word: string) => word.startsWith('-!') || (isFind && /^-[a-z]+-/.test(word));
  const { values, positionals } = parseFlags(argv.filter((word) => !isRequest(word)));
  const [word, ...requests] = [...positionals, ...argv.filter(isRequest)];
  const commandName = values.help ? 'help' : values.version ? 'version' : word;
  if (commandName === undefined) {
    throw usageError(
      'No command was given: use inspect, resolve, build, check, diff, find, rules or show.',
    );
  }
  const command = oneOf('The command', commandName, [...COMMANDS, 'help', 'version']);

  if ((command === 'inspect' || command === 'resolve') && requests.length !== 1) {
    throw usageError(
      `${command} takes one request, and ${requests.length} were given.`,
      `For example: loader-chain ${command} src/index.js. Put a request with ! in single quotes.`,
    );
  }
  if (command === 'find' && requests.length !== 1) {
    throw usageError(
      `find takes one text, and ${requests.length} were given.`,
      "Put it in quotes, and after -- if it starts with a dash: loader-chain find -- '-webkit-box'",
    );
  }
  if (command === 'show' && requests.length !== 1) {
    throw usageError('show takes the file of one trace.');
  }
  if (command === 'diff' && requests.length > (values.save === undefined ? 1 : 0)) {
    throw usageError('diff takes either one thing to compare with, or --save FILE.');
  }
  if (command === 'rules' && requests.length > (values.files ? 0 : 1)) {
    throw usageError('rules takes either one path or --files.');
  }
  if ((command === 'build' || command === 'check') && requests.length > 0) {
    throw usageError(
      `${command} takes no request.`,
      `It builds the config's entries${command === 'build' ? ', or those of --entry' : ''}.`,
    );
  }
  for (const [flag, commands] of Object.entries(COMMANDS_BY_FLAG)) {
    if (
      flag in values &&
      command !== 'help' &&
      command !== 'version' &&
      !commands.includes(command)
    ) {
      throw usageError(`--${flag} goes only with ${commands.join(' or ')}.`);
    }
  }
  const exclusiveFlags = [
    'fix',
    'fix-dry-run',
    'compare',
    'step',
    ...(values.step === undefined ? [] : ['json', 'summary']),
  ];
  const [one, other] = exclusiveFlags.filter((it) => it in values);
  if (other) throw usageError(`Give --${one ?? ''} or --${other}, not both.`);
  if (values.use !== undefined && !/^[1-9]\d*$/.test(values.use)) {
    throw usageError('--use takes the number of a use, and goes with inspect or resolve.');
  }
  const format = oneOf('--format', values.format ?? 'text', ['text', 'github', 'sarif']);
  if (values.json && format !== 'text') {
    throw usageError(`Give --json or --format ${format}, not both.`);
  }
  const maxWarnings = values['max-warnings'];
  if (maxWarnings !== undefined && !/^\d+$/.test(maxWarnings)) {
    throw usageError(`--max-warnings takes a whole number from 0 up, not "${maxWarnings}".`);
  }
  const timeout = values.timeout === undefined ? undefined : Number(values.timeout);
  if (timeout !== undefined && !(timeout > 0)) {
    throw usageError(`--timeout takes a number of seconds above 0, not "${values.timeout ?? ''}".`);
  }
  return {
    command,
    json: values.json ?? false,
    verbose: values.verbose ?? false,
    fix: values.fix ? 'apply' : values['fix-dry-run'] ? 'dry-run' : undefined,
    request: requests[0] ?? '',
    issuer: values.issuer,
    bundle: values.bundle ?? values.step === 'shipped',
    inside: values.inside ?? false,
    summary: values.summary ?? false,
    files: values.files ?? false,
    step: values.step,
    compare: values.compare,
    save: values.save,
    maxWarnings: maxWarnings === undefined ? undefined : Number(maxWarnings),
    timeout,
    use: values.use === undefined ? undefined : Number(values.use),
    choices: {
      script: values.script,
      build: values.build,
      config: values.config,
      configName: values['config-name'],
      mode: values.mode === undefined ? undefined : modeOf(values.mode),
      entries: values.entry,
      env: values.env,
      nodeEnv: values['node-env'],
      engine: oneOf('--engine', values.engine ?? 'auto', ['auto', 'webpack', 'builtin']),
      moduleBind: values['module-bind'],
    },
  };
}

export function modeOf(value: string): string {
  return oneOf('--mode', value, ['development', 'production', 'none']);
}

function parseFlags(words: string[]) {
  // Node would call the `-1` of `--max-warnings -1` ambiguous, and not say what the flag takes.
  const isNegativeValue = (at: number) =>
    /^-\d/.test(words[at] ?? '') && /^--[\w-]+$/.test(words[at - 1] ?? '');
  const args = words.flatMap((word, at) => {
    if (isNegativeValue(at)) return [];
    return isNegativeValue(at + 1) ? `${word}=${words[at + 1] ?? ''}` : word;
  });
  try {
    return parseArgs({ args, options: FLAGS, allowPositionals: true });
  } catch (error) {
    // Only Node's first sentence is kept: the rest is about positional arguments, a rare mistake.
    throw usageError(`${(error as Error).message.split(/\.(\s|$)/)[0] ?? ''}.`);
  }
}

function oneOf<const T extends string>(what: string, value: string, allowed: T[]): T {
  const found = allowed.find((it) => it === value);
  if (found === undefined) {
    throw usageError(`${what} must be one of ${allowed.join(', ')}, not "${value}".`);
  }
  return found;
}
