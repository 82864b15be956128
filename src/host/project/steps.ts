import path from 'node:path';
import type { ShellLine } from '../../model/launch';
import type { Manifest } from '../../source/manifest';
import { variablesIn, type Command, type Word } from './command';
import { commandsIn } from './commands';
import { delegatesOf } from './delegation';
import { npmContext, scriptsOf } from './npm';
import { firstOperand, programName, unwrap } from './wrappers';

/** A program that a script runs, however many scripts and runners lie between. */
export interface Step {
  /** As the innermost script writes it. */
  command: string;
  /** `webpack` for `npx webpack` and `node node_modules/webpack/bin/webpack.js` too. */
  program: string;
  args: string[];
  /** The file that it gives to Node, unless that is an installed program. */
  file?: string;
  folder: string;
  /** As far as the text tells. */
  variables: Record<string, string>;
  lines: ShellLine[];
  /** It runs only if another has failed. */
  isRecovery: boolean;
}

/** How a line came to be run. */
interface Caller {
  lines: ShellLine[];
  args: Word[];
  variables: Record<string, string>;
  scripts: string[];
  isRecovery: boolean;
}

type Context = Pick<ShellLine, 'folder' | 'variables' | 'shell'>;

const RUNS_A_FILE = /^(node|ts-node(-esm)?|tsx|babel-node|esno|jiti|zx)$/;
const NODE_FLAG = /^(-[rP]|--(require|import|(experimental-)?loader|env-file|project))$/;
const TOP: Caller = { lines: [], args: [], variables: {}, scripts: [], isRecovery: false };

const textOf = (words: Word[]) => words.map(({ text }) => text).join(' ');

/** The steps of a script, and of its `pre` and `post` scripts, in the order that npm runs them. */
export function stepsOf(manifest: Manifest, script: string, caller = TOP, settings = {}): Step[] {
  const key = `${manifest.path} ${script}`;
  if (caller.scripts.includes(key)) return [];
  return [`pre${script}`, script, `post${script}`].flatMap((name) => {
    const text = scriptsOf(manifest)[name];
    if (text === undefined) return [];
    const context = npmContext(manifest, name);
    Object.assign(context.variables, settings);
    const args = name === script ? caller.args : [];
    const inner = { ...caller, args, scripts: [...caller.scripts, key] };
    return stepsIn(text, manifest, context, context.folder, inner, name === script);
  });
}

/** The same for a command that is in no script. */
export function stepsOfCommand(manifest: Manifest, text: string): Step[] {
  const context = npmContext(manifest, undefined);
  return stepsIn(text, manifest, context, context.folder, TOP, false);
}

function stepsIn(
  text: string,
  manifest: Manifest,
  context: Context,
  folder: string,
  caller: Caller,
  getsArguments: boolean,
): Step[] {
  const commands = commandsIn(
    text,
    {
      folder,
      variables: { ...caller.variables, ...context.variables },
    },
    context.shell,
  );
  return commands.flatMap((command, index) => {
    const takesArguments = getsArguments && index === commands.length - 1;
    const line = (words: Word[], handsOn?: string): ShellLine => ({
      ...context,
      text: [...command.prelude, textOf(words)].join('&& '),
      handsOn,
      takesArguments: takesArguments && caller.args.length > 0,
      redirects: command.redirects,
    });
    return stepsOfOne(command, manifest, line, {
      ...caller,
      args: takesArguments ? caller.args : [],
      isRecovery: caller.isRecovery || command.isRecovery,
    });
  });
}

function stepsOfOne(
  command: Command,
  manifest: Manifest,
  line: (words: Word[], handsOn?: string) => ShellLine,
  caller: Caller,
): Step[] {
  const { words, folder, prelude, redirects } = command;
  const { environment, call } = unwrap(words);
  const variables = { ...command.variables, ...variablesIn(environment) };
  const delegates = delegatesOf(call, manifest, folder);
  if (!delegates) {
    const { isRecovery } = caller;
    const lines = [...caller.lines, line(words)];
    const program = programOf([...call, ...caller.args], folder);
    return [{ command: textOf(words), ...program, folder, variables, lines, isRecovery }];
  }

  return delegates.flatMap((delegate) => {
    if (delegate.kind === 'program') {
      const shorter = { ...command, words: [...environment, ...delegate.call] };
      return stepsOfOne(shorter, manifest, line, caller);
    }
    if (delegate.kind === 'line') {
      const inner = { ...caller, variables, args: [], lines: [...caller.lines, line(environment)] };
      return stepsIn(delegate.text, manifest, { variables: {} }, folder, inner, false);
    }
    const args = [...delegate.args, ...caller.args];
    // Each line costs a start of Node, so one that sets up nothing is left out.
    const isBare = environment.length + prelude.length + args.length === 0 && redirects === '';
    const lines = isBare
      ? caller.lines
      : [...caller.lines, line(environment, textOf(delegate.args))];
    const inner = { ...caller, variables, args, lines };
    return stepsOf(delegate.manifest, delegate.name, inner, delegate.settings);
  });
}

function programOf(call: Word[], folder: string): Pick<Step, 'program' | 'args' | 'file'> {
  const [first = '', ...args] = call.map(({ value }) => value);
  const program = programName(first);
  const at = RUNS_A_FILE.test(program) ? firstOperand(call.slice(1), NODE_FLAG) : args.length;
  const operand = args[at];
  if (operand === undefined || args.slice(0, at).some((it) => /^(-[ep]|--eval)$/.test(it))) {
    return { program, args };
  }
  const rest = args.slice(at + 1);
  return operand.includes('node_modules')
    ? { program: programName(operand), args: rest }
    : { program, args: rest, file: path.resolve(folder, operand) };
}
