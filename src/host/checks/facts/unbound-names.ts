import path from 'node:path';
import { textOf } from '../../../model/content';
import type { Evidence } from '../../../model/evidence';
import type { SourceLocation } from '../../../model/failure';
import { escapeRegExp, isInstalled } from '../../../model/format';
import { hasRole } from '../../../model/loaders';
import { inputOf, type Trace } from '../../../model/trace';
import { readText } from '../../../source/files';
import { dottedName } from '../../../source/literal';
import { findInstalled } from '../../../source/manifest';
import { bindsOrGuards, nodeGlobalIn } from '../../../source/node-globals';
import { locationAt } from '../../../source/request-position';
import { findNode } from '../../../source/syntax';
import { loaderSteps } from '../check';
import { sourceFilesOf } from '../../project/search/project-files';
import { isJsx, isScript, parseAs } from './languages';

/** A call, by the name that it starts from. Compilers start their own helpers' names with _ or $. */
const CALL = /(?<![\w$.])([A-Za-z][\w$]*)(?:\.[\w$]+)*\(/g;
const ALWAYS_THERE =
  /^(require|module|exports|define|window|document|self|navigator|import|function|super|this|return|typeof|if|for|while|switch|catch)$/;

const calledIn = (code: string) => new Set([...code.matchAll(CALL)].map(([, name = '']) => name));

/** A name that a compiler's output calls, although its input did not, and that the module never binds. */
export function addedFreeName(
  trace: Trace,
): Omit<NonNullable<Evidence['unbound']>, 'isPackage'> | undefined {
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
    // What another kind of loader adds may be meant for the page's own globals.
    if (input === '' || added.length === 0 || !(hasRole(loader, 'transpiles') || isJsx(input))) {
      continue;
    }
    const tree = parseAs('module', result) ?? parseAs('script', result);
    for (const name of added) {
      const call = findNode(
        tree,
        (it) => it.type === 'CallExpression' && dottedName(it.callee)?.split('.')[0] === name,
      );
      const callee = call?.type === 'CallExpression' ? dottedName(call.callee) : undefined;
      if (callee === undefined || findNode(tree, (it) => bindsOrGuards(it, name))) continue;
      // A compiler rewrites `name?.()` and its like. A JSX factory may stand in the input as a type.
      const isUsers = new RegExp(`\\b${escapeRegExp(name)}\\b`).test(input);
      if (!isUsers || (callee.endsWith('.createElement') && !input.includes('createElement'))) {
        return { stepIndex, name, call: callee };
      }
    }
  }
  return undefined;
}

/** This spares most modules the parser. */
function isPlainlyBound(name: string, code: string): boolean {
  return new RegExp(`\\b(import|as|var|let|const|function) ${escapeRegExp(name)}\\b`).test(code);
}

/** Nothing where the config, a script or a page of the project makes that name a global. */
export function findUnboundName(trace: Trace, root: string): Evidence['unbound'] {
  const found = addedFreeName(trace);
  if (!found || trace.evidence?.globalNames?.includes(found.name)) return undefined;
  const isPackage =
    findInstalled(slugOf(found.name), path.dirname(trace.resourcePath)) !== undefined;
  // A library that is not installed can only come from the page.
  const isFromPage = !isPackage && /^[A-Z]/.test(found.name);
  return isFromPage || isMadeGlobal(found.name, root) ? undefined : { ...found, isPackage };
}

/** The worker's suspicion holds only if the use is still in the bundle, since plugins replace many. */
export function confirmNodeGlobal(trace: Trace, root: string): Evidence['nodeGlobal'] {
  const found = trace.evidence?.nodeGlobal && nodeGlobalIn(textOf(trace.bundled));
  if (!found || isMadeGlobal(found.name, root)) return undefined;
  const hasPolyfill = findInstalled(found.name.toLowerCase(), root) !== undefined;
  return { ...found, hasPolyfill, location: locateText(trace.resourcePath, found.text) };
}

function locateText(file: string, wanted: string): SourceLocation {
  const text = readText(file) ?? '';
  return text.includes(wanted) ? locationAt(file, text, text.indexOf(wanted)) : { file };
}

const slugOf = (name: string) => name.replace(/(?<=[a-z])[A-Z]/g, '-$&').toLowerCase();

/** Whether a script or a page of the project makes a name a global. */
function isMadeGlobal(given: string, root: string): boolean {
  const [name, slug] = [escapeRegExp(given), slugOf(given)];
  const ways = [
    `\\b(window|self|global|globalThis)\\b[^\\n=]{0,12}\\b${name}\\b\\W{0,2} ?=`,
    `\\bexposes\\b.*\\b${name}\\b`,
    `<script[^>]+\\b${slug}\\b`,
    // As regenerator-runtime does, by itself or within Babel's polyfill.
    ...(name.endsWith('Runtime') ? [slug, 'polyfill'] : []),
  ];
  const makesGlobal = new RegExp(ways.join('|'));
  return sourceFilesOf(root)
    .filter((it) => /\.([cm]?[jt]sx?|html?|ejs|php|twig|erb|hbs)$/.test(it))
    .some((it) => makesGlobal.test(readText(it) ?? ''));
}
