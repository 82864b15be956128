// Where in a config or a loader an error was thrown.
import { fileURLToPath } from 'node:url';
import { parse } from 'acorn';
import type { SourceLocation } from '../../model/failure';
import { isInstalled } from '../../model/format';
import { readText } from '../../source/files';
import { withLocalImports } from '../../source/local-imports';
import { framesOf, positionOf } from './capture';
import { untracked } from './untracked';

/** Node starts the stack of a CommonJS syntax error, or of a failed import, with its place. */
export function placeAtTop(stack: string): SourceLocation | undefined {
  const [, file, line] = /^((?:\/|file:|[a-z]:\\).+):(\d+)\n/i.exec(stack) ?? [];
  if (file === undefined) return undefined;
  return { file: file.startsWith('file:') ? fileURLToPath(file) : file, line: Number(line) };
}

/** The innermost frame in the project's own code. */
export function ownFrameOf(stack: string | undefined): SourceLocation | undefined {
  return framesOf(stack).find(({ file }) => !isInstalled(file) && !file.startsWith(__dirname));
}

/** The first one in a file or in those that it imports. Node does not say where an ES module's is. */
export function findSyntaxError(entry: string): SourceLocation | undefined {
  for (const file of [...withLocalImports(entry)].filter((it) => /\.[cm]?js$/.test(it))) {
    const text = readText(file) ?? '';
    const errorAs = (sourceType: 'module' | 'commonjs') => {
      try {
        parse(text, { ecmaVersion: 'latest', sourceType });
        return undefined;
      } catch (error) {
        return positionOf(error, file);
      }
    };
    const [asModule, asScript] = [errorAs('module'), errorAs('commonjs')];
    // The reading that gets further is the one that was meant.
    if (asModule && asScript) {
      return (asScript.line ?? 0) > (asModule.line ?? 0) ? asScript : asModule;
    }
  }
  return undefined;
}

/** What kept a loader from loading. An installed one has a place only for a syntax error. */
export function placeOfLoadError(stack: string, loader: string): SourceLocation | undefined {
  const isSyntaxError = /\bSyntaxError\b/.test(stack);
  const place =
    placeAtTop(stack) ?? (isSyntaxError ? untracked(() => findSyntaxError(loader)) : undefined);
  return place ?? (isInstalled(loader) ? undefined : (ownFrameOf(stack) ?? { file: loader }));
}

/** Nothing for an installed loader: what that throws is about the file or the options. */
export function placeOfThrow(
  stack: string | undefined,
  loader: string,
): SourceLocation | undefined {
  if (isInstalled(loader)) return undefined;
  return stack === undefined ? { file: loader } : ownFrameOf(stack);
}
