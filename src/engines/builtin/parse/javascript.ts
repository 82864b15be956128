import { parse, type Comment, type Program } from 'acorn';
import { analyze } from 'eslint-scope';
import { rewriteEsModule } from './es-module';
import { applyEdits, wrapModule, type Parsed } from './parsed';
import { findRequests } from './requests';

export interface ScriptInfo {
  type: 'javascript/auto' | 'javascript/esm' | 'javascript/dynamic';
  file: string;
  mode: string;
}

export function parseJavaScript(text: string, info: ScriptInfo): Parsed {
  const source = text.replace(/^#!/, '//');
  const { program, comments } = parseProgram(source, info.type);
  const scopes = analyze(program as Parameters<typeof analyze>[0], {
    ecmaVersion: 2025,
    sourceType: program.sourceType === 'module' ? 'module' : 'commonjs',
    ignoreEval: true,
    fallback: 'iteration',
  });
  const isStrict = info.type === 'javascript/esm';
  const isEsm = isStrict || program.body.some(({ type }) => /^(Import|Export)/.test(type));
  const found = findRequests({ program, comments, scopes, info, isEsm });
  const { splits, warnings } = found;

  if (!isEsm) {
    return {
      format: 'commonjs',
      dependencies: found.dependencies,
      splits,
      warnings,
      render: (linker) => wrapModule(applyEdits(source, found.edits, linker)),
    };
  }
  const module = rewriteEsModule(source, program, scopes, found.uses, isStrict);
  return {
    format: 'esm',
    dependencies: [...module.dependencies, ...found.dependencies].sort(
      (a, b) => a.offset - b.offset,
    ),
    splits,
    warnings,
    exports: module.exports,
    render: (linker) =>
      module.wrap(applyEdits(source, [...module.edits, ...found.edits], linker), linker),
  };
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
