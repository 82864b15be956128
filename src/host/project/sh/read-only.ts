// Programs other than Node bypass the worker's view of the disk, so only those known not to write
// may run.
import path from 'node:path';
import { forEachChild, parse, type Command, type SyntaxNode } from 'unbash';
import { isOneOf } from '../../../model/guards';
import type { ScriptGap } from '../../../model/launch';
import { readText } from '../../../source/files';

/** Each matches a command's words, joined by spaces. */
const READ_ONLY = [
  /^(:|true|false|test|\[|cd|pwd|echo|printf|read|export|unset|set|exit|return|local)( |$)/,
  /^(cat|head|tail|cut|tr|wc|[ef]?grep|jq|ls|cmp|expr|seq|rev|basename|dirname|realpath|readlink)( |$)/,
  /^(uname|whoami|id|nproc|getconf|printenv|which|type|command -[vV]|md5(sum)?|sha\d*sum|cksum)( |$)/,
  /^(hostname|env|uniq|base64|sort|xargs)( -[0cdfnrsuV]+| \\n| echo)*$/,
  /^date( -[uIR]\w*| --(utc|iso|rfc)\S*)*( \+.*)?$/s,
  // sed writes with `-i` and its command `w`, and awk with `>`. Both can also run programs.
  /^sed(?!.* (-[a-zA-Z]*[if]|--))(?!.*[^a-zA-Z-][gpI]*[wWe]( |;|$)) /s,
  /^awk(?!.*([>|]|system| -[fi])) /s,
  /^git (-C \S+ )?(rev-parse|rev-list|describe|log|show|status|diff|ls-files|name-rev)(?!.*--output)( |$)/,
  /^git (branch( --show-current)?|tag( --points-at \S+)?|symbolic-ref( -\S+)* HEAD|config (--get )?[\w.]+)$/,
  // These run on Node, so they use the worker's view of the disk.
  /^(node |npm (-v|--version|root|prefix|pkg get|config get)( |$))/,
];

/** Programs that a script runs for their exit code. */
const CONDITION = /^([ef]?grep|cmp|which|type|command -[vV]|git diff) /;

function wordsOf({ name, args }: Command): string {
  const words = args.map((it) => (it.type === 'Word' ? it.value : it.text));
  return name ? [name.value, ...words].join(' ') : ':';
}

function writesFile(node: SyntaxNode): boolean {
  if (node.type !== 'Redirect' || !node.operator.includes('>')) return false;
  const harmless = node.operator === '>&' ? /^(\d|-)$/ : /^\/dev\/(null|stdout|stderr)$/;
  return !harmless.test(node.target?.text ?? '');
}

/** `./version.sh` or `sh version.sh`, where that script only reads. */
function runsReadOnlyScript(command: string, folder: string | undefined): boolean {
  const [, afterShell, direct] = /^(?:(?:ba)?sh ([^-\s]\S*)|(\S*\/\S+))/.exec(command) ?? [];
  const file = afterShell ?? direct;
  const text = folder && file ? readText(path.resolve(folder, file)) : undefined;
  if (text === undefined || /^#!(?!.*\b(ba|da|z)?sh\b)/.test(text)) {
    return /^#!.*\bnode\b/.test(text ?? '');
  }
  return isReadOnly(parse(text));
}

/**
 * Whether a piece of shell code writes nothing. With `folder`, the shell scripts that it runs from
 * there are checked too.
 */
export function isReadOnly(node: SyntaxNode, folder?: string): boolean {
  let onlyReads = !writesFile(node);
  if (node.type === 'Command') {
    const words = wordsOf(node);
    onlyReads = READ_ONLY.some((it) => it.test(words)) || runsReadOnlyScript(words, folder);
  }
  if (node.type === 'Script') onlyReads = !node.errors?.length;
  if (node.type === 'CommandExpansion' || node.type === 'ProcessSubstitution') {
    onlyReads = node.script !== undefined;
  }
  forEachChild(node, (child) => (onlyReads &&= isReadOnly(child, folder)));
  return onlyReads;
}

/** A command such as `grep -q`, also at the end of a pipe, which the real shell can safely run. */
export function isReadOnlyCondition(node: SyntaxNode): boolean {
  const last = node.type === 'Pipeline' ? node.commands.at(-1) : node;
  return last?.type === 'Command' && CONDITION.test(wordsOf(last)) && isReadOnly(node);
}

/** The text without its redirects to files, and without each `$(…)` that may write. */
export function withoutWrites(text: string, folder: string): { text: string; gaps: ScriptGap[] } {
  const gaps: ScriptGap[] = [];
  const removed: SyntaxNode[] = [];
  const visit = (node: SyntaxNode) => {
    const runsCommands = isOneOf(node.type, [
      'CommandExpansion',
      'ArithmeticCommandExpansion',
      'ProcessSubstitution',
    ]);
    if (writesFile(node) || (runsCommands && !isReadOnly(node, folder))) removed.push(node);
    else if (!runsCommands) forEachChild(node, visit);
  };
  visit(parse(text));

  let rest = text;
  for (const { type, pos, end } of removed.sort((a, b) => b.pos - a.pos)) {
    if (type !== 'Redirect') gaps.unshift({ kind: 'substitution', text: text.slice(pos, end) });
    const empty = type === 'ProcessSubstitution' ? '/dev/null' : '$(:)';
    rest = rest.slice(0, pos) + (type === 'Redirect' ? '' : empty) + rest.slice(end);
  }
  return { text: rest, gaps };
}
