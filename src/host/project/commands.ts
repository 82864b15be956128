import path from 'node:path';
import { parse, type Command as Simple, type SyntaxNode, type Word as ShellWord } from 'unbash';
import { cmdCommandsIn } from './cmd';
import { ASSIGNMENT, variablesIn, type Command, type Scope, type Word } from './command';

/** Splits a line into its commands, as the shell that npm would use reads it, and runs none. */
export function commandsIn(line: string, outer: Omit<Scope, 'prelude'>, shell?: string): Command[] {
  const isCmd = shell === undefined ? process.platform === 'win32' : /\bcmd(\.exe)?$/i.test(shell);
  if (isCmd) return cmdCommandsIn(line, outer);
  const textOf = ({ pos, end }: { pos: number; end: number }) => line.slice(pos, end);

  const walk = (node: SyntaxNode, scope: Scope, isRecovery: boolean): Command[] => {
    const each = (nodes: readonly SyntaxNode[], within = scope) =>
      nodes.flatMap((it) => walk(it, within, isRecovery));
    const asOneWord = (): Command[] => {
      const text = textOf(node);
      return [{ ...scope, words: [{ text, value: text }], redirects: '', isRecovery }];
    };
    switch (node.type) {
      case 'Statement':
        return each([node.command], node.background ? { ...scope } : scope);
      case 'AndOr':
        // `[ … ] && a || b` is an `if`, and only the shell can tell which way it goes.
        if (/^(test|\[\[?) /.test(textOf(node)) && node.operators.at(-1) === '||') {
          return asOneWord();
        }
        return node.commands.flatMap((it, at) =>
          walk(it, scope, isRecovery || node.operators[at - 1] === '||'),
        );
      case 'Pipeline':
      case 'Subshell':
        return each(node.type === 'Pipeline' ? node.commands : node.body.commands, { ...scope });
      case 'BraceGroup':
        return each(node.body.commands);
      case 'Command': {
        const words = wordsOf(node, scope.variables);
        if (!isRecovery && takeInto(scope, words)) return [];
        return [{ ...scope, words, redirects: node.redirects.map(textOf).join(' '), isRecovery }];
      }
      default:
        return asOneWord();
    }
  };

  const scope = { ...outer, prelude: [] };
  return parse(line).commands.flatMap((it) => walk(it, scope, false));
}

function wordsOf({ prefix, name, args }: Simple, variables: Scope['variables']): Word[] {
  const known: NodeJS.ProcessEnv = { ...process.env, ...variables };
  const expand = ({ text, value }: ShellWord) => {
    if (text.startsWith("'")) return value;
    return value.replace(
      /\$(\w+)|\$\{(\w+)(?::?-([^}]*))?\}/g,
      (_, bare?: string, braced?: string, otherwise?: string) =>
        [known[bare ?? braced ?? ''], otherwise].find(Boolean) ?? '',
    );
  };
  return [...prefix, ...(name ? [name] : []), ...args].flatMap((it): Word[] => {
    if (it.type === 'Word') return [{ text: it.text, value: expand(it) }];
    if (it.type !== 'Assignment') return [];
    const value = it.value.type === 'Word' ? expand(it.value) : '';
    return [{ text: it.text, value: `${it.name}=${value}` }];
  });
}

/** Tells whether the command only prepares the shell for those after it. */
function takeInto(scope: Scope, words: Word[]): boolean {
  const [first = '', second = ''] = words.map(({ value }) => value);
  const prepares =
    /^(cd|pushd|popd|export|set|unset|ulimit|umask)$/i.test(first) ||
    (/^(\.|source)$/.test(first) && /env/i.test(path.basename(second))) ||
    words.every(({ value }) => ASSIGNMENT.test(value));
  if (!prepares) return false;
  if (/^(cd|pushd)$/i.test(first)) scope.folder = path.resolve(scope.folder, second);
  scope.variables = { ...scope.variables, ...variablesIn(words) };
  scope.prelude = [...scope.prelude, `${words.map(({ text }) => text).join(' ')} `];
  return true;
}
