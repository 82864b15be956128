import type { AnyNode } from 'acorn';
import { dottedName } from '../../../source/literal';
import { NAMES } from '../support';
import { isFunctionNode, type Globals } from './globals';

/** A feature of webpack that this engine lacks. */
interface MissingFeature {
  what: string;
  /** An error and not a warning, since the bundle would lack modules and fail when it runs. */
  fatal?: boolean;
}

const BUNDLER_GLOBAL = /^(require|module|__webpack_\w+__|__resource[A-Z]\w+|__system_context__)$/;
const BRINGS_MODULES =
  /^(require\.(context|resolveWeak|include)|import\.meta\.(webpackContext|glob))(\.|$)/;
const STARTS_WORKER = /(^|\.)((Shared)?Worker|serviceWorker\.register|addModule)$/;
const EXACT_NAMES = new Set(NAMES.map((name) => name.replace('.*', '')));
const NAME_PREFIXES = NAMES.filter((name) => name.endsWith('*')).map((name) => name.slice(0, -1));

/** The feature of webpack that this node uses, if the built-in engine lacks it. */
export function findUnsupportedSyntax(
  node: AnyNode,
  ancestors: AnyNode[],
  globals: Globals,
  script: { source: string; isEsm: boolean },
): MissingFeature | undefined {
  switch (node.type) {
    case 'Identifier':
      return BUNDLER_GLOBAL.test(node.name)
        ? findUnsupportedName(node.name, ancestors, script.isEsm, () =>
            globals.isGlobal(node, ancestors),
          )
        : undefined;
    case 'MetaProperty':
      return node.meta.name === 'import'
        ? findUnsupportedName('import.meta', ancestors, true, () => true)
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
      if (globals.globalNameOf(node.callee, ancestors) !== 'define') return undefined;
      // A UMD wrapper asks for `define` first, and takes its CommonJS branch here.
      const isUmd = /typeof define\b/.test(script.source) && /\bexports\b/.test(script.source);
      const fatal = ancestors.at(-3)?.type === 'Program';
      return isUmd && !fatal ? undefined : { what: 'AMD define()', fatal };
    }
    default:
      return undefined;
  }
}

/** Checks a global with the members that follow it, such as `require.context`, against `NAMES`. */
function findUnsupportedName(
  root: string,
  ancestors: AnyNode[],
  isEsm: boolean,
  isGlobal: () => boolean,
): MissingFeature | undefined {
  let name = root;
  let depth = ancestors.length - 1;
  for (; depth > 0; depth--) {
    const member = ancestors[depth - 1];
    if (member?.type !== 'MemberExpression' || member.object !== ancestors[depth]) break;
    name = dottedName(member) ?? `${name}.[…]`;
  }
  const parent = ancestors[depth - 1];
  const isCalled = parent?.type === 'CallExpression' && parent.callee === ancestors[depth];
  // `typeof require` and `require && …` only ask whether there is one.
  const isTested =
    parent?.type === 'UnaryExpression' ||
    parent?.type === 'BinaryExpression' ||
    (parent?.type === 'LogicalExpression' && parent.left === ancestors[depth]) ||
    (parent && 'test' in parent && parent.test === ancestors[depth]);

  let what: string | undefined;
  if (!EXACT_NAMES.has(name) && !NAME_PREFIXES.some((open) => name.startsWith(open))) what = name;
  else if (/^require(\.resolve|\.ensure)?$|^module\.require$/.test(name)) {
    if (!isCalled && !isTested) what = `way to follow ${name} as a value`;
  } else if (isEsm && name.startsWith('module.exports') && !isTested) {
    what = 'module.exports in an ES module';
  }
  // Asked last, since it costs an analysis of the module's scopes.
  return what !== undefined && isGlobal() ? { what, fatal: BRINGS_MODULES.test(name) } : undefined;
}
