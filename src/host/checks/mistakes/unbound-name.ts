import path from 'node:path';
import type { AnyNode } from 'acorn';
import { textOf } from '../../../model/content';
import type { SourceLocation } from '../../../model/failure';
import { baseName, escapeRegExp, isInstalled } from '../../../model/format';
import { hasRole, knownLoader } from '../../../model/loaders';
import { inputOf, type Trace } from '../../../model/trace';
import { dottedName } from '../../../source/literal';
import { findInstalled } from '../../../source/manifest';
import { locationAt } from '../../../source/request-position';
import { findNode, namesBoundBy, parseSource, visit } from '../../../source/syntax';
import { loaderSteps, stepAt, withOrigin, type Check, type FindingDrafts } from '../check';
import type { ProjectDisk } from '../disk';
import { applySetting } from '../edits/changes';
import { isJsx, isScript, parseJavaScript } from '../facts/languages';

/**
 * A use of a global that only Node has. For `process.env.API_URL`, `name` is `process` and `text`
 * is the whole expression.
 */
interface NodeGlobal {
  name: string;
  text: string;
}

interface Facts {
  /** A name that a loader's output calls, and that nothing binds. */
  unbound?: { stepIndex: number; name: string; call: string; isPackage: boolean };
  nodeGlobal?: NodeGlobal & { hasPolyfill: boolean; location: SourceLocation };
}

export const unboundName: Check<Facts> = {
  code: 'unbound-name',
  stage: 'output',
  // A plugin may replace `process.env.X`, which only the generated code shows.
  needsBundledCode: usesNodeGlobal,
  prepare: (trace, disk) => void addedFreeName(trace, disk),
  gather: (trace, disk) => ({
    unbound: findUnboundName(trace, disk),
    nodeGlobal: findNodeGlobal(trace, disk),
  }),
  detect(trace, root, { unbound, nodeGlobal }) {
    const { stepIndex, name = '', call, isPackage } = unbound ?? {};
    const at = stepAt(trace, stepIndex);
    if (!at) return ofNode(trace, nodeGlobal);
    const { loader, step } = at;
    const file = baseName(trace.resourcePath);
    const setting = name === 'React' && knownLoader(loader.name).toImportJsxRuntime;
    const advice = setting && applySetting(root, loader, setting, step.settings?.found);
    return {
      // With no package of that name, the page may be what defines it.
      severity: isPackage ? 'error' : 'warning',
      stepIndex,
      problem: `${loader.name} made ${file} call ${call ?? name}, and nothing there defines ${name}: it fails with "${name} is not defined" when it runs.`,
      fix: advice
        ? advice.fix.replace(/\.$/, ', or import React in each such file.')
        : `Import ${name} in ${file}, or have the loader import it.`,
      suggestions: advice ? advice.suggestions : [],
      evidence: [
        `The call first appears in the output of ${withOrigin(loader)}`,
        `No import, ProvidePlugin, external or script of the project gives ${name}`,
      ],
    };
  },
};

function ofNode({ resourcePath, engine }: Trace, found: Facts['nodeGlobal']): FindingDrafts {
  const { name, text = '', hasPolyfill, location } = found ?? {};
  if (name === undefined) return [];
  const request = name === 'process' ? 'process/browser.js' : ['buffer', name];
  const title = `Provide ${name} with a ProvidePlugin`;
  const from = engine.name === 'rspack' ? '@rspack/core' : 'webpack';
  const plugin = { name: 'ProvidePlugin', from, isNamedExport: true, options: { [name]: request } };
  // For `process.env`, a polyfill would stop the error but leave the variable without its value.
  const isVariable = text.startsWith('process.env');
  const fix = hasPolyfill ? `${title}.` : `Install ${name.toLowerCase()}. ${title}.`;
  return {
    // Only a warning: the page may define the name, or the bundle may run in Node after all.
    severity: 'warning',
    location,
    problem: `${baseName(resourcePath)} reads ${text} as it loads, and a browser has no ${name}: it fails there with "${name} is not defined".`,
    fix: `${isVariable ? `Give ${text} its value with an EnvironmentPlugin or a DefinePlugin.` : fix} For a bundle that runs in Node, set target to 'node'.`,
    needsInstall: (!isVariable && !hasPolyfill) || undefined,
    suggestions: [
      !isVariable && hasPolyfill && { title, changes: [{ type: 'add-plugin', ...plugin }] },
    ],
    evidence: [`The module's code in the bundle still has ${text}`, 'The build is for browsers'],
  };
}

/**
 * Matches a call, and captures the name that it starts from. Names with a leading _ or $ are
 * skipped, since compilers name their helpers so.
 */
const CALL = /(?<![\w$.])([A-Za-z][\w$]*)(?:\.[\w$]+)*\(/g;
const ALWAYS_THERE =
  /^(require|module|exports|define|window|document|self|navigator|import|function|super|this|return|typeof|if|for|while|switch|catch)$/;

const calledIn = (code: string) => new Set([...code.matchAll(CALL)].map(([, name = '']) => name));

/** A name that a compiler's output calls, although its input did not, and that the module never binds. */
function addedFreeName(
  trace: Trace,
  disk: ProjectDisk,
): Omit<Required<Facts>['unbound'], 'isPackage'> | undefined {
  if (!isScript(trace) || isInstalled(trace.resourcePath) || trace.error) return undefined;
  const result = textOf(trace.result);
  for (const { step, stepIndex, loader } of loaderSteps(trace)) {
    const input = textOf(inputOf(trace, stepIndex));
    const written = calledIn(input);
    const added = [...calledIn(textOf(step.output))].filter(
      (name) =>
        !written.has(name) &&
        !ALWAYS_THERE.test(name) &&
        !(name in globalThis) &&
        !isPlainlyBound(name, result),
    );
    // Only transpilers are checked, since other loaders may call the page's own globals on purpose.
    if (input === '' || added.length === 0 || !(hasRole(loader, 'transpiles') || isJsx(input))) {
      continue;
    }
    const freeCalls = disk.oncePerCode('free calls', result, freeCallsIn);
    for (const name of added) {
      const callee = freeCalls.get(name);
      if (callee === undefined) continue;
      // A name that is in the input is the user's own: a compiler may only have rewritten
      // `name?.()` or the like. A JSX factory still counts, since the input may use it only as a
      // type.
      const isUsers = new RegExp(`\\b${escapeRegExp(name)}\\b`).test(input);
      if (!isUsers || (callee.endsWith('.createElement') && !input.includes('createElement'))) {
        return { stepIndex, name, call: callee };
      }
    }
  }
  return undefined;
}

/** For each name that the code calls and never binds, its first callee, such as `React.createElement`. */
function freeCallsIn(code: string): Map<string, string> {
  const tree = parseJavaScript(code);
  if (!tree) return new Map();
  const calls: { name: string; callee: string; start: number }[] = [];
  const bound = new Set<string>();
  visit(tree, (node) => {
    for (const name of namesBoundOrGuardedBy(node)) bound.add(name);
    const callee = node.type === 'CallExpression' ? dottedName(node.callee) : undefined;
    if (callee) calls.push({ name: callee.replace(/\..*/, ''), callee, start: node.start });
    return true;
  });
  // The last entry for a name stays in the map, so the first call goes last.
  const free = calls.filter(({ name }) => !bound.has(name)).sort((a, b) => b.start - a.start);
  return new Map(free.map(({ name, callee }) => [name, callee]));
}

/** A cheap test, so that most modules are not parsed. */
function isPlainlyBound(name: string, code: string): boolean {
  return new RegExp(`\\b(import|as|var|let|const|function) ${escapeRegExp(name)}\\b`).test(code);
}

/** Undefined if the config, or a script or a page of the project, makes the name a global. */
function findUnboundName(trace: Trace, disk: ProjectDisk): Facts['unbound'] {
  const found = addedFreeName(trace, disk);
  if (!found || trace.evidence?.globalNames?.includes(found.name)) return undefined;
  const isPackage =
    findInstalled(slugOf(found.name), path.dirname(trace.resourcePath)) !== undefined;
  // A library that is not installed can only come from the page.
  const isFromPage = !isPackage && /^[A-Z]/.test(found.name);
  return isFromPage || isMadeGlobal(found.name, disk) ? undefined : { ...found, isPackage };
}

function usesNodeGlobal({ resourcePath, moduleType, result, evidence, error }: Trace): boolean {
  const isOwnScript = moduleType.startsWith('javascript') && !isInstalled(resourcePath);
  const found = evidence?.isAppForBrowsers && isOwnScript && !error && nodeGlobalIn(textOf(result));
  return found ? !evidence.globalNames?.includes(found.name) : false;
}

function findNodeGlobal(trace: Trace, disk: ProjectDisk): Facts['nodeGlobal'] {
  const { bundled, resourcePath: file } = trace;
  const found = bundled && usesNodeGlobal(trace) && nodeGlobalIn(textOf(bundled));
  if (!found || isMadeGlobal(found.name, disk)) return undefined;
  const text = disk.textAt(file);
  const offset = text.indexOf(found.text);
  return {
    ...found,
    hasPolyfill: findInstalled(found.name.toLowerCase(), disk.root) !== undefined,
    location: offset < 0 ? { file } : locationAt(file, text, offset),
  };
}

const slugOf = (name: string) => name.replace(/(?<=[a-z])[A-Z]/g, '-$&').toLowerCase();

/** Whether a script or a page of the project makes a name a global. */
function isMadeGlobal(given: string, disk: ProjectDisk): boolean {
  const [name, slug] = [escapeRegExp(given), slugOf(given)];
  const ways = [
    // An assignment, and not a comparison such as `window.process === undefined`.
    `\\b(window|self|global|globalThis)\\b[^\\n=]{0,12}\\b${name}(['"]\\])?\\s*(\\?\\?|\\|\\|)?=(?![=>])`,
    `\\bexposes\\b.*\\b${name}\\b`,
    `<script[^>]+\\b${slug}\\b`,
    // regenerator-runtime defines its global when it is imported, directly or through Babel's
    // polyfill.
    ...(name.endsWith('Runtime') ? [slug, 'polyfill'] : []),
  ];
  const makesGlobal = new RegExp(ways.join('|'));
  return disk.once(`global ${given}`, () =>
    disk.sourceFiles
      .filter((it) => /\.([cm]?[jt]sx?|html?|ejs|php|twig|erb|hbs)$/.test(it))
      .some((it) => makesGlobal.test(disk.textAt(it))),
  );
}

/** Every bundler replaces `process.env.NODE_ENV`. */
const SUSPECT = /(?<![\w$.])(process\.(?!env\.NODE_ENV\b)|Buffer\.)/;
/** Code inside these nodes may not run when the module loads, or may have its errors caught. */
const MAY_NOT_RUN: AnyNode['type'][] = [
  'FunctionDeclaration',
  'FunctionExpression',
  'ArrowFunctionExpression',
  'ClassDeclaration',
  'ClassExpression',
  'TryStatement',
  'SwitchStatement',
  'ForStatement',
  'ForInStatement',
  'ForOfStatement',
  'WhileStatement',
];

/** The first use of `process` or `Buffer` that runs whenever the module does, and that nothing in it binds or guards. */
function nodeGlobalIn(code: string): NodeGlobal | undefined {
  const tree = SUSPECT.test(code) ? parseSource(code, 'js') : undefined;
  if (!tree) return undefined;
  const uses: (NodeGlobal & { start: number })[] = [];
  visit(tree, (node, parent) => {
    if (MAY_NOT_RUN.includes(node.type) || isConditional(node, parent)) return false;
    const text = node.type === 'MemberExpression' ? dottedName(node) : undefined;
    if (text === undefined) return true;
    const [name = ''] = text.split('.');
    if (SUSPECT.exec(text)?.index === 0) uses.push({ name, text, start: node.start });
    return false;
  });
  const first = uses
    .sort((a, b) => a.start - b.start)
    .find(({ name }) => !findNode(tree, (it) => namesBoundOrGuardedBy(it).includes(name)));
  return first && { name: first.name, text: first.text };
}

function isConditional(node: AnyNode, parent: AnyNode | undefined): boolean {
  if (parent?.type === 'LogicalExpression') return node !== parent.left;
  const hasBranches = parent?.type === 'IfStatement' || parent?.type === 'ConditionalExpression';
  return hasBranches && node !== parent.test;
}

/** The names that a node declares or assigns, or tests with `typeof`. */
function namesBoundOrGuardedBy(node: AnyNode): string[] {
  const nameOf = (it: AnyNode) => (it.type === 'Identifier' ? [it.name] : []);
  if (node.type === 'UnaryExpression') {
    return node.operator === 'typeof' ? nameOf(node.argument) : [];
  }
  if (node.type === 'AssignmentExpression') return nameOf(node.left);
  if (node.type === 'CatchClause') return namesBoundBy(node.param);
  if (node.type === 'ImportDeclaration' || node.type === 'VariableDeclaration') {
    return namesBoundBy(node);
  }
  const parameters = 'params' in node && Array.isArray(node.params) ? node.params : [];
  return 'id' in node ? [node.id, ...parameters].flatMap(namesBoundBy) : [];
}
