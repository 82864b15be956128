import { cleanMessage, stackOf } from '../../engines/recorder/capture';
import { throwIfOwnFault } from '../../engines/recorder/own-fault';
import { findSyntaxError, ownFrameOf, placeAtTop } from '../../engines/recorder/thrown-place';
import { FailureError, type SourceLocation } from '../../model/failure';
import { asRecord } from '../../model/guards';
import { readText } from '../../source/files';

export function configFailure(message: string, file: string | undefined, hint: string) {
  return new FailureError({ kind: 'config', message, hint, location: file ? { file } : undefined });
}

export function loadFailure(error: unknown, file: string): FailureError {
  if (error instanceof FailureError) return error;
  throwIfOwnFault(error);
  const location = locate(error, file);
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

function locate(error: unknown, file: string): SourceLocation {
  const stack = stackOf(error) ?? '';
  // The transpiler ends its message with the place.
  const [, named, line] =
    /^ParseError[^]*\s((?:\/|[a-z]:[\\/]).+):(\d+):\d+$/i.exec(cleanMessage(error)) ?? [];
  return (
    placeAtTop(stack) ??
    (named === undefined ? ownFrameOf(stack) : { file: named, line: Number(line) }) ??
    (error instanceof SyntaxError ? findSyntaxError(file) : undefined) ?? { file }
  );
}
