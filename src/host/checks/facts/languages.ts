import { parse, tokenizer, type AnyNode, type Program } from 'acorn';
import { textOf, type Content } from '../../../model/content';
import { hasRole, knownLoader, usualLoaderFor } from '../../../model/loaders';
import { allTraces, blockOf, type Loader, type Trace } from '../../../model/trace';
import { dottedName } from '../../../source/literal';
import { findNode, namesBoundBy, parseSource } from '../../../source/syntax';
import { isModuleStatement } from '../../../source/node-kinds';

export const MEDIA =
  /^(png|jpe?g|gif|webp|avif|ico|bmp|svg|woff2?|[ot]tf|eot|mp[34]|webm|ogg|wav|pdf)$/;

/** The file's extension. For a block of a Vue component, it is the `lang` in its query. */
export function extensionOf({ resource, resourcePath }: Trace): string {
  const extension = /[?&]lang=(\w+)/.exec(resource) ?? /\.(\w+)$/.exec(resourcePath);
  return extension?.[1]?.toLowerCase() ?? '';
}

export function isScript(trace: Trace): boolean {
  return /^[cm]?[jt]sx?$/.test(extensionOf(trace));
}

export function parseAs(sourceType: 'module' | 'script', text: string): Program | undefined {
  try {
    return parse(text, { ecmaVersion: 'latest', sourceType, allowReturnOutsideFunction: true });
  } catch {
    return undefined;
  }
}

/** Several checks read the same module in turn. A tree can be large, so only the last is kept, and not for long. */
let lastParsed: { text: string; tree: Program | undefined } | undefined;

/** Parses an ES module, or else a classic script. Undefined if the text is neither. */
export function parseJavaScript(text: string): Program | undefined {
  if (lastParsed?.text === text) return lastParsed.tree;
  if (!lastParsed) queueMicrotask(() => (lastParsed = undefined));
  lastParsed = { text, tree: parseAs('module', text) ?? parseAs('script', text) };
  return lastParsed.tree;
}

/**
 * For code with a syntax error: whether it has `import`, `export`, `require` or `exports` outside
 * its comments and strings.
 */
export function hasModuleKeywords(text: string): boolean {
  try {
    for (const { start, end, type } of tokenizer(text, { ecmaVersion: 'latest' })) {
      const word = type.keyword ?? (type.label === 'name' ? text.slice(start, end + 1) : '');
      const isAtRule = text[start - 1] === '@';
      if (!isAtRule && /^(import|export|require\(|exports\W)$/.test(word)) return true;
    }
  } catch {
    // The rest is no JavaScript at all.
  }
  return false;
}

/** The first `import` or `export`. */
export function esStatementIn(tree: Program | undefined): AnyNode | undefined {
  return tree?.body.find(isModuleStatement);
}

/**
 * The first statement that is sure to use one of these CommonJS names when the module runs: it is
 * at the top level and behind no condition, and the module does not declare that name itself.
 */
export function commonJsStatementIn(
  tree: Program | undefined,
  names: string[],
): AnyNode | undefined {
  const own = tree?.body.flatMap(namesBoundBy) ?? [];
  const rootOf = (node: AnyNode | null | undefined): string | undefined => {
    if (node?.type === 'AssignmentExpression') return rootOf(node.left) ?? rootOf(node.right);
    if (node?.type === 'MemberExpression') return rootOf(node.object) ?? freeName(node.object);
    return node?.type === 'CallExpression'
      ? (rootOf(node.callee) ?? freeName(node.callee))
      : undefined;
  };
  const freeName = (node: AnyNode) =>
    names.find((it) => it === dottedName(node) && !own.includes(it));
  return tree?.body.find((node) =>
    node.type === 'VariableDeclaration'
      ? node.declarations.some(({ init }) => rootOf(init))
      : node.type === 'ExpressionStatement' && rootOf(node.expression),
  );
}

export function isJsx(text: string): boolean {
  return parseSource(text, 'js') !== undefined && !parseAs('module', text);
}

/** A word or a number also parses as JavaScript, so it must import or export something too. */
export function isJavaScriptModule(content: Content | undefined): boolean {
  const text = textOf(content);
  // A cheap test first, so that most style sheets and templates are not parsed.
  if (!/import|export|require/.test(text)) return false;
  const tree = parseSource(text, 'js') ?? parseAs('script', text);
  const isModuleSyntax = (node: AnyNode) =>
    isModuleStatement(node) ||
    node.type === 'ImportExpression' ||
    (node.type === 'CallExpression' && dottedName(node.callee) === 'require') ||
    (node.type === 'MemberExpression' &&
      /^(module\.exports|exports\.)/.test(dottedName(node) ?? ''));
  return findNode(tree, isModuleSyntax) !== undefined;
}

/**
 * True for a loader that wraps its input in a JavaScript module, and so belongs in a chain only
 * once.
 */
export function wrapsItsInput(name: string): boolean {
  const { takes, gives, takesCssModule = false } = knownLoader(name);
  return takesCssModule || (gives === 'JavaScript' && takes !== 'JavaScript');
}

export function isStyleSheet(trace: Trace): boolean {
  return /^(p?css|s[ac]ss|less|styl(us)?)$/.test(extensionOf(trace)) || blockOf(trace) === 'style';
}

export function isMedia(trace: Trace): boolean {
  return MEDIA.test(extensionOf(trace));
}

/** True for a preprocessor of another language, such as less-loader on a `.scss` file. */
export function compilesOtherLanguage(loader: string | undefined, trace: Trace): boolean {
  const usual = usualLoaderFor(extensionOf(trace));
  const areCompilers = [loader, usual]
    .map(knownLoader)
    .every(({ role, extensions }) => role === 'preprocesses' && extensions);
  return areCompilers && loader !== usual;
}

/** True if the loader is certainly meant for another kind of file. */
export function isForeignTo(loader: string | undefined, trace: Trace): boolean {
  const { role = '' } = knownLoader(loader);
  const extension = extensionOf(trace);
  // An SVG is often made into JSX, which a compiler then takes.
  const isData = extension === 'json' || (isMedia(trace) && extension !== 'svg');
  if (role === 'transpiles') return isData || (isStyleSheet(trace) && !blockOf(trace));
  const readsText = role === 'preprocesses' || role === 'makes-css-module';
  return (isData && readsText) || compilesOtherLanguage(loader, trace);
}

/** The extension that names the file's language. Markup such as an SVG also parses as JSX, and is not that. */
export function languageOf(trace: Trace): string {
  const extension = extensionOf(trace);
  if (blockOf(trace) === 'style' && extension === 'vue') return 'css';
  return /^[cm]?js$/.test(extension) && isJsx(textOf(trace.result)) ? 'jsx' : extension;
}

/** True if the file is an asset only because a catch-all rule matched it. */
export function isLeftoverAsset({ moduleType, loaders, evidence }: Trace): boolean {
  const { typeRule = '', catchAllRules = [] } = evidence ?? {};
  return moduleType.startsWith('asset') && loaders.length === 0 && catchAllRules.includes(typeRule);
}

export const cssLoaderOf = (trace: Trace): Loader | undefined =>
  allTraces(trace)
    .flatMap(({ loaders }) => loaders)
    .find((it) => hasRole(it, 'makes-css-module'));
