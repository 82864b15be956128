import path from 'node:path';
import type { AnyNode } from 'acorn';
import { textOf } from '../../../model/content';
import { baseName, escapeRegExp, isInstalled } from '../../../model/format';
import { asRecord } from '../../../model/guards';
import type { Trace } from '../../../model/trace';
import { dottedName, stringValue } from '../../../source/literal';
import { dialectOf, parseSource, visit } from '../../../source/syntax';
import { firstLine, type Check, type FindingDrafts } from '../check';
import type { ProjectDisk } from '../disk';
import { commonJsStatementIn, esStatementIn, isScript, parseJavaScript } from '../facts/languages';

interface Facts {
  /** The requests of a script that ships as an asset, whose files also ship as assets. */
  shippedBeside?: string[];
}

interface LeftImport {
  statement: string;
  request: string;
  /** A browser could load the import, if the file were in the output. */
  isLoadable: boolean;
}

export const unbundledScript: Check<Facts> = {
  code: 'unbundled-script',
  stage: 'shipping',
  symptomOf: ['code-as-asset'],
  gather(trace, disk) {
    const shipped = importsOfAsset(trace).filter(
      (it) => it.isLoadable && isAnAsset(it.request, disk),
    );
    return {
      shippedBeside: shipped.length > 0 ? shipped.map(({ request }) => request) : undefined,
    };
  },
  detect(trace, _, { shippedBeside = [] }) {
    const { moduleType, resourcePath, issuer, evidence } = trace;
    const left = importsOfAsset(trace).filter(({ request }) => !shippedBeside.includes(request));
    const first = left.find(({ isLoadable }) => !isLoadable) ?? left[0];
    if (!first) return inUnparsedModule(trace);
    const file = baseName(resourcePath);
    return {
      severity: first.isLoadable && evidence?.copiesFiles ? 'warning' : 'error',
      location: trace.location ?? (issuer === undefined ? undefined : { file: issuer }),
      problem: `${file} ships as an asset, so its imports are not bundled, and a browser cannot follow them.`,
      fix: `For a worker, write new Worker(new URL('./${file}', import.meta.url)) as one expression: the bundler does not follow a variable. Otherwise make it an entry.`,
      evidence: [
        `It still has: ${firstLine(first.statement)}`,
        `The type ${moduleType} is ${trace.moduleTypeReason ?? ''}`,
      ],
    };
  },
};

/**
 * The imports of a script that ships as an asset, in the order of the text. URLs and paths from the
 * site's root are left out, since the server provides them.
 */
function importsOfAsset(trace: Trace): LeftImport[] {
  const { moduleType, resourcePath, result } = trace;
  if (moduleType !== 'asset/resource' || !isScript(trace) || isInstalled(resourcePath)) return [];
  const text = textOf(result);
  const tree = parseSource(text, dialectOf(resourcePath));
  if (!tree) return [];
  const required = trace.evidence?.isForServer ? undefined : commonJsStatementIn(tree, ['require']);
  const found: (LeftImport & { start: number })[] = [];
  visit(tree, (node) => {
    const isRequire = calls(node, 'require') && required !== undefined && isWithin(node, required);
    const isImport = 'source' in node || calls(node, 'importScripts');
    const request = isRequire || isImport ? requestOf(node) : undefined;
    if (request === undefined || /^([a-z]+:|\/)/.test(request)) return true;
    // `importScripts` takes any relative URL, and `import` only one that starts with a dot.
    const isRelative = request.startsWith('.') || node.type === 'CallExpression';
    const isLoadable = !isRequire && isRelative && /\.(m?js|json)$/.test(request);
    found.push({
      statement: text.slice(node.start, node.end),
      request,
      isLoadable,
      start: node.start,
    });
    return true;
  });
  return found.sort((a, b) => a.start - b.start);
}

const calls = (node: AnyNode, name: string) =>
  node.type === 'CallExpression' && dottedName(node.callee)?.replace(/^self\./, '') === name;

const isWithin = (node: AnyNode, outer: AnyNode) =>
  outer.start <= node.start && node.end <= outer.end;

function requestOf(node: AnyNode): string | undefined {
  if (node.type === 'CallExpression') return stringValue(node.arguments[0]);
  const { importKind, exportKind } = asRecord(node);
  return 'source' in node && ![importKind, exportKind].includes('type')
    ? stringValue(node.source)
    : undefined;
}

/**
 * Whether a file ships as it is: a script refers to its name with `new URL`, or it is in a static
 * folder.
 */
function isAnAsset(request: string, disk: ProjectDisk): boolean {
  const name = path.posix.basename(request);
  const byUrl = new RegExp(
    `(?<!Worker\\(\\s*)new URL\\(\\s*['"\`][^'"\`]*\\b${escapeRegExp(name)}['"\`]`,
  );
  const isServed = (file: string) =>
    baseName(file) === name && /^(public|static)[\\/]/.test(path.relative(disk.root, file));
  return disk.once(`asset ${name}`, () =>
    disk.sourceFiles.some(
      (it) => isServed(it) || (/\.[cm]?[jt]sx?$/.test(it) && byUrl.test(disk.textAt(it))),
    ),
  );
}

/**
 * Finds imports in a module that `module.noParse` matches. Its code is wrapped in a function, where
 * `import` is a syntax error, and a page has no files to `require`.
 */
function inUnparsedModule({
  moduleType,
  evidence,
  result,
  resourcePath,
  setup,
}: Trace): FindingDrafts {
  if (!evidence?.isUnparsed || !moduleType.startsWith('javascript')) return [];
  const text = textOf(result);
  const tree = parseJavaScript(text);
  const required = evidence.isForServer ? undefined : commonJsStatementIn(tree, ['require']);
  // Electron gives a page a `require` for packages.
  const isForFile = required && /require\(\s*['"]\./.test(text.slice(required.start, required.end));
  const statement = esStatementIn(tree) ?? (isForFile ? required : undefined);
  if (!statement) return [];
  return {
    location: setup?.config === undefined ? undefined : { file: setup.config },
    problem: `module.noParse takes ${baseName(resourcePath)}, so its imports and exports ship as they are written, and fail when the bundle runs.`,
    fix: 'Narrow module.noParse to files that import nothing.',
    evidence: [`It still has: ${firstLine(text.slice(statement.start, statement.end))}`],
  };
}
