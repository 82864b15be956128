import { parse, type Comment, type Program } from 'acorn';
import { analyze, type ScopeManager } from 'eslint-scope';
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

export function parseJavaScript(text: string, info: ScriptInfo): Parsed {
  const source = text.replace(/^#!/, '//');
  const { program, comments } = parseProgram(source, info.type);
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
  const found = findRequests({ program, comments, scopes, info, isEsm });
  const module = isEsm ? readEsModule(source, program, scopes(), found.uses, isStrict) : undefined;
  const imports = module?.interface.sources.map(({ dependency }) => dependency) ?? [];
  return {
    format: module ? 'esm' : 'commonjs',
    dependencies: [...imports, ...found.dependencies].sort((a, b) => a.offset - b.offset),
    splits: found.splits,
    warnings: found.warnings,
    interface: module?.interface,
    render: renderer(source, [...(module?.edits ?? []), ...found.edits], module?.interface),
  };
}

function renderer(source: string, edits: Edit[], esm: Interface | undefined): Parsed['render'] {
  return (linker) => {
    const body = applyEdits(source, edits, linker);
    return esm ? wrapEsModule(esm, body, linker) : wrapModule(body);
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
