import type { AnyNode } from 'acorn';
import { dottedName } from '../../../source/literal';
import { NAMES } from '../support';
import { isFunctionNode, type Globals } from './globals';

/** A feature of webpack that this engine lacks. */
export interface Lack {
  what: string;
  /** Modules would be missing from the bundle, so it would build and then fail. */
  fatal?: boolean;
}

const BUNDLER_ROOT = /^(require|module|__webpack_\w+__|__resource[A-Z]\w+|__system_context__)$/;
const BRINGS_MODULES =
  /^(require\.(context|resolveWeak|include)|import\.meta\.(webpackContext|glob))(\.|$)/;
const STARTS_WORKER = /(^|\.)((Shared)?Worker|serviceWorker\.register|addModule)$/;
const EXACT_NAMES = new Set(NAMES.map((name) => name.replace('.*', '')));
const OPEN_NAMES = NAMES.filter((name) => name.endsWith('*')).map((name) => name.slice(0, -1));

export function unsupportedSyntax(
  node: AnyNode,
  ancestors: AnyNode[],
  globals: Globals,
  script: { source: string; isEsm: boolean },
): Lack | undefined {
  switch (node.type) {
    case 'Identifier':
      return BUNDLER_ROOT.test(node.name)
        ? unknownName(node.name, ancestors, script.isEsm, () => globals.isFree(node, ancestors))
        : undefined;
    case 'MetaProperty':
      return node.meta.name === 'import'
        ? unknownName('import.meta', ancestors, true, () => true)
        : undefined;
    case 'AwaitExpression':
    case 'ForOfStatement': {
      const waits = node.type === 'AwaitExpression' || node.await;
      const isTopLevel = waits && !ancestors.some(isFunctionNode);
      return isTopLevel ? { what: 'top-level await', fatal: true } : undefined;
    }
    case 'NewExpression':
    case 'CallExpression': {
      const [first] = node.arguments;
      const base = first?.type === 'NewExpression' ? first.arguments[1] : first;
      if (base?.type === 'MemberExpression' && dottedName(base) === 'import.meta.url') {
        const callee = dottedName(node.callee) ?? '';
        if (STARTS_WORKER.test(callee)) return { what: 'bundled workers', fatal: true };
        if (callee.endsWith('createRequire')) return { what: 'bundling for createRequire()' };
      }
      if (globals.nameOf(node.callee, ancestors) !== 'define') return undefined;
      // A UMD wrapper asks for `define` first, and takes its CommonJS branch here.
      const isUmd = /typeof define\b/.test(script.source) && /\bexports\b/.test(script.source);
      const fatal = ancestors.at(-3)?.type === 'Program';
      return isUmd && !fatal ? undefined : { what: 'AMD define()', fatal };
    }
    default:
      return undefined;
  }
}

/** Reads on from a name such as `module` through its members, and looks the whole name up. */
function unknownName(
  root: string,
  ancestors: AnyNode[],
  isEsm: boolean,
  isFree: () => boolean,
): Lack | undefined {
  let name = root;
  let depth = ancestors.length - 1;
  for (let above; (above = ancestors[depth - 1])?.type === 'MemberExpression'; depth--) {
    if (above.object !== ancestors[depth]) break;
    name = dottedName(above) ?? `${name}.[…]`;
  }
  const user = ancestors[depth - 1];
  const isCalled = user?.type === 'CallExpression' && user.callee === ancestors[depth];
  // `typeof require` and `require && …` only ask whether there is one.
  const isTested =
    user?.type === 'UnaryExpression' ||
    user?.type === 'BinaryExpression' ||
    (user?.type === 'LogicalExpression' && user.left === ancestors[depth]) ||
    (user && 'test' in user && user.test === ancestors[depth]);

  let what: string | undefined;
  if (!EXACT_NAMES.has(name) && !OPEN_NAMES.some((open) => name.startsWith(open))) what = name;
  else if (/^require(\.resolve|\.ensure)?$|^module\.require$/.test(name)) {
    if (!isCalled && !isTested) what = `way to follow ${name} as a value`;
  } else if (isEsm && name.startsWith('module.exports') && !isTested) {
    what = 'module.exports in an ES module';
  }
  // Asked last, since it costs an analysis of the module's scopes.
  return what !== undefined && isFree() ? { what, fatal: BRINGS_MODULES.test(name) } : undefined;
}
