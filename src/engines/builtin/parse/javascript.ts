import { parse, type Comment, type Program } from 'acorn';
import { analyze, type ScopeManager } from 'eslint-scope';
import { asList, asRecord } from '../../../model/guards';
import { dottedName } from '../../../source/literal';
import { lacks } from '../needs-webpack';
import { wrapEsModule } from './es-linking';
import { readEsModule } from './es-module';
import {
  applyEdits,
  wrapModule,
  type Edit,
  type Interface,
  type Parsed,
  type ScriptInfo,
} from './parsed';
import { findRequests } from './requests';

/** `syntaxTree` is a loader's `webpackAST`, which is read in place of the text. */
export function parseJavaScript(text: string, info: ScriptInfo, syntaxTree: unknown): Parsed {
  const source = text.replace(/^#!/, '//');
  const given = asAcornTree(syntaxTree);
  const { program, comments } = given ?? parseProgram(source, info.type);
  // Many modules use no name that could be shadowed, and are spared this.
  let analysed: ScopeManager | undefined;
  const scopes = () =>
    (analysed ??= analyze(program as Parameters<typeof analyze>[0], {
      ecmaVersion: 2025,
      sourceType: program.sourceType === 'module' ? 'module' : 'commonjs',
      ignoreEval: true,
      fallback: 'iteration',
    }));
  const isStrict = info.type === 'javascript/esm';
  const isEsm = isStrict || program.body.some(({ type }) => /^(Import|Export)/.test(type));
  const found = findRequests({ source, program, comments, scopes, info, isEsm });
  const module = isEsm ? readEsModule(source, program, scopes(), found.uses, isStrict) : undefined;
  const imports = module?.interface.sources.map(({ dependency }) => dependency) ?? [];
  const lacking = {
    "reader for a webpackAST that is not acorn's, with ranges": syntaxTree && !given,
    'export named "module.exports"': module?.interface.exports.has('module.exports'),
    'process.env.NODE_ENV for a process that is imported':
      imports.some(({ request }) => /^(node:)?process$/.test(request)) &&
      source.includes('env.NODE_ENV'),
  };
  for (const [what, isLacking] of Object.entries(lacking)) {
    if (isLacking) found.warnings.add(lacks(what));
  }
  return {
    format: module ? 'esm' : 'commonjs',
    dependencies: [...imports, ...found.dependencies].sort((a, b) => a.offset - b.offset),
    splits: found.splits,
    warnings: [...found.warnings],
    interface: module?.interface,
    render: renderer(
      source,
      [...(module?.edits ?? []), ...found.edits],
      module?.interface ?? commonJsParameters(program),
    ),
  };
}

function renderer(source: string, edits: Edit[], wrapping: Interface | string[]): Parsed['render'] {
  return (linker) => {
    const body = applyEdits(source, edits, linker);
    return Array.isArray(wrapping)
      ? wrapModule(body, ...wrapping)
      : wrapEsModule(wrapping, body, linker);
  };
}

/** A `let` or `const` may not share its name with a parameter. */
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
    const program = parse(source, {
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
