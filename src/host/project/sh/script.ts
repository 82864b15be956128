// Rewrites a script so that the real shell can run it without its programs. The shell still handles
// variables, tests, loops and functions. Each program becomes a slot, which is later filled or left
// out. Syntax that is not handled here is never passed to the shell.
import path from 'node:path';
import { parse } from 'unbash';
import type { AndOr, Case, Command as Simple, For, If, Pipeline, SyntaxNode } from 'unbash';
import { escapeRegExp } from '../../../model/format';
import { readText } from '../../../source/files';
import { quoted } from '../../../source/shell';
import { ASSIGNMENT, isUnknown, runsWithin, textOf, UNKNOWN } from '../command';
import type { Runs, Script, ScriptStart } from '../command';
import { isReadOnly, isReadOnlyCondition, withoutWrites } from './read-only';
import { applyBuiltin, assign, expandWord, not, setArguments, valueOf } from './state';
import { commandsIn, fill, type Template } from './template';
import {
  addGap,
  inSequence,
  runsIf,
  slotFor,
  sourceOf,
  type NodeContext,
  type State,
} from './walk-state';

const MOST_DEPTH = 8;
/**
 * A larger file is likely a library such as nvm, which would not work with its programs left out.
 */
const LONGEST_SOURCED_FILE = 16_000;
/** Builtins that change the shell in ways that we do not follow. */
const NOT_FOLLOWED =
  /^(alias|builtin|let|getopts|mapfile|readarray|nvm|printf -v|command (\.|cd|export|eval))( |$)/;

export function readShScript(source: string, start: ScriptStart): Script {
  const state: State = { ...start, locals: {}, functions: new Map(), changes: 0, gaps: [] };
  const template = walk(parse(source), state, { source, runs: 'yes', redirects: [], depth: 0 });
  const commands = commandsIn(template);
  // A script that fails before it reaches its bundler is started anyway, so that its failure is
  // shown.
  if (state.succeeded === false) {
    for (const command of commands) if (command.runs === 'no') command.runs = 'yes';
  }

  const keeping: Script['keeping'] = (words) => {
    const kept = new Map([...words].map(([it, text]) => [it, [text, ...it.redirects].join(' ')]));
    const isAlone = kept.size === 1 && [...kept.keys()].every((it) => !it.isPrepared);
    const buildText = fill(isAlone ? [...kept.keys()] : template, kept);
    return { ...withoutWrites(buildText, start.folder), buildText };
  };
  return { commands, keeping };
}

function walk(node: SyntaxNode, state: State, place: NodeContext): Template {
  const text = sourceOf(node, place);
  if (state.endedBy && place.runs !== 'no') return branch(node, 'no', state, place);
  if (node.type === 'TestCommand' || isReadOnlyCondition(node)) {
    Object.assign(state, { succeeded: undefined, assumed: undefined, isPrepared: true });
    return text;
  }
  switch (node.type) {
    case 'Script':
    case 'CompoundList': {
      if (node.type === 'Script' && node.errors?.length) break;
      const items = node.commands.map((it, at) => [at > 0 ? '; ' : '', walk(it, state, place)]);
      return items.length > 0 ? inSequence(items, place) : ':';
    }
    case 'Statement':
      // A background command is run in the foreground, since the script must wait for the bundler.
      return (node.background ? inSubshell : walk)(node.command, state, place);
    case 'Subshell':
      return inSubshell(node.body, state, place);
    case 'BraceGroup':
      return ['{ ', walk(node.body, state, place), '; }'];
    case 'Redirected': {
      const all = node.redirects.map((it) => sourceOf(it, place));
      if (all.some((it) => /^\d*<<(?!<)/.test(it))) break;
      const redirects = [...place.redirects, ...all.filter((it) => it.includes('>'))];
      const inner = walk(node.command, state, { ...place, redirects });
      return ['{ ', inner, `; } ${all.filter((it) => !it.includes('>')).join(' ')}`];
    }
    case 'Pipeline':
      return walkPipeline(node, state, place);
    case 'AndOr':
      return walkAndOr(node, state, place);
    case 'If':
      return walkIf(node, state, place);
    case 'Case':
      return walkCase(node, state, place);
    case 'For':
      return walkFor(node, state, place);
    case 'While': {
      const inLoop = { ...place, isInLoop: true };
      const clause = branch(node.clause, 'maybe', state, inLoop);
      const body = branch(node.body, 'maybe', state, inLoop);
      // Any other loop may wait for a program that is left out, and so never end.
      if (!/^while (\w+=\S* )*read /.test(text)) break;
      return ['while ', clause, '; do ', body, '; done'];
    }
    case 'Function': {
      const definition = { body: node.body, source: place.source };
      state.functions = new Map(state.functions).set(node.name.value, definition);
      return ':';
    }
    case 'Command':
      return walkCommand(node, state, place);
  }
  addGap(state, 'shell', text);
  return slotFor(text, [{ text, value: text }], state, place);
}

/**
 * A pipeline's commands are run one by one, without the pipe. It is kept only if a group or a loop
 * reads it, since that may set variables from it.
 */
function walkPipeline(
  { commands, prefixes }: Pipeline,
  state: State,
  place: NodeContext,
): Template {
  const isRead = commands.slice(1).some(({ type }) => type !== 'Command');
  const members = commands.map((node, at) => {
    if (commands.length === 1) return walk(node, state, place);
    const isLast = at === commands.length - 1;
    if (isRead && !isLast && isReadOnly(node)) return `${sourceOf(node, place)} | `;
    if (isRead && !isLast) addGap(state, 'shell', sourceOf(node, place));
    state.isPrepared ||= isRead;
    return [inSubshell(node, state, place), isLast ? '' : '; '];
  });
  const isNegated = prefixes.filter(({ type }) => type === 'Negation').length % 2 > 0;
  if (isNegated) state.succeeded = not(state.succeeded);
  return [isNegated ? '! { ' : '{ ', inSequence(members, place), '\n}'];
}

function walkAndOr({ commands, operators }: AndOr, state: State, place: NodeContext): Template {
  const deciding: string[] = [];
  const members = commands.map((node, at) => {
    const operator = operators[at - 1];
    if (!operator) return walk(node, state, place);
    const { assumed, changes, succeeded } = state;
    const runs = runsIf(operator === '&&' ? succeeded : not(succeeded));
    const member = branch(node, runs === 'no' && assumed ? 'on failure' : runs, state, place);
    if (assumed && state.changes > changes) {
      // The rest of an `&&` chain runs only if the left-out program succeeds, but the commands
      // after the chain run either way and would see its changes.
      if (operator === '&&') deciding.push(assumed);
      else addGap(state, 'status', assumed);
    }
    return [` ${operator} `, member];
  });
  for (const text of deciding) addGap(state, 'status', text);
  return inSequence(members, place);
}

function walkIf(node: If, state: State, place: NodeContext): Template {
  let restRuns: Runs = 'yes';
  const arms = [node, ...node.elif].map(({ clause, then }, at) => {
    const test = branch(clause, restRuns, state, place);
    const { succeeded, assumed } = state;
    if (assumed && restRuns !== 'no') addGap(state, 'status', assumed);
    state.succeeded = true;
    const body = branch(then, runsWithin(restRuns, runsIf(succeeded)), state, place);
    restRuns = runsWithin(restRuns, runsIf(not(succeeded)));
    return [at > 0 ? '; elif ' : 'if ', test, '; then ', body];
  });
  return [arms, node.else ? ['; else ', branch(node.else, restRuns, state, place)] : [], '; fi'];
}

function walkCase({ word, items }: Case, state: State, place: NodeContext): Template {
  const subject = valueOf(word, state);
  let restRuns: Runs = 'yes';
  Object.assign(state, { succeeded: true, isPrepared: true });
  const arms = items.map(({ pattern, body, terminator = ';;' }) => {
    const globs = pattern.map((it) => valueOf(it, state));
    const isPlain = terminator === ';;' && ![subject, ...globs].some((it) => /\$\(|[[?]/.test(it));
    const expression = globs.map((it) => escapeRegExp(it).replaceAll('\\*', '.*')).join('|');
    const matches = isPlain ? new RegExp(`^(${expression})$`, 's').test(subject) : undefined;
    const arm = branch(body, runsWithin(restRuns, runsIf(matches)), state, place);
    restRuns = runsWithin(restRuns, runsIf(not(matches)));
    return [`(${pattern.map((it) => it.text).join('|')}) `, arm, ` ${terminator} `];
  });
  return [`case ${word.text} in `, arms, 'esac'];
}

/** If the loop's values are known, it is unrolled, so that each iteration has steps of its own. */
function walkFor(node: For, state: State, place: NodeContext): Template {
  const { name, wordlist, body } = node;
  const values = wordlist?.flatMap((it) => expandWord(it, state)).map(({ value }) => value);
  const loop = (list: string, turn: Template) => [`for ${name.text}${list}; do `, turn, '; done'];
  const leavesEarly = /\b(break|continue)\b/.test(sourceOf(body, place));
  state.isPrepared = true;
  if (!values?.length || leavesEarly || values.some((it) => /\$\(|[*?[{]/.test(it))) {
    assign(state, name.value, UNKNOWN);
    const list = wordlist ? ` in ${wordlist.map((it) => it.text).join(' ')}` : '';
    return loop(list, branch(body, 'maybe', state, { ...place, isInLoop: true }));
  }
  const turns = values.map((value, at) => {
    assign(state, name.value, value);
    return [at > 0 ? '; ' : '', loop(` in ${quoted(value)}`, walk(body, state, place))];
  });
  return ['{ ', inSequence(turns, place), '; }'];
}

function walkCommand(node: Simple, state: State, place: NodeContext): Template {
  const leading = node.prefix.filter((it) => it.type === 'Assignment');
  const call = node.name ? [node.name, ...node.args] : [];
  const text = [...leading, ...call].map((it) => it.text).join(' ') || ':';
  const redirects = node.redirects
    .filter(({ type }) => type !== 'HereDoc')
    .map((it) => sourceOf(it, place));
  const callWords = call.flatMap((it) => expandWord(it, state));
  const [name = ':', ...args] = callWords.map(({ value }) => value);
  const called = state.functions.get(name);
  if (state.assumed && text.includes('$?')) addGap(state, 'status', state.assumed);
  state.assumed = undefined;

  // An assignment before a program applies only to that program.
  const target = call.length === 0 || called ? state : { ...state };
  const assignments = leading.flatMap((it) => {
    const words = expandWord(it, target);
    const [, variable = '', value] = ASSIGNMENT.exec(words[0]?.value ?? '') ?? [];
    assign(target, variable, value, call.length > 0);
    return words;
  });

  const isInclusion = /^(\.|source|eval)$/.test(name);
  if (called && place.depth < MOST_DEPTH) {
    const outerArguments = state.locals['@']?.split(' ') ?? [];
    setArguments(state, args);
    const body = walkCalled(called.body, called.source, state, place);
    setArguments(state, outerArguments);
    return [`{ ${name}() { `, body, `; }; ${text}; }`];
  }
  const included = isInclusion && walkIncluded(name, args, text, state, place);
  if (included) return included;
  const ends = name === 'exit' || name === 'return';
  if (ends && args.length > 0) state.succeeded = args[0] === '0';
  if (ends) state.endedBy = name;
  // A command name that comes from a variable may be different in the real shell.
  const isLiteral = name === (node.name?.text ?? ':') && redirects.length === node.redirects.length;
  if (ends || (isLiteral && applyBuiltin(name, args, state, text))) {
    state.isPrepared = true;
    return [text, ...redirects].join(' ');
  }
  if (
    called ||
    isInclusion ||
    /^(read|export)$/.test(name) ||
    NOT_FOLLOWED.test(textOf(callWords))
  ) {
    addGap(state, 'shell', text);
  }
  const all = [...place.redirects, ...redirects];
  return slotFor(text, [...assignments, ...callWords], state, { ...place, redirects: all }, name);
}

/** Inlines a sourced file or the text of an `eval`. Undefined if it cannot be read. */
function walkIncluded(
  name: string,
  args: string[],
  text: string,
  state: State,
  place: NodeContext,
) {
  const [file = ''] = args;
  const source = name === 'eval' ? args.join(' ') : readText(path.resolve(state.folder, file));
  if (source === undefined || source.length > LONGEST_SOURCED_FILE) return undefined;
  const script = parse(source);
  const isComputed = name === 'eval' && isUnknown(source) && !/^eval '[^']*'$/.test(text);
  if (isComputed || script.errors?.length || place.depth >= MOST_DEPTH) return undefined;
  const body = walkCalled(script, source, state, place);
  if (name === 'eval') return ['{ ', body, '; }'];
  // A file of variables often holds secrets, which should stay out of the command line.
  if (commandsIn(body).length === 0 && isReadOnly(script)) return text;
  // The file is wrapped in a function, since it may `return`. The original command is still run, on
  // an empty file, since the shell may not have `source`.
  return [`{ : ${quoted(file)}; sourced() { `, body, `; }; ${name} /dev/null && sourced; }`];
}

function walkCalled(body: SyntaxNode, source: string, state: State, place: NodeContext): Template {
  state.isPrepared = true;
  const template = walk(body, state, { ...place, source, depth: place.depth + 1 });
  if (state.endedBy === 'return') state.endedBy = undefined;
  return template;
}

/**
 * Walks a node that may not run. If only the shell can tell whether it runs, the variables that it
 * sets become unknown.
 */
function branch(node: SyntaxNode, runs: Runs, state: State, place: NodeContext): Template {
  if (runs === 'yes') return walk(node, state, place);
  const inner = { ...state, endedBy: undefined };
  const template = walk(node, inner, { ...place, runs: runsWithin(place.runs, runs) });
  state.changes = inner.changes;
  if (runs !== 'maybe') return template;
  for (const name of Object.keys({ ...inner.locals, ...inner.variables })) {
    const isChanged =
      inner.locals[name] !== state.locals[name] || inner.variables[name] !== state.variables[name];
    if (isChanged) assign(state, name, UNKNOWN, name in inner.variables);
  }
  Object.assign(state, {
    succeeded: undefined,
    assumed: undefined,
    isPrepared: true,
    gaps: inner.gaps,
  });
  if (inner.folder !== state.folder) addGap(state, 'folder', sourceOf(node, place));
  return template;
}

function inSubshell(node: SyntaxNode, state: State, place: NodeContext): Template {
  const inner = { ...state };
  const template = walk(node, inner, place);
  Object.assign(state, { succeeded: inner.succeeded, assumed: inner.assumed });
  return ['( ', template, ' )'];
}
