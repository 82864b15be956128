import type { Comment, Program } from 'acorn';
import { analyze, type ScopeManager } from 'eslint-scope';
import { asList, asRecord } from '../../../model/guards';
import { dottedName } from '../../../source/literal';
import { isModuleStatement } from '../../../source/node-kinds';
import { needsWebpackMessage } from '../needs-webpack';
import { wrapEsModule } from './es-linking';
import { readEsModule } from './es-module';
import { ParserWithAssertions } from './import-assertions';
import {
  applyEdits,
  wrapModule,
  type CodeEdit,
  type EsModuleInfo,
  type ParsedModule,
  type ScriptInfo,
} from './parsed';
import { findRequests } from './requests';

/** Finds a script's dependencies. `syntaxTree`, a loader's `webpackAST`, saves parsing the text. */
export function parseJavaScript(text: string, info: ScriptInfo, syntaxTree: unknown): ParsedModule {
  const source = text.replace(/^#!/, '//');
  const loaderTree = asAcornTree(syntaxTree);
  const { program, comments } = loaderTree ?? parseProgram(source, info.type);
  // Scopes are analysed on demand: many modules use no name that could be shadowed.
  let analysed: ScopeManager | undefined;
  const scopes = () => {
    analysed ??= analyze(program as Parameters<typeof analyze>[0], {
      ecmaVersion: 2025,
      sourceType: program.sourceType === 'module' ? 'module' : 'commonjs',
      ignoreEval: true,
      fallback: 'iteration',
    });
    return analysed;
  };
  const isStrict = info.type === 'javascript/esm';
  const isEsm = isStrict || program.body.some(isModuleStatement);
  const found = findRequests({ source, program, comments, scopes, info, isEsm });
  const esm = isEsm
    ? readEsModule(source, program, scopes(), found.importReferences, isStrict)
    : undefined;
  const imports = esm?.info.imports.map(({ dependency }) => dependency) ?? [];
  const lacking = {
    "reader for a webpackAST that is not acorn's, with ranges": syntaxTree && !loaderTree,
    'export named "module.exports"': esm?.info.exports.has('module.exports'),
    'process.env.NODE_ENV for a process that is imported':
      imports.some(({ request }) => /^(node:)?process$/.test(request)) &&
      source.includes('env.NODE_ENV'),
  };
  for (const [what, isLacking] of Object.entries(lacking)) {
    if (isLacking) found.warnings.add(needsWebpackMessage(what));
  }
  return {
    format: esm ? 'esm' : 'commonjs',
    dependencies: [...imports, ...found.dependencies].sort((a, b) => a.offset - b.offset),
    splits: found.splits,
    warnings: [...found.warnings],
    esModule: esm?.info,
    render: createRenderer(
      source,
      [...(esm?.edits ?? []), ...found.edits],
      esm?.info ?? commonJsParameters(program),
    ),
  };
}

function createRenderer(
  source: string,
  edits: CodeEdit[],
  wrapping: EsModuleInfo | string[],
): ParsedModule['render'] {
  return (linker) => {
    const body = applyEdits(source, edits, linker);
    return Array.isArray(wrapping)
      ? wrapModule(body, ...wrapping)
      : wrapEsModule(wrapping, body, linker);
  };
}

/** The wrapper's `module` and `exports`, renamed where a `let` or `const` would clash with them. */
function commonJsParameters({ body }: Program): string[] {
  const declared = body
    .flatMap((it) =>
      it.type === 'VariableDeclaration' && it.kind !== 'var' ? it.declarations : [],
    )
    .map(({ id }) => dottedName(id));
  return ['module', 'exports'].map((name) => (declared.includes(name) ? `__${name}__` : name));
}

function asAcornTree(tree: unknown) {
  const { type, start, range, comments } = asRecord(tree);
  if (type !== 'Program' || start === undefined || !range) return undefined;
  return { program: tree as Program, comments: asList(comments) as Comment[] };
}

/** As in webpack, `auto` is tried as an ES module first, and that error is the one reported. */
function parseProgram(source: string, type: ScriptInfo['type']) {
  const attempt = (sourceType: Program['sourceType']) => {
    const comments: Comment[] = [];
    const program = ParserWithAssertions.parse(source, {
      ecmaVersion: 'latest',
      sourceType,
      ranges: true,
      allowReturnOutsideFunction: sourceType === 'script',
      onComment: source.includes('webpack') ? comments : undefined,
    });
    return { program, comments };
  };
  if (type !== 'javascript/auto') return attempt(type === 'javascript/esm' ? 'module' : 'script');
  try {
    return attempt('module');
  } catch (moduleError) {
    try {
      return attempt('script');
    } catch {
      throw moduleError;
    }
  }
}
