import path from 'node:path';
import type { ScriptGap, ShellLine } from '../../model/launch';
import type { Manifest } from '../../source/manifest';
import { argumentPlaceholders, relayPlaceholder } from '../../source/shell';
import { ANY_VARIABLE, isUnknown, runsWithin, textOf, UNKNOWN, variablesIn } from './command';
import type { Command, Runs, Script, Variables, ShellWord } from './command';
import { readScript } from './read-script';
import { delegatesOf } from './delegation';
import { managerIn, scriptContext, scriptsOf, withHooks, type ScriptCall } from './npm';
import { firstOperand, programName, unwrap } from './wrappers';

/** A program that a script runs, however many scripts and runners lie between. */
export interface ScriptStep {
  /** The command as the innermost script writes it. */
  command: string;
  /**
   * The program's name. It is `webpack` also for `npx webpack` and
   * `node node_modules/webpack/bin/webpack.js`.
   */
  program: string;
  args: string[];
  /** The file that the step passes to Node, unless that is an installed program. */
  file?: string;
  folder: string;
  /** The step's variables, as far as the scripts' text tells. */
  variables: Variables;
  runs: Runs;
  /** The package and the script that contain the step. */
  manifest: Manifest;
  script?: string;
  /** Set if the step runs scripts that we cannot list with certainty. */
  unfollowed?: ScriptGap;
  /**
   * The commands that lead to the step, from the outermost script on. The last is the step's own.
   */
  route: Hop[];
}

/** One script's text, with the folder and the variables that it runs with. */
interface Line {
  script: Script;
  context: Omit<ShellLine, 'text' | 'buildText'> & { gaps?: ScriptGap[] };
  call: ScriptCall;
}

/** One command on the way to a step: a call of another script, or the step itself. */
interface Hop {
  line: Line;
  command: Command;
  /** The words that run the step, or that set the variables of the next line. */
  text: string;
  /** The arguments for the next line. Absent in the last hop. */
  args?: string;
  /** The command sets nothing up for the next line, so it can be skipped. */
  isBare?: boolean;
  gaps?: ScriptGap[];
}

/** How a line came to be run. */
interface Caller extends Pick<ScriptStep, 'route' | 'variables' | 'runs'> {
  args: ShellWord[];
  /**
   * The scripts that are already running, so that one that calls itself does not recurse forever.
   */
  scripts: string[];
}

const RUNS_A_FILE = /^(node|ts-node(-esm)?|tsx|babel-node|esno|jiti|zx)$/;
const NODE_FLAG = /^(-[rP]|--(require|import|(experimental-)?loader|env-file|project))$/;
const TOP: Caller = { route: [], args: [], variables: {}, scripts: [], runs: 'yes' };

/** The steps of a script, and of its `pre` and `post` scripts, in the order that they run. */
export function stepsOf(manifest: Manifest, script: string): ScriptStep[] {
  return stepsOfScript(ownCall(manifest), script, TOP);
}

/** Like `stepsOf`, for a command that is in no script. */
export function stepsOfCommand(manifest: Manifest, text: string): ScriptStep[] {
  const call = ownCall(manifest);
  const context = scriptContext(call, undefined, {});
  return stepsOfLine(text, call, context, context.folder, TOP);
}

/**
 * What the shell must run to reach these steps and no others. All steps must start in the same
 * script.
 */
export function linesFor(steps: ScriptStep[]): { lines: ShellLine[]; gaps: ScriptGap[] } {
  // Each line costs a start of Node, so one that changes nothing is left out.
  const routes = steps.map(({ route }) => route.filter((it) => steps.length > 1 || !it.isBare));
  const lines = [...new Set(routes.flat().map(({ line }) => line))];
  const calls = new Map<Command, Set<string>>();
  for (const route of routes) {
    route.forEach(({ command, text, args }, at) => {
      const next = route[at + 1];
      const words = next ? [text, relayPlaceholder(lines.indexOf(next.line)), args] : [text];
      calls.set(command, (calls.get(command) ?? new Set<string>()).add(words.join(' ').trim()));
    });
  }
  const gaps = steps.flatMap(({ route }) =>
    route.flatMap((it) => [
      ...it.command.gaps,
      ...(it.gaps ?? []),
      ...(it.line.context.gaps ?? []),
    ]),
  );
  return {
    lines: lines.map(({ script, context }) => {
      const own = [...calls].filter(([command]) => script.commands.includes(command));
      const kept = new Map(own.map(([command, texts]) => [command, [...texts].join(' && ')]));
      const { text, buildText, gaps: heldBack } = script.keeping(kept);
      gaps.push(...heldBack.filter((it) => it.text !== UNKNOWN));
      const { folder, variables, inherits, shell } = context;
      return { folder, variables, inherits, shell, text, buildText };
    }),
    gaps,
  };
}

function ownCall(manifest: Manifest): ScriptCall {
  return { manifest, manager: managerIn(path.dirname(manifest.path)) };
}

function stepsOfScript(call: ScriptCall, script: string, caller: Caller): ScriptStep[] {
  const key = `${call.manifest.path} ${script}`;
  if (caller.scripts.includes(key)) return [];
  return withHooks(call, script, caller.variables).flatMap((name) => {
    const text = scriptsOf(call.manifest)[name];
    if (text === undefined) return [];
    const args = name === script ? caller.args : [];
    const context = contextFor(call, name, caller);
    return stepsOfLine(text, call, context, context.folder, {
      ...caller,
      args,
      scripts: [...caller.scripts, key],
    });
  });
}

function contextFor(call: ScriptCall, script: string | undefined, { route, variables }: Caller) {
  const context = scriptContext(call, script, variables);
  const calling = route.at(-1);
  if (!calling || calling.isBare) return { ...context, inherits: route.some((it) => !it.isBare) };
  const startedIn = call.manager === 'yarn' ? variables.INIT_CWD : undefined;
  context.variables.INIT_CWD = startedIn ?? calling.command.folder;
  return { ...context, inherits: call.manager !== 'pnpm' };
}

function stepsOfLine(
  text: string,
  call: ScriptCall,
  context: Line['context'],
  folder: string,
  caller: Caller,
): ScriptStep[] {
  const appended = caller.args.map(({ value }) => value);
  const variables = { ...caller.variables, ...context.variables };
  const whole = [text, ...argumentPlaceholders(appended.length)].join(' ');
  const script = readScript(whole, { folder, variables, appended }, context.shell);
  const line = { script, context, call };
  return script.commands.flatMap((it) => stepsOfWords(it.words, it, line, caller));
}

function stepsOfWords(
  words: ShellWord[],
  command: Command,
  line: Line,
  caller: Caller,
): ScriptStep[] {
  const { folder } = command;
  const { environment, call } = unwrap(words);
  const readsFile = environment.some(({ value }) =>
    /^(dotenvx?$|env-cmd$|\$\()/.test(programName(value)),
  );
  const variables: Variables = {
    ...command.variables,
    ...(readsFile && { [ANY_VARIABLE]: UNKNOWN }),
    ...variablesIn(environment),
  };
  const runs = runsWithin(caller.runs, command.runs);
  const text = words === command.words ? command.text : textOf(words);
  const written = text.replace(/ __loader_chain_\w+/g, '');
  const own: ScriptStep = {
    command: written,
    ...programOf(call, folder),
    folder,
    variables,
    runs,
    manifest: line.call.manifest,
    script: line.context.variables.npm_lifecycle_event ?? variables.npm_lifecycle_event,
    route: [...caller.route, { line, command, text }],
  };

  const delegates = delegatesOf(call, { ...line.call, folder });
  if (!delegates) return [own];
  return delegates.flatMap((delegate): ScriptStep[] => {
    if (delegate.kind === 'unfollowed') {
      return [{ ...own, unfollowed: { kind: delegate.gap, text: written } }];
    }
    if (delegate.kind === 'program') {
      return stepsOfWords([...environment, ...delegate.words], command, line, caller);
    }
    const { args, call: next } = delegate;
    const isBare =
      environment.length + args.length + command.redirects.length === 0 &&
      !command.isPrepared &&
      next !== undefined &&
      isSameCall(line.call, next);
    // We compute these values ourselves, so the real shell cannot fill in the unknown ones.
    const isGuessed =
      Object.values(next?.settings ?? {}).some(isUnknown) ||
      [...args.map((it) => it.text), delegate.kind === 'line' ? delegate.text : ''].some((it) =>
        it.includes(UNKNOWN),
      );
    const gaps: ScriptGap[] = isGuessed ? [{ kind: 'shell', text: written }] : [];
    // Turborepo passes a task only the variables that turbo.json lists, while we pass all of them.
    const setsVariables =
      environment.length > 0 || command.isPrepared || caller.route.some((it) => !it.isBare);
    if (own.program === 'turbo' && setsVariables) gaps.push({ kind: 'filtered', text: written });
    const hop = { line, command, text: textOf(environment), args: textOf(args), isBare, gaps };
    const inner = { ...caller, variables, args, runs, route: [...caller.route, hop] };
    if (delegate.kind === 'script') return stepsOfScript(delegate.call, delegate.name, inner);
    if (!next) {
      return stepsOfLine(
        delegate.text,
        line.call,
        { variables: {}, shell: delegate.shell },
        folder,
        inner,
      );
    }
    const context = contextFor(next, undefined, inner);
    return stepsOfLine(delegate.text, next, context, context.folder, inner);
  });
}

/** True if the inner call sets all the variables that the outer one does. */
function isSameCall(outer: ScriptCall, inner: ScriptCall): boolean {
  const hasSettings = Object.keys(outer.settings ?? {}).length > 0;
  return (
    outer.manifest.path === inner.manifest.path && outer.manager === inner.manager && !hasSettings
  );
}

function programOf(
  call: ShellWord[],
  folder: string,
): Pick<ScriptStep, 'program' | 'args' | 'file'> {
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
