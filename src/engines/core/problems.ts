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
  const own = withModules(
    (kind === 'errors' ? compilation.getErrors?.() : compilation.getWarnings?.()) ??
      compilation[kind],
    compilation,
  );
  // Rspack may list what one of our own taps has thrown.
  for (const error of own) throwIfOwnFault(error);
  const problems = [
    ...own.map((error) => ({
      message: withoutStack(error),
      location: locate(error, compilation),
      module: error.module?.resource && splitResource(error.module.resource).path,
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

function withModules(errors: BuildError[], { modules }: Compilation): BuildError[] {
  if (!errors.some(({ moduleIdentifier }) => moduleIdentifier)) return errors;
  const byIdentifier = new Map([...modules].map((it) => [it.identifier(), it]));
  return errors.map((it) => ({ ...it, module: byIdentifier.get(it.moduleIdentifier ?? '') }));
}

/** Before version 5, the entries of an array are the imports of a module without a file. */
function isUnresolvedEntry(
  { name = '', module, message = '' }: BuildError,
  { compiler }: Compilation,
): boolean {
  const isMissing = name.endsWith('ModuleNotFoundError') && !/resolve '[^']*loader'/.test(message);
  return isMissing && module?.resource === undefined && !compiler.isChild();
}

function withoutStack(error: BuildError): string {
  return cleanMessage(error).replace(/\n\s+at .*(:\d+:\d+|<anonymous>|index \d+)\)?$/gm, '');
}

function locate(error: BuildError, { compiler }: Compilation): SourceLocation | undefined {
  const named = error.file ?? error.module?.resource;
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
