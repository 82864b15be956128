import path from 'node:path';
import type { Problem } from '../../model/build-report';
import type { SourceLocation } from '../../model/failure';
import { asRecord } from '../../model/guards';
import { splitResource } from '../../model/request';
import { locateRequest } from '../../source/request-position';
import { cleanMessage, positionOf } from '../recorder/capture';
import { throwIfOwnFault } from '../recorder/own-fault';
import type { BuildError, Compilation } from './api';

/** A compilation's errors or warnings and those of its children, less what `ignoreWarnings` hides. */
export function problemsOf(compilation: Compilation, kind: 'errors' | 'warnings'): Problem[] {
  const own =
    (kind === 'errors' ? compilation.getErrors?.() : compilation.getWarnings?.()) ??
    compilation[kind];
  // Rspack may list what one of our own taps has thrown.
  for (const error of own) throwIfOwnFault(error);
  const problems = [
    ...own.map((error) => ({
      message: withoutStack(error),
      location: locate(error, compilation),
      module: resourceOf(error) && splitResource(resourceOf(error) ?? '').path,
      isEntry: isUnresolvedEntry(error, compilation) || undefined,
    })),
    ...compilation.children.flatMap((child) => problemsOf(child, kind)),
  ];
  // A module that a loader awaits reports its error again through that loader.
  const isEcho = ({ message, location }: Problem, index: number) =>
    problems.some(
      (other, at) =>
        other.location?.file === location?.file &&
        (other.message === message ? at < index : location && message.includes(other.message)),
    );
  return problems.length > 500 ? problems : problems.filter((it, index) => !isEcho(it, index));
}

/** An identifier is `type|loader!resource|layer`, and all but the resource may be missing. */
function resourceOf({ module, moduleIdentifier }: BuildError): string | undefined {
  return module?.resource ?? moduleIdentifier?.split(/[!|]/).findLast((it) => path.isAbsolute(it));
}

/** Before version 5, the entries of an array are the imports of a module without a file. */
function isUnresolvedEntry(error: BuildError, { compiler }: Compilation): boolean {
  const { name = '', message = '' } = error;
  const isMissing = name.endsWith('ModuleNotFoundError') && !/resolve '[^']*loader'/.test(message);
  return isMissing && resourceOf(error) === undefined && !compiler.isChild();
}

function withoutStack(error: BuildError): string {
  return cleanMessage(error).replace(/\n\s+at .*(:\d+:\d+|<anonymous>|index \d+)\)?$/gm, '');
}

function locate(error: BuildError, { compiler }: Compilation): SourceLocation | undefined {
  const named = error.file ?? resourceOf(error);
  if (named === undefined) return undefined;
  const file = path.resolve(compiler.context, splitResource(named).path);

  // webpack's own positions are in the loaders' output, so a request is looked up in the file.
  const missing = /Can't resolve '(.+?)' in '/.exec(error.message ?? '')?.[1];
  if (missing !== undefined) return locateRequest(file, missing) ?? { file };
  if (error.name === 'ModuleBuildError' || error.name === 'ModuleError') {
    return positionOf(error.error, file);
  }
  const { location } = asRecord(error);
  const { line, character } = asRecord(location);
  if (typeof line === 'number' && typeof character === 'number') {
    return { file, line, column: character };
  }
  return error.module?.loaders?.length ? { file } : positionOf(error, file);
}
