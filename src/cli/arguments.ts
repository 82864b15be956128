import { parseArgs } from 'node:util';
import { FailureError } from '../model/failure';
import { DEFAULT_TIMEOUT_SECONDS } from '../model/limits';
import type { Choices } from '../model/project';
import type { CiFormat } from './ci/formats';

export const USAGE = `Usage:
  loader-chain inspect <request>   run the chain and print each step
  loader-chain resolve <request>   the chain and its rules, without running a loader
  loader-chain build               write the bundle
  loader-chain check               build in memory, and print the findings of all modules
  loader-chain diff [other]        what a change of the set-up does to the build, and which line
                                   did it; other is a git revision (HEAD by default), build=NAME,
                                   mode=MODE, or a file from --save
  loader-chain find <text>         the modules that ship a text, and the step that first has it;
                                   or FILE:LINE:COLUMN, a place in a file that the build wrote
  loader-chain rules [path]        each build's effective rules, and which would take the path
  loader-chain show <file>         print a saved trace; needs no project

Options:
  --issuer FILE          the importing file; the request resolves from its folder
  --use NUMBER           another of the ways in which the build reaches the file
  --script NAME          the package.json script to follow; naming it is consent to run
                         a program that Loader Chain does not know
  --build NAME           one of the builds that the first lines of the output list
  --config FILE          the config to use, in place of the one that is found
  --config-name NAME     one config of an array
  --mode MODE            development, production or none
  --env KEY=VALUE        passed to a config function; repeatable
  --node-env VALUE       sets NODE_ENV
  --engine ENGINE        auto (default), webpack or builtin
  --module-bind EXT=LOADER[!LOADER]
                         command-line loaders; repeatable
  --timeout SECONDS      for each loader, and each plugin that waits (default ${DEFAULT_TIMEOUT_SECONDS})
  --entry FILE           with build: in place of the config's entry; repeatable
  --bundle               with inspect: also generate what ships, the module's code included
  --inside               with inspect: also open Babel and PostCSS steps into their plugins
  --summary              print only the findings and one line for each step
  --step STEP            print only one step's content, raw: by its number, its name, or shipped
  --compare OTHER        line the run up with another: mode=MODE, build=NAME, use=NUMBER,
                         a git revision, or a saved trace's file; with check: a saved check's file
  --save FILE            with diff: keep today's build, to compare with after an upgrade
  --files                with rules: also the files that each takes, from a build in memory
  --fix                  with inspect or check: apply each fix that was tried and worked
  --fix-dry-run          with inspect or check: print those fixes, and change nothing
  --format FORMAT        with check: text (default), github for annotations, or sarif
  --max-warnings NUMBER  with check: exit with 1 if there are more warnings than this
  --verbose              also print the output of the project's tools, and the changes that
                         were held back from the disk
  --json                 print one JSON value and nothing else
  --help, --version

Exit codes: 0 success, 1 the chain, build or check failed, the output differs or the text
was not found, 2 bad usage or an unusable config.
`;

const FLAGS = {
  issuer: { type: 'string' },
  use: { type: 'string' },
  script: { type: 'string' },
  build: { type: 'string' },
  config: { type: 'string', short: 'c' },
  'config-name': { type: 'string' },
  mode: { type: 'string' },
  env: { type: 'string', multiple: true },
  'node-env': { type: 'string' },
  engine: { type: 'string' },
  'module-bind': { type: 'string', multiple: true },
  timeout: { type: 'string' },
  entry: { type: 'string', multiple: true },
  bundle: { type: 'boolean' },
  inside: { type: 'boolean' },
  summary: { type: 'boolean' },
  step: { type: 'string' },
  compare: { type: 'string' },
  save: { type: 'string' },
  files: { type: 'boolean' },
  fix: { type: 'boolean' },
  'fix-dry-run': { type: 'boolean' },
  format: { type: 'string' },
  'max-warnings': { type: 'string' },
  verbose: { type: 'boolean' },
  json: { type: 'boolean' },
  help: { type: 'boolean', short: 'h' },
  version: { type: 'boolean', short: 'v' },
} as const;

const COMMANDS = ['inspect', 'resolve', 'build', 'check', 'diff', 'find', 'rules', 'show'] as const;
type Command = (typeof COMMANDS)[number];

/** The flags that only some commands take. */
const COMMANDS_BY_FLAG: Partial<Record<keyof typeof FLAGS, Command[]>> = {
  bundle: ['inspect'],
  inside: ['inspect'],
  summary: ['inspect', 'show'],
  step: ['inspect', 'show'],
  compare: ['inspect', 'show', 'check'],
  save: ['diff'],
  files: ['rules'],
  entry: ['build'],
  use: ['inspect', 'resolve'],
  fix: ['inspect', 'check'],
  'fix-dry-run': ['inspect', 'check'],
  format: ['check'],
  'max-warnings': ['check'],
};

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
