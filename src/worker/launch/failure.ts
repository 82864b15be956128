import { cleanMessage, framesOf, positionOf, stackOf } from '../../engines/recorder/capture';
import { FailureError, type SourceLocation } from '../../model/failure';
import { asRecord } from '../../model/guards';
import { readText } from '../../source/files';
import { withLocalImports } from '../../source/local-imports';

export function configFailure(message: string, file: string | undefined, hint: string) {
  return new FailureError({ kind: 'config', message, hint, location: file ? { file } : undefined });
}

export async function loadFailure(error: unknown, file: string): Promise<FailureError> {
  if (error instanceof FailureError) return error;
  const location = await locate(error, file);
  const cause = cleanMessage(error).replace(/\nRequire stack:[^]*/, '');
  return new FailureError({
    kind: 'config',
    message: `The config could not be loaded: ${cause}`,
    hint: hintFor(error, location),
    location,
  });
}

function hintFor(error: unknown, { file }: SourceLocation): string {
  if (String(asRecord(error).code).endsWith('MODULE_NOT_FOUND')) {
    return "Install the project's dependencies, or correct the import.";
  }
  const isUtf16 = readText(file)?.slice(0, 8).includes('\0');
  return isUtf16
    ? 'The file is UTF-16, which Node cannot read. Save it as UTF-8.'
    : 'Correct it, then run again.';
}

async function locate(error: unknown, file: string): Promise<SourceLocation> {
  const stack = stackOf(error) ?? '';
  // A CommonJS syntax error starts its stack with the place; the transpiler ends its message so.
  const [, named, line] =
    /^((?:\/|[a-z]:\\).+):(\d+)\n/i.exec(stack) ??
    /^ParseError[^]*\s((?:\/|[a-z]:[\\/]).+):(\d+):\d+$/i.exec(cleanMessage(error)) ??
    [];
  if (named !== undefined) return { file: named, line: Number(line) };
  const own = framesOf(stack).find(
    (frame) => !/[\\/]node_modules[\\/]/.test(frame.file) && !frame.file.startsWith(__dirname),
  );
  return (
    own ?? (error instanceof SyntaxError ? await findSyntaxError(file) : undefined) ?? { file }
  );
}

/** Node does not say where an ES module's syntax error is. */
async function findSyntaxError(entry: string): Promise<SourceLocation | undefined> {
  const { parse } = await import('acorn');
  for (const file of [...withLocalImports(entry)].filter((it) => /\.m?js$/.test(it))) {
    try {
      parse(readText(file) ?? '', { ecmaVersion: 'latest', sourceType: 'module' });
    } catch (error) {
      return positionOf(error, file);
    }
  }
  return undefined;
}
