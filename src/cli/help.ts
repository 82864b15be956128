// The text of `--help`, for the program and for each command.
import { DEFAULT_TIMEOUT_SECONDS } from '../model/limits';
import { COMMANDS, type Command, type Flag } from './flags';

/** A flag with the name of its value, and what it does. */
type Option = [usage: `--${Flag}` | `--${Flag} ${string}`, meaning: string];

interface CommandHelp {
  operand?: string;
  /** The question that the command answers. */
  question: string;
  about: string;
  examples: string[];
  options: Option[];
  /** What the exit codes 0 and 1 mean. */
  exits: string;
}

const WIDTH = 96;
const MEANING_COLUMN = 26;

const OF_REQUEST: Option[] = [
  ['--issuer FILE', 'the importing file; the request resolves from its folder'],
  [
    '--use NUMBER',
    'another of the imports by which the build reaches the file; the output numbers them',
  ],
];
const OF_TRACE: Option[] = [
  ['--summary', 'print only the findings, and one line for each step'],
  [
    '--step STEP',
    "print only one step's output, byte for byte; STEP is its number, the loader's name as the config spells it, or shipped",
  ],
];
const OF_FIXES: Option[] = [
  ['--fix', 'apply each fix that was tried and worked'],
  ['--fix-dry-run', 'print those fixes, and change nothing'],
];
const OF_PROJECT: Option[] = [
  [
    '--script NAME',
    'the script of package.json to follow; naming it also allows it to run a program that Loader Chain does not know',
  ],
  ['--build NAME', 'one of the builds that the first lines of the output list'],
  ['--config FILE', 'the config to use, in place of the one that is found'],
  ['--config-name NAME', 'one config of an array'],
  ['--mode MODE', 'development, production or none'],
  ['--env KEY=VALUE', 'passed to a config that is a function; repeatable'],
  ['--node-env VALUE', 'sets NODE_ENV'],
  ['--engine ENGINE', 'auto (the default), webpack or builtin'],
  ['--module-bind EXT=LOADER[!LOADER]', 'loaders for an extension; repeatable'],
  [
    '--timeout SECONDS',
    `for each loader, and each plugin that waits (default ${DEFAULT_TIMEOUT_SECONDS})`,
  ],
];
const OF_OUTPUT: Option[] = [
  [
    '--verbose',
    "also print the output of the project's tools, and the file changes that were kept off the disk",
  ],
  ['--json', 'print one JSON value and nothing else'],
];

const HELP: Record<Command, CommandHelp> = {
  inspect: {
    operand: '<request>',
    question: 'What did each loader do to this file?',
    about:
      "Runs one file's loaders as the project's build would, and prints what each one made. The request is a path, or an inline request such as './my-loader.js!./a.txt'.",
    examples: [
      'src/styles/card.scss',
      'src/styles/card.scss --step 1',
      'src/app.js --compare mode=production',
    ],
    options: [
      ...OF_REQUEST,
      ...OF_TRACE,
      ['--bundle', "also show what ships: the module's code in the bundle, its CSS and its assets"],
      ['--inside', 'also show what each plugin of Babel and PostCSS did'],
      [
        '--compare OTHER',
        "compare with another run: mode=MODE, build=NAME, use=NUMBER, a git revision, or a saved trace's file",
      ],
      ...OF_FIXES,
    ],
    exits: '0 the chain succeeds, 1 it fails',
  },
  resolve: {
    operand: '<request>',
    question: 'Which loaders does this file get, and why?',
    about:
      "Prints the file's loaders, and why each rule matched it or not. It runs none of them on the file.",
    examples: ['src/logo.svg', "'./logo.svg?raw' --issuer src/index.js"],
    options: OF_REQUEST,
    exits: '0 the request resolves, 1 it does not',
  },
  check: {
    question: 'What is wrong with my build?',
    about:
      'Builds the project in memory, runs every check on every module, and tries a fix for each finding.',
    examples: ['', '--fix', '--format github --max-warnings 0'],
    options: [
      ...OF_FIXES,
      ['--format FORMAT', 'text (the default), github for annotations, or sarif'],
      ['--max-warnings NUMBER', 'exit with 1 if there are more warnings than this'],
      ['--compare FILE', "compare each loader's time with a check that was saved from --json"],
    ],
    exits: '0 no error, 1 an error, or too many warnings',
  },
  diff: {
    operand: '[other]',
    question: 'What did my config change do to the output?',
    about:
      "Builds today's sources with today's config and settings files, and with others, and names the modules that differ and the line that did it. The other is a git revision (HEAD by default), build=NAME, mode=MODE, or a file from --save.",
    examples: ['', 'main', '--save before.json'],
    options: [['--save FILE', "save today's build, to compare with after an upgrade"]],
    exits: '0 the same output, 1 it differs',
  },
  find: {
    operand: '<text>',
    question: 'Who put this in the bundle?',
    about:
      "Lists the modules that ship a text, with the step that first has it, or the step that dropped it. In place of a text, give FILE:LINE:COLUMN: a place in a file that the build wrote, as a browser's error names it.",
    examples: ["'.col-2'", 'dist/main.js:1:4711'],
    options: [],
    exits: '0 found, 1 not found',
  },
  rules: {
    operand: '[path]',
    question: 'Which rules does my config really have?',
    about:
      "Prints each build's rules once every plugin has been applied. With a path, it tells which of them would match that file, which need not exist.",
    examples: ['', 'src/new.scss', '--files'],
    options: [['--files', 'also list the files that each rule matches, from a build in memory']],
    exits: '0 the rules were listed, 1 the build for --files did not finish',
  },
  build: {
    question: 'What does the build write, and where does its time go?',
    about:
      "Runs the bundler's steps of the project's build script for real, and writes their files.",
    examples: ['', '--entry src/admin.js'],
    options: [['--entry FILE', "in place of the config's entry; repeatable"]],
    exits: '0 the build succeeds, 1 it fails',
  },
  show: {
    operand: '<file>',
    question: 'What does this saved trace say?',
    about:
      "Prints a trace from inspect --json, or from the editor's export. It needs no project, and runs nothing.",
    examples: ['trace.json', 'trace.json --compare other.json'],
    options: [...OF_TRACE, ['--compare FILE', 'compare with another saved trace']],
    exits: '0 the trace was printed, even if it holds a failure',
  },
};

export function helpFor(command: Command | undefined): string {
  return (command === undefined ? overview() : pageOf(command)).join('\n\n');
}

function overview(): string[] {
  const commands = COMMANDS.map((it) => row(usageOf(it), HELP[it].question));
  return [
    'Usage: loader-chain <command> [options]',
    section('Commands:', commands),
    section('To choose the build:', rowsOf(OF_PROJECT)),
    section('Output:', rowsOf([...OF_OUTPUT, ['--version', 'print the version']])),
    "For a command's own options and examples, run: loader-chain <command> --help",
    wrap(
      'Exit codes: 0 success, 1 the chain, build or check failed, the output differs or the text was not found, 2 bad usage or an unusable config.',
    ).join('\n'),
  ];
}

function pageOf(command: Command): string[] {
  const { question, about, examples, options, exits } = HELP[command];
  return [
    `Usage: loader-chain ${usageOf(command)} [options]`,
    [question, ...wrap(about)].join('\n'),
    section(
      'Examples:',
      examples.map((it) => `  loader-chain ${command} ${it}`.trimEnd()),
    ),
    section('Options:', rowsOf([...options, ...OF_OUTPUT])),
    ...(command === 'show' ? [] : [section('To choose the build:', rowsOf(OF_PROJECT))]),
    wrap(`Exit codes: ${exits}, 2 bad usage or unusable input.`).join('\n'),
  ];
}

const usageOf = (command: Command) => `${command} ${HELP[command].operand ?? ''}`.trimEnd();
const section = (title: string, lines: string[]) => [title, ...lines].join('\n');
const rowsOf = (options: Option[]) => options.map(([usage, meaning]) => row(usage, meaning));

function row(term: string, meaning: string): string {
  const newLine = `\n${' '.repeat(MEANING_COLUMN)}`;
  const start = `  ${term} `;
  const lead =
    start.length > MEANING_COLUMN ? start.trimEnd() + newLine : start.padEnd(MEANING_COLUMN);
  return lead + wrap(meaning, WIDTH - MEANING_COLUMN).join(newLine);
}

function wrap(text: string, width = WIDTH): string[] {
  return text.match(new RegExp(`\\S.{0,${width - 1}}(?= |$)`, 'g')) ?? [];
}
