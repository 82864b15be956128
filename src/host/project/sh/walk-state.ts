// The state of a walk through a script, and helpers that change it.
import type { SyntaxNode } from 'unbash';
import type { ScriptGap } from '../../../model/launch';
import type { Command, Runs, ShellWord } from '../command';
import type { Shell } from './state';
import type { Template } from './template';

export interface State extends Shell {
  functions: Map<string, { body: SyntaxNode; source: string }>;
  /** The last command, if it is a program that we leave out and assume to succeed. */
  assumed?: string;
  isPrepared?: boolean;
  endedBy?: string;
}

/** The context of a node in the script. */
export interface NodeContext {
  /** The text that the node was parsed from. */
  source: string;
  runs: Runs;
  /** The redirects of the groups around the node. */
  redirects: string[];
  isInLoop?: boolean;
  /** How many functions and sourced files lead to the node. */
  depth: number;
}

/** Programs whose exit code no script uses as a condition. */
const ALWAYS_SUCCEEDS = /^(echo|printf|rm|rimraf|mkdir)$/;

export function slotFor(
  text: string,
  words: ShellWord[],
  state: State,
  place: NodeContext,
  name = '',
): Command {
  const { folder, variables, gaps } = state;
  const { runs, redirects } = place;
  state.succeeded = true;
  state.assumed = ALWAYS_SUCCEEDS.test(name) ? undefined : text;
  const isPrepared = state.isPrepared === true || runs !== 'yes';
  return {
    text,
    words,
    redirects,
    folder,
    variables,
    runs,
    isPrepared,
    gaps,
    isInLoop: place.isInLoop,
  };
}

/** Inside a loop, later commands run before the next iteration, so they cannot be cut off. */
export function inSequence(items: Template[], { isInLoop }: NodeContext): Template {
  return isInLoop ? items : { sequence: items };
}

export function runsIf(condition: boolean | undefined): Runs {
  if (condition === undefined) return 'maybe';
  return condition ? 'yes' : 'no';
}

export function addGap(state: State, kind: ScriptGap['kind'], text: string): void {
  state.gaps = [...state.gaps, { kind, text }];
}

export function sourceOf({ pos, end }: SyntaxNode, { source }: NodeContext): string {
  return source.slice(pos, end);
}
